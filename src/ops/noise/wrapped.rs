//! Noise on a world that wraps. Each octave is blended between charts by itself, before
//! the style shapes it, so crests stay sharp and nothing marks the seam.

use super::fractal::{Fractal, Octave};
use super::patch::{COLUMNS, Lanes, POINTS, Patch, ROWS, Sampler, Samples};
use crate::field::math::{max, min};
use crate::field::simd::vectorized;
use crate::field::{Grid, Window};
use crate::ops::charts::{self, Chart};

/// An octave is blended over this many of its features. Over fewer, the blend would add slopes of its
/// own along the seam.
const BAND_FEATURES: f64 = 3.0;

/// The points of a patch on one chart.
struct Sheet {
    patch: Patch,
    depth_m: [Lanes; 2],
    /// The depth of the point that lies farthest inside the chart.
    deepest_m: f32,
}

/// The points of a patch, on each chart that they may lie on.
pub struct Sheets {
    grid: Grid,
    sheets: Vec<Sheet>,
}

impl Sheets {
    /// `corner` is the patch's first column and row. `prepare` moves it on each chart's plane.
    pub fn new(grid: Grid, corner: [i32; 2], prepare: impl Fn(&mut Patch)) -> Self {
        let last = [corner[0] + COLUMNS as i32 - 1, corner[1] + ROWS as i32 - 1];
        let window = Window::between(grid, corner, last);
        let spots = charts::spots(window);

        let mut sheets = Vec::new();
        for chart in Chart::covering(window, None) {
            let origin_m = chart.place(&grid, &spots[0]).position_m;
            let mut sheet = Sheet {
                patch: Patch {
                    origin_m,
                    east_m: Lanes::ZERO,
                    north_m: Lanes::ZERO,
                },
                depth_m: [Lanes::ZERO; 2],
                deepest_m: f32::MIN,
            };
            for (at, spot) in spots.iter().enumerate() {
                let place = chart.place(&grid, spot);
                sheet.patch.east_m.0[at] = (place.position_m[0] - origin_m[0]) as f32;
                sheet.patch.north_m.0[at] = (place.position_m[1] - origin_m[1]) as f32;
                sheet.depth_m[0].0[at] = place.depth_m[0];
                sheet.depth_m[1].0[at] = place.depth_m[1];
                sheet.deepest_m = max(sheet.deepest_m, min(place.depth_m[0], place.depth_m[1]));
            }
            if sheet.deepest_m > -charts::band_m(grid, f64::MAX) {
                prepare(&mut sheet.patch);
                sheets.push(sheet);
            }
        }
        Self { grid, sheets }
    }
}

impl Sampler for Sheets {
    fn sample<const GRADIENT: bool>(&self, fractal: &Fractal, octave: &Octave, out: &mut Samples) {
        let band_m = charts::band_m(self.grid, BAND_FEATURES / octave.frequency);
        let mut squares = Lanes::ZERO;
        let mut noise = Samples::ZERO;
        *out = Samples::ZERO;

        for sheet in self.sheets.iter().filter(|sheet| sheet.deepest_m > -band_m) {
            sheet.patch.sample::<GRADIENT>(fractal, octave, &mut noise);
            let [along_m, across_m] = &sheet.depth_m;
            vectorized!(for at in 0..POINTS {
                let weight = charts::weight([along_m.0[at], across_m.0[at]], band_m);
                squares.0[at] += weight * weight;
                out.value.0[at] += weight * noise.value.0[at];
                out.dx.0[at] += weight * noise.dx.0[at];
                out.dy.0[at] += weight * noise.dy.0[at];
            });
        }

        // Unrelated noises add as their squares do. Their plain mean would be flatter than either.
        vectorized!(for at in 0..POINTS {
            let scale = 1.0 / squares.0[at].sqrt();
            out.value.0[at] *= scale;
            out.dx.0[at] *= scale;
            out.dy.0[at] *= scale;
        });
    }

    #[inline(always)]
    fn push(&mut self, east_m: &Lanes, north_m: &Lanes) {
        for sheet in &mut self.sheets {
            sheet.patch.push(east_m, north_m);
        }
    }
}
