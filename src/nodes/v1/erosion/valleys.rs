//! Stream power, solved implicitly from the outlets upward (Braun and Willett), with hillsides that
//! give way.

use super::Erosion;
use crate::field::math::{exp2, lerp, max, min, pow, reseed, smooth_min, smoothstep};
use crate::field::{Cancelled, Field, Progress};
use crate::ops::hydrology::{Drainage, Routing};
use crate::ops::{blur, noise};

/// How one world-wide level is worked.
#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    pub steps: u32,
    pub erodibility: f32,
    /// Streams with catchments below about this many cells barely cut, which leaves clean
    /// hillsides.
    pub channel_cells: f32,
    /// The share of the widely blurred loss that is given back each step, so that the user's
    /// mountains stay.
    pub uplift: f32,
    /// The width of that blur, in valley sizes.
    pub uplift_width: f32,
    /// How much steeper than their surroundings hillsides may grow.
    pub steepening: f32,
    /// From 0 to 1, how well the level's cells resolve the valleys. A level too coarse for them
    /// leaves the land alone.
    pub resolved: f32,
}

/// The land at the start of a level.
pub struct Start<'a> {
    pub height: &'a Field,
    /// Blurred over a few cells.
    pub steepness: &'a Field,
    pub loose: &'a Field,
    pub hardness: &'a Field,
    pub typical_slope: f32,
    pub lowest_m: f32,
}

/// Diagonal steps are lengthened past √2, or land would face along the grid's axes more often than
/// across them.
const DIAGONAL_STREAM: f32 = 1.9;
const DIAGONAL_HILLSIDE: f32 = 1.492;
const PIT_FILLING: f32 = 0.04;
const RIM_NOTCHING: f32 = 0.4;
const HILLSIDE_YIELD: f32 = 0.6;
/// An outlet cuts towards the world's lowest ground as if that lay this share of the world away.
const BASE_LEVEL_DISTANCE: f32 = 0.35;

/// The height at which a plane rising `rise` a step passes through the lower neighbours along two
/// axes.
#[inline(always)]
fn plane_through(first: f32, second: f32, rise: f32) -> f32 {
    let apart = min((first - second).abs(), rise);
    min(first, second) + 0.5 * (apart + (2.0 * rise * rise - apart * apart).sqrt())
}

impl Erosion {
    pub(super) fn cut_valleys(
        &self,
        start: &Start<'_>,
        recipe: Recipe,
        seed: u32,
        progress: &Progress,
    ) -> Result<Field, Cancelled> {
        let window = start.height.window();
        let (cell_m, width) = (window.grid.spacing_m() as f32, window.width);
        let regions = noise::rough(
            window,
            1.5 * f64::from(self.valley_m),
            7,
            0.4,
            reseed(self.seed, 1),
        );
        let grain = noise::rough(window, 3.0 * f64::from(cell_m), 2, 0.5, reseed(seed, 1));
        let (hillside, typical) = (
            self.hillside_slope(start.typical_slope),
            start.typical_slope,
        );
        let around = blur::alone(start.steepness, 4.0);
        let [erodibility, rises] = Field::zip_into(
            [&regions, &grain, start.loose, start.hardness, &around],
            |[region, grain, loose, hard, around]| {
                let cover = lerp(1.0, 0.15, smoothstep(0.0, 0.5 * cell_m * typical, loose));
                let slope = max(
                    smooth_min(recipe.steepening * around, hillside, 0.3 * hillside),
                    min(0.35 * typical, hillside),
                );
                let erodibility = recipe.erodibility
                    * exp2(0.7 * region + 0.3 * grain)
                    * cover
                    * (1.0 - hard)
                    * (1.0 - hard);
                [
                    erodibility,
                    cell_m * slope * exp2(3.0 * hard * hard - 0.3 * region - 0.3 * grain),
                ]
            },
        );
        let rises = rises.to_vec();
        let (routing, mut height) = (
            Routing {
                sea_level_m: self.sea_level_m,
                wander: 0.8,
                seed,
            },
            start.height.clone(),
        );
        let yielding = HILLSIDE_YIELD * recipe.resolved * min(self.strength, 1.0);
        for step in 0..recipe.steps {
            progress.advance(step as f32 / recipe.steps as f32)?;
            let mut z = height.to_vec();
            let drainage = Drainage::new(&z, window, routing);
            let powers = Field::zip(
                [&Field::new(window, drainage.areas()), &erodibility],
                |[area, erodibility]| {
                    erodibility * pow(area, 0.4) * area / (area + recipe.channel_cells)
                },
            );
            let powers = powers.to_vec();
            // Pits drain mostly by notching their rims, which keeps basins low where filling would
            // turn them into plateaus.
            let notched = drainage.notched(&z, self.sea_level_m);
            for ((z, &filled), notched) in z.iter_mut().zip(&drainage.filled).zip(notched) {
                *z += recipe.resolved * PIT_FILLING * (filled - *z)
                    + recipe.resolved.sqrt() * RIM_NOTCHING * (notched - *z);
            }
            for at in drainage.order.iter().rev().map(|&at| at as usize) {
                let receiver = drainage.receivers[at] as usize;
                if receiver == at {
                    let (base, power) = (
                        max(start.lowest_m, self.sea_level_m),
                        powers[at] / (BASE_LEVEL_DISTANCE * window.grid.cells() as f32),
                    );
                    z[at] -= max(z[at] - base, 0.0) * power / (1.0 + power);
                    continue;
                }
                let (floor, run) = (
                    min(max(z[receiver], self.sea_level_m), z[at]),
                    if drainage.step(at, receiver) > 1.0 {
                        DIAGONAL_STREAM
                    } else {
                        1.0
                    },
                );
                let cut = floor + (z[at] - floor) * (run / (run + powers[at]));
                let lower = |apart: usize| min(z[at - apart], z[at + apart]);
                let stable = min(
                    plane_through(lower(1), lower(width), rises[at]),
                    plane_through(
                        lower(width + 1),
                        lower(width - 1),
                        DIAGONAL_HILLSIDE * rises[at],
                    ),
                );
                z[at] = max(cut - yielding * max(cut - stable, 0.0), floor);
            }
            height = Field::new(window, z);
            if step + 1 < recipe.steps {
                let loss = Field::zip([start.height, &height], |[before, after]| before - after);
                let loss = blur::alone(
                    &loss,
                    f64::from(max(recipe.uplift_width * self.valley_m / cell_m, 1.5)),
                );
                height = Field::zip([&height, &loss, start.hardness], |[z, loss, hard]| {
                    z + if z > self.sea_level_m {
                        recipe.uplift * loss * (1.0 - hard)
                    } else {
                        0.0
                    }
                });
            }
            let rounding = recipe.resolved * (0.005 + 0.2 * self.softness);
            height = blur::convolve(&height.padded(1), &[0.0, rounding], &[0.0, rounding]);
        }
        Ok(height)
    }
}
