//! Shaping the land along courses.
//!
//! Each sample is shaped once, by the stretch that is nearest to it. So the foot of a waterfall does
//! not undercut its head, and one leg of a switchback does not bury the next. Away from the edge,
//! stretches that are about as near are averaged, which leaves no step half way between them.

use std::ops::Range;

use super::course::{self, Course, CourseKind, Station};
use super::stroke::spans;
use crate::field::math::{length, lerp, max, min, smoothstep, unit};
use crate::field::simd::vectorized;
use crate::field::{Field, Window};

/// A stretch counts at a sample if it is farther than the nearest by less than this share.
const AVERAGING: f32 = 0.3;
const BAND_ROWS: usize = 8;

/// The course as it is near one sample.
#[derive(Clone, Copy, Debug)]
pub struct Near {
    /// How far the sample is outside its edge. It is negative inside.
    pub beyond_m: f32,
    pub half_width_m: f32,
    pub level_m: f32,
    pub depth_m: f32,
    /// East and north, in metres a second.
    pub current: [f32; 2],
}

#[derive(Clone, Copy)]
pub struct Corridor<'a> {
    pub lines: &'a [&'a [Station]],
    /// How far beyond their edges they have any effect.
    pub reach_m: f32,
    /// They are drawn no narrower than this, or they would break up between samples.
    pub least_width_m: f32,
    /// Stretches that are this much farther are averaged too, even on the line itself.
    pub softness_m: f32,
}

/// A straight piece of a line, and the columns and rows that it may reach.
#[derive(Clone)]
struct Piece<'a> {
    ends: [&'a Station; 2],
    start_m: [f64; 2],
    run_m: [f32; 2],
    half_widths_m: [f32; 2],
    columns: Range<usize>,
    rows: Range<usize>,
}

impl Piece<'_> {
    /// For each of its columns in a row: how far along it the nearest point is, from 0 to 1, and
    /// how far the sample is beyond its edge.
    #[inline(always)]
    fn measure(&self, east_m: &[f64], north_m: f64, places: &mut [f32], beyonds_m: &mut [f32]) {
        let [run_x, run_y] = self.run_m;
        let y = (north_m - self.start_m[1]) as f32;
        let per_square = 1.0 / max(run_x * run_x + run_y * run_y, 1e-12);
        let (start_m, [from_m, to_m]) = (self.start_m[0], self.half_widths_m);
        let outs = places.iter_mut().zip(beyonds_m);
        for ((place, beyond_m), east_m) in outs.zip(&east_m[self.columns.clone()]) {
            let x = (east_m - start_m) as f32;
            let t = unit((x * run_x + y * run_y) * per_square);
            *place = t;
            *beyond_m = length(x - t * run_x, y - t * run_y) - lerp(from_m, to_m, t);
        }
    }

    /// What [`Near`] averages, after a 1 that sums the weights.
    fn values(&self, t: f32) -> [f32; 6] {
        let [from, to] = self.ends;
        let speed = lerp(from.speed_m_per_s, to.speed_m_per_s, t);
        let per_metre = speed / max(length(self.run_m[0], self.run_m[1]), 1e-6);
        [
            1.0,
            lerp(self.half_widths_m[0], self.half_widths_m[1], t),
            lerp(from.level_m, to.level_m, t),
            lerp(from.depth_m, to.depth_m, t),
            self.run_m[0] * per_metre,
            self.run_m[1] * per_metre,
        ]
    }
}

impl<'a> Corridor<'a> {
    pub fn new(lines: &'a [&'a [Station]], reach_m: f32) -> Self {
        Self {
            lines,
            reach_m,
            least_width_m: 0.0,
            softness_m: 1e-4,
        }
    }

    pub fn at_least(self, least_width_m: f32) -> Self {
        Self {
            least_width_m,
            ..self
        }
    }

    /// For a broad shape along stations that are `spacing_m` apart, which would show as ribs.
    pub fn softened(self, spacing_m: f32) -> Self {
        Self {
            softness_m: 1.5 * spacing_m + self.softness_m,
            ..self
        }
    }

    /// The pieces that may reach each band of rows.
    fn bands(&self, window: Window) -> Vec<Vec<Piece<'a>>> {
        let mut bands = vec![Vec::new(); window.height.div_ceil(BAND_ROWS)];
        for pair in self.lines.iter().flat_map(|line| line.windows(2)) {
            let ends = [&pair[0], &pair[1]];
            let half_widths_m = ends.map(|end| 0.5 * max(end.width_m, self.least_width_m));
            let widest_m = max(half_widths_m[0], half_widths_m[1]);
            let reach_m = f64::from(widest_m + (1.0 + AVERAGING) * self.reach_m + self.softness_m);
            let [from_m, to_m] = ends.map(|end| end.position_m);

            for (placed, [columns, rows]) in spans(window, [from_m, to_m], reach_m) {
                let piece = Piece {
                    ends,
                    start_m: placed[0],
                    run_m: [0, 1].map(|axis| (to_m[axis] - from_m[axis]) as f32),
                    half_widths_m,
                    columns,
                    rows: rows.clone(),
                };
                for band in &mut bands[rows.start / BAND_ROWS..rows.end.div_ceil(BAND_ROWS)] {
                    band.push(piece.clone());
                }
            }
        }
        bands
    }

    /// Starting from `planes`, lets `shape` change each sample that is within reach.
    pub fn draw<const N: usize>(
        &self,
        planes: [&Field; N],
        shape: impl Fn(&mut [f32; N], Near) + Sync,
    ) -> [Field; N] {
        let window = planes[0].window();
        let bands = self.bands(window);
        if bands.iter().all(Vec::is_empty) {
            return planes.map(Field::clone);
        }
        let east_m: Vec<f64> = (0..window.width)
            .map(|column| window.east_m(column))
            .collect();

        Field::costly(window, |row, outs: &mut [&mut [f32]; N]| {
            for (out, plane) in outs.iter_mut().zip(planes) {
                out.copy_from_slice(plane.row(row));
            }
            let band = bands[row / BAND_ROWS].iter();
            let pieces: Vec<&Piece<'_>> = band.filter(|piece| piece.rows.contains(&row)).collect();
            if pieces.is_empty() {
                return;
            }

            for (column, near) in self.along_row(&pieces, &east_m, window.north_m(row)) {
                let mut values: [f32; N] = std::array::from_fn(|plane| outs[plane][column]);
                shape(&mut values, near);
                for (out, value) in outs.iter_mut().zip(values) {
                    out[column] = value;
                }
            }
        })
    }

    /// Each column of a row that is within reach.
    fn along_row(&self, pieces: &[&Piece<'_>], east_m: &[f64], north_m: f64) -> Vec<(usize, Near)> {
        // Each piece's columns in turn, measured once for both of the passes that follow.
        let count = pieces.iter().map(|piece| piece.columns.len()).sum();
        let [mut places, mut beyonds_m] = [vec![0.0; count], vec![0.0; count]];
        let mut least_m = vec![self.reach_m; east_m.len()];
        vectorized!({
            let mut first = 0;
            for piece in pieces {
                let own = first..first + piece.columns.len();
                piece.measure(
                    east_m,
                    north_m,
                    &mut places[own.clone()],
                    &mut beyonds_m[own.clone()],
                );
                for (least_m, &beyond_m) in least_m[piece.columns.clone()]
                    .iter_mut()
                    .zip(&beyonds_m[own.clone()])
                {
                    *least_m = min(beyond_m, *least_m);
                }
                first = own.end;
            }
        });

        // Doubles, so that the mean of equal levels is that level to the bit.
        let mut sums = vec![[0.0_f64; 6]; east_m.len()];
        let mut measures = places.into_iter().zip(beyonds_m);
        for piece in pieces {
            for (column, (t, beyond_m)) in piece.columns.clone().zip(&mut measures) {
                let least_m = least_m[column];
                let slack_m = AVERAGING * max(least_m, 0.0) + self.softness_m;
                if least_m < self.reach_m && beyond_m - least_m < slack_m {
                    let weight = f64::from(1.0 - (beyond_m - least_m) / slack_m);
                    for (sum, value) in sums[column].iter_mut().zip(piece.values(t)) {
                        *sum += weight * weight * f64::from(value);
                    }
                }
            }
        }

        let mut found = Vec::new();
        for (column, sums) in sums.iter().enumerate().filter(|(_, sums)| sums[0] > 0.0) {
            let [_, half_width_m, level_m, depth_m, east, north] =
                sums.map(|sum| (sum / sums[0]) as f32);
            let near = Near {
                beyond_m: least_m[column],
                half_width_m,
                level_m,
                depth_m,
                current: [east, north],
            };
            found.push((column, near));
        }
        found
    }

    /// 1 up to `full_m` beyond the edges, falling to 0 at the reach.
    pub fn cover(&self, window: Window, full_m: f32) -> Field {
        let [cover] = self.draw([&Field::constant(window, 0.0)], |[cover], near| {
            *cover = smoothstep(self.reach_m, full_m, near.beyond_m);
        });
        cover
    }
}

/// How far a bank of some slope rises over `beyond_m`. It steepens without bound towards the reach,
/// so that it meets the ground before then, however far off that is.
#[inline(always)]
pub fn bank_m(slope: f32, beyond_m: f32, reach_m: f32) -> f32 {
    let share = beyond_m / reach_m;
    slope * beyond_m / max(1.0 - share * share * share * share, 1e-4)
}

/// Masks of the roadways among some courses, and of those with their verges, where nothing is planted.
pub fn roadways(courses: &[Course], window: Window) -> [Field; 2] {
    const VERGE_M: f32 = 4.0;

    let cell_m = window.grid.spacing_m() as f32;
    let lines = course::lines_of(courses, &[CourseKind::Road]);
    let corridor = Corridor::new(&lines, VERGE_M + 2.0 * cell_m);
    let nothing = Field::constant(window, 0.0);
    corridor.draw([&nothing, &nothing], |[road, verge], near| {
        *road = unit(0.5 - near.beyond_m / cell_m) * min(2.0 * near.half_width_m / cell_m, 1.0);
        *verge = smoothstep(corridor.reach_m, VERGE_M, near.beyond_m);
    })
}
