//! Impact craters: a few large and many small, old ones worn and young ones crisp.

use super::Site;
use crate::field::Field;
use crate::field::math::{
    exp, fraction, hash, length, lerp, max, min, pow, random, reseed, scramble, smooth_max,
    smooth_min, smoothstep, split,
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

/// Heights in metres, and a mask of fresh ejecta. The site's size is the largest crater's diameter.
pub fn craters(site: &Site, sizes: u32, density: f32) -> [Field; 2] {
    let ([x, y], ragged) = (site.coordinates(), site.noise(0.2, 8, 0.85, 1));
    let cell = (site.window.grid.spacing_m() / site.size_m) as f32;
    Field::several(
        site.window,
        |row, [heights, masks]: &mut [&mut [f32]; 2]| {
            let count = heights.len();
            let (x, y, ragged, masks) = (
                &x.row(row)[..count],
                &y.row(row)[..count],
                &ragged.row(row)[..count],
                &mut masks[..count],
            );
            for layer in 0..sizes * GRIDS_PER_SIZE {
                let (seed, diameter) = (
                    reseed(site.seed, layer),
                    pow(SIZE_RATIO, (layer / GRIDS_PER_SIZE) as f32),
                );
                let (spacing, shift) =
                    (1.15 * REACH * diameter, [random(seed, 1), random(seed, 2)]);
                let (scale_m, complex) = (
                    site.size_m as f32 * spacing * smoothstep(1.0, 3.0, diameter / cell),
                    smoothstep(0.2, 0.7, diameter),
                );
                if scale_m == 0.0 {
                    break;
                }
                vectorized!(for at in 0..count {
                    let ((column, u), (row, v)) = (
                        split(min(max(x[at] / spacing, -4e6), 4e6) + shift[0]),
                        split(min(max(y[at] / spacing, -4e6), 4e6) + shift[1]),
                    );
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
                    let present = if draw(5) < density { 1.0 } else { 0.0 };
                    heights[at] += present * height * radius * scale_m;
                    masks[at] = max(masks[at], present * bright * min(scale_m, 1.0));
                });
            }
        },
    )
}
