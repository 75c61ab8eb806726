//! Noise whose stripes run down the fall line. Gullies that grow from it run straight down a smooth
//! slope in any direction, as they do on a volcano or a fan.

use super::ground::Ground;
use super::plane::{Plane, blurred};
use crate::field::math::{fraction, hash, length, lerp, max, reseed, split};
use crate::field::simd::vectorized;

/// Each patch of stripes is centred somewhere in a square this many cells wide.
const SPACING: i32 = 8;
/// A patch's reach across the slope and along it, in cells.
const REACH: [f32; 2] = [6.0, 14.0];
/// The least and the most cells from one groove to the next.
const WAVELENGTHS: [f32; 2] = [3.5, 7.0];

/// From about -1 to 1.
pub fn grooves(ground: &Ground<'_>, height: &[f32]) -> Plane {
    let window = ground.window;
    let smooth = blurred(window, height, 3.0);
    let mut sum = vec![0.0; height.len()];

    let squares = |axis: usize| {
        window.first()[axis].div_euclid(SPACING)..=window.last()[axis].div_euclid(SPACING)
    };
    for square_y in squares(1) {
        for square_x in squares(0) {
            let seed = hash(reseed(ground.level_seed, 5), square_x, square_y);
            let draw = |index: u32| fraction(reseed(seed, index));
            let x = (square_x * SPACING - window.x) as f32 + SPACING as f32 * draw(0);
            let y = (square_y * SPACING - window.y) as f32 + SPACING as f32 * draw(1);
            if x < 1.0
                || y < 1.0
                || x >= (window.width - 1) as f32
                || y >= (window.height - 1) as f32
            {
                continue;
            }

            let at = y as usize * window.width + x as usize;
            let rise = [
                smooth[at + 1] - smooth[at - 1],
                smooth[at + window.width] - smooth[at - window.width],
            ];
            let steepness = length(rise[0], rise[1]);
            if steepness > 0.0 {
                let patch = Patch {
                    centre: [x, y],
                    uphill: rise.map(|part| part / steepness),
                    frequency: 1.0 / lerp(WAVELENGTHS[0], WAVELENGTHS[1], draw(2)),
                    phase: draw(3),
                    // Most grooves are faint, and a few are deep.
                    amplitude: 2.0 * draw(4) * draw(4),
                };
                patch.add_to(&mut sum, window.width);
            }
        }
    }
    sum
}

struct Patch {
    centre: [f32; 2],
    uphill: [f32; 2],
    frequency: f32,
    phase: f32,
    amplitude: f32,
}

impl Patch {
    fn add_to(&self, sum: &mut [f32], width: usize) {
        let [east, south] = self.uphill;
        let span = |centre: f32, reach: f32, count: usize| {
            (centre - reach + 1.0) as usize..((centre + reach + 1.0) as usize).min(count)
        };
        let columns = span(
            self.centre[0],
            length(REACH[1] * east, REACH[0] * south),
            width,
        );
        let rows = span(
            self.centre[1],
            length(REACH[1] * south, REACH[0] * east),
            sum.len() / width,
        );

        vectorized!(for row in rows {
            let y = row as f32 - self.centre[1];
            let first_x = columns.start as f32 - self.centre[0];
            for (column, out) in sum[row * width..][columns.clone()].iter_mut().enumerate() {
                let x = first_x + column as i32 as f32;
                let across = y * east - x * south;
                let from_centre = [across / REACH[0], (x * east + y * south) / REACH[1]];
                let near = max(
                    1.0 - from_centre[0] * from_centre[0] - from_centre[1] * from_centre[1],
                    0.0,
                );

                // Round crests between sharp grooves, with a mean of 0.
                let turn = split(across * self.frequency + self.phase).1;
                *out += self.amplitude * near * near * (12.0 * turn * (1.0 - turn) - 2.0);
            }
        });
    }
}
