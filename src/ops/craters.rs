//! Impact craters: a few large and many small, old ones worn and young ones crisp.

use super::lattice::Coordinate;
use crate::field::Field;
use crate::field::math::{
    exp, fraction, hash, length, lerp, max, min, pow, random, reseed, scramble, smooth_max,
    smooth_min, smoothstep,
};
use crate::field::simd::vectorized;

/// Each size is this much smaller than the last.
const SIZE_RATIO: f32 = 0.55;
/// Several shifted grids a size let craters overlap, although each stays within its cell.
const GRIDS_PER_SIZE: u32 = 3;
/// The ejecta reach this many radii.
const REACH: f32 = 2.1;

/// The height in radii at a distance in radii, and how bright the ground is. `complex` craters have
/// a floor and a peak.
#[inline(always)]
fn crater(distance: f32, freshness: f32, complex: f32) -> (f32, f32) {
    let bowl = 0.38 * distance * distance - 0.3;
    let floor = lerp(-0.3, -0.1, complex) + complex * 0.09 * exp(-40.0 * distance * distance);
    let outside = max(distance, 0.6);
    let ejecta = 0.08 / (outside * outside * outside) * smoothstep(REACH, 1.0, distance);
    let height = smooth_min(
        smooth_max(bowl, floor, 0.05),
        ejecta,
        lerp(0.16, 0.02, freshness),
    );
    (
        height * lerp(0.3, 1.0, freshness),
        freshness * freshness * freshness * smoothstep(REACH, 0.7, distance),
    )
}

pub struct Craters {
    /// Of the largest.
    pub diameter_m: f64,
    pub sizes: u32,
    pub density: f32,
    pub seed: u32,
}

impl Craters {
    /// Heights in metres, and a mask of fresh ejecta. `ragged` is noise that roughens the rims, and
    /// `places` gives each row's coordinates, in diameters.
    pub fn draw<C: Coordinate>(
        &self,
        ragged: &Field,
        places: impl Fn(usize) -> [Vec<C>; 2] + Sync,
    ) -> [Field; 2] {
        let window = ragged.window();
        let cell = (window.grid.spacing_m() / self.diameter_m) as f32;
        Field::several(window, |row, [heights, masks]: &mut [&mut [f32]; 2]| {
            let count = heights.len();
            let [x, y] = places(row);
            let (x, y) = (&x[..count], &y[..count]);
            let ragged = &ragged.row(row)[..count];
            let masks = &mut masks[..count];

            for layer in 0..self.sizes * GRIDS_PER_SIZE {
                let seed = reseed(self.seed, layer);
                let diameter = pow(SIZE_RATIO, (layer / GRIDS_PER_SIZE) as f32);
                let spacing = 1.15 * REACH * diameter;
                let shift = [random(seed, 1), random(seed, 2)];
                let scale_m =
                    self.diameter_m as f32 * spacing * smoothstep(1.0, 3.0, diameter / cell);
                let complex = smoothstep(0.2, 0.7, diameter);
                if scale_m == 0.0 {
                    break;
                }

                vectorized!(for at in 0..count {
                    let (column, u) = x[at].square(spacing, shift[0]);
                    let (row, v) = y[at].square(spacing, shift[1]);
                    let bits = hash(seed, column, row);
                    let draw = |index: u32| fraction(scramble(bits.wrapping_add(index)));
                    let radius = 0.5 / (1.15 * REACH) * lerp(SIZE_RATIO, 1.0, draw(1));
                    let play = 1.0 - 2.0 * REACH * radius;
                    let distance = length(
                        u - 0.5 - play * (draw(2) - 0.5),
                        v - 0.5 - play * (draw(3) - 0.5),
                    ) / radius;
                    let (height, bright) = crater(
                        distance * (1.0 + 0.07 * complex * ragged[at]),
                        draw(4),
                        complex,
                    );
                    let present = if draw(5) < self.density { 1.0 } else { 0.0 };
                    heights[at] += present * height * radius * scale_m;
                    masks[at] = max(masks[at], present * bright * min(scale_m, 1.0));
                });
            }
        })
    }
}
