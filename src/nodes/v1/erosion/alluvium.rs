//! Sediment: flat floors where large streams run gently, and fans where a slope meets a plain.

use super::Erosion;
use crate::field::math::{lerp, max, min, pow, reseed, smoothstep, unit};
use crate::field::{Field, Window};
use crate::ops::hydrology::{Drainage, Routing};
use crate::ops::stencil::Tile;
use crate::ops::thermal::creep;

/// How much one level lays down at a `sediment` of one half, in valley sizes.
#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    /// Each round finds the streams afresh, so they shift across their own fans.
    pub rounds: u32,
    pub floor_depth: f32,
    /// What each round strips from typical slopes to feed the fans.
    pub supply: f32,
}

impl Recipe {
    pub fn scaled(self, share: f32) -> Self {
        Self {
            floor_depth: share * self.floor_depth,
            supply: share * self.supply,
            ..self
        }
    }
}

const SPREADING_PASSES: usize = 28;

impl Erosion {
    /// Returns the height and the thickness of what is loose.
    pub(super) fn lay_sediment(
        &self,
        height: &Field,
        loose: &Field,
        typical_slope: f32,
        recipe: Recipe,
        seed: u32,
    ) -> [Field; 2] {
        let window: Window = height.window();
        let (mut height, mut loose) = (height.to_vec(), loose.to_vec());
        let (cell_m, amount) = (window.grid.spacing_m() as f32, 2.0 * self.sediment);
        let valley_cells = self.valley_m / cell_m;
        let least_fall_m = 0.04 * typical_slope * self.valley_m / window.grid.cells() as f32;
        for round in 0..recipe.rounds {
            let drainage = Drainage::new(
                &height,
                window,
                Routing {
                    sea_level_m: self.sea_level_m,
                    wander: 0.7,
                    seed: reseed(seed, round),
                },
            );
            // Slopes as multiples of the typical one, smoothed along each stream.
            let mut slopes = vec![0.0; height.len()];
            for (at, receiver) in drainage.downstream().rev() {
                let slope = max(height[at] - height[receiver], 0.0)
                    / (cell_m * drainage.step(at, receiver) * typical_slope);
                slopes[at] = lerp(slopes[receiver], slope, 0.5);
            }
            // Catchments in valley sizes squared. A stream settles where it is gentler than suits
            // its size.
            let sizes = Field::new(window, drainage.areas())
                .map(|area| area / (valley_cells * valley_cells));
            let settling = Field::zip(
                [&sizes, &Field::new(window, slopes.clone())],
                |[size, slope]| {
                    unit(1.0 - slope * pow(size, 0.3) / 0.3) * smoothstep(0.01, 0.04, size)
                },
            );
            let (sizes, settling) = (sizes.to_vec(), settling.to_vec());
            let mut loads: Vec<f32> = slopes.iter().map(|&slope| min(slope, 2.0)).collect();
            let mut dropped = vec![0.0; height.len()];
            for (at, receiver) in drainage.downstream() {
                dropped[at] = loads[at]
                    * min(
                        settling[at] / (0.08 * valley_cells * (1.0 + 0.7 * sizes[at])),
                        0.5,
                    );
                loads[receiver] += loads[at] - dropped[at];
            }
            // Raising a stream's bed buries all that drains to it up to the same level, which makes
            // the floor flat.
            let depth_m = if round == 0 {
                amount * recipe.floor_depth * self.valley_m * typical_slope
            } else {
                0.0
            };
            for (at, receiver) in drainage.downstream().rev() {
                let burial = if settling[at] > 0.0 {
                    depth_m
                        * settling[at]
                        * pow(min(loads[at] / (valley_cells * valley_cells), 30.0), 0.4)
                } else {
                    0.0
                };
                let floor = max(
                    height[at] + burial,
                    height[receiver] + least_fall_m * drainage.step(at, receiver),
                );
                loose[at] += min(floor - height[at], 3.0 * cell_m * typical_slope);
                height[at] = floor;
            }
            for ((height, loose), dropped) in height.iter_mut().zip(&mut loose).zip(dropped) {
                let thickness = dropped * amount * recipe.supply * self.valley_m * typical_slope;
                (*height, *loose) = (*height + thickness, *loose + thickness);
            }
            creep(
                Tile { window },
                &mut height,
                &mut loose,
                0.01 * typical_slope * cell_m,
                SPREADING_PASSES,
            );
        }
        [Field::new(window, height), Field::new(window, loose)]
    }
}
