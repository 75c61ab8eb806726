//! The tree along which a block drains to its border or to the sea.

use super::ground::Ground;
use super::plane::{Plane, update};
use crate::field::math::{fraction, hash, length, lerp, max};
use crate::field::simd::vectorized;
use crate::ops::hydrology::Drainage;
use crate::ops::stencil::{STEPS, Tile};

use std::f32::consts::FRAC_1_SQRT_2;

/// How much chance decides between a side and a corner. At 1 a stream follows the fall line on
/// average, and at 0 it keeps to the grid's eight directions.
const CHANCE: f32 = 0.85;

/// A stream whose catchment is known from the coarser level.
pub struct Inflow {
    pub at: usize,
    pub catchment_m2: f32,
}

pub struct Tree {
    pub drainage: Drainage,
    /// The distance to each receiver along the fall line, which makes slopes the same in every
    /// direction.
    pub run_m: Plane,
    pub catchment_m2: Plane,
}

/// For each sample, what the drop to a corner is multiplied by when it is set against a side's.
pub fn corner_weights(ground: &Ground<'_>) -> Plane {
    let tile = Tile {
        window: ground.window,
    };
    vectorized!(tile.plane_from(|x, y| {
        let luck = fraction(hash(ground.level_seed, x, y));
        lerp(FRAC_1_SQRT_2, 1.0 / (2.0 - luck), CHANCE)
    }))
}

impl Tree {
    pub fn new(
        ground: &Ground<'_>,
        height: &[f32],
        corner_weights: &[f32],
        inflows: &[Inflow],
    ) -> Self {
        let (receivers, run_m) = steepest(ground, height, corner_weights);
        let drainage = connect(ground, height, receivers);
        let mut catchment_m2 = drainage.accumulate(ground.runoff_m2.clone());

        // Each inflow belongs to the largest stream near it, and to all that lies below that.
        let width = ground.window.width as isize;
        let mut entries = Vec::with_capacity(inflows.len());
        for inflow in inflows {
            let mut largest = inflow.at;
            for [x, y] in STEPS {
                let beside = inflow
                    .at
                    .wrapping_add_signed(y as isize * width + x as isize);
                if catchment_m2[beside] > catchment_m2[largest] {
                    largest = beside;
                }
            }
            entries.push(largest);
        }
        for (mut at, inflow) in entries.into_iter().zip(inflows) {
            while catchment_m2[at] < inflow.catchment_m2 {
                catchment_m2[at] = inflow.catchment_m2;
                at = drainage.receivers[at] as usize;
            }
        }
        Self {
            drainage,
            run_m,
            catchment_m2,
        }
    }
}

/// A river that was there before takes all that reaches it, as the sea does.
fn connect(ground: &Ground<'_>, height: &[f32], mut receivers: Vec<u32>) -> Drainage {
    let (window, sea_level_m) = (ground.window, ground.regime.sea_level_m);
    let Some(rivers) = &ground.rivers else {
        return Drainage::connect(height, window, receivers, sea_level_m);
    };

    let mut holed = height.to_vec();
    for at in (0..height.len()).filter(|&at| rivers.beyond[at] < 0.0) {
        holed[at] = sea_level_m;
        receivers[at] = at as u32;
    }
    let mut drainage = Drainage::connect(&holed, window, receivers, sea_level_m);
    update(&mut drainage.filled, [height], |filled, [z]| max(filled, z));
    drainage
}

/// The larger of two drops, and the step to it.
#[inline(always)]
fn larger(a: (f32, i32), b: (f32, i32)) -> (f32, i32) {
    (max(a.0, b.0), if a.0 > b.0 { a.1 } else { b.1 })
}

/// Each sample's receiver, and its run. A pit, the sea and the border drain to themselves.
fn steepest(ground: &Ground<'_>, height: &[f32], corner_weights: &[f32]) -> (Vec<u32>, Plane) {
    let tile = Tile {
        window: ground.window,
    };
    let width = ground.window.width;
    let cell_m = ground.cell_m;
    let sea_level_m = ground.regime.sea_level_m;

    let mut receivers: Vec<u32> = (0..height.len() as u32).collect();
    let mut run_m = tile.plane(cell_m);
    vectorized!({
        let count = tile.run();
        let around = tile.around(height);
        let weights = tile.read(corner_weights);
        let runs = tile.write(&mut run_m);
        let receivers = &mut receivers[width + 1..][..count];

        for at in 0..count {
            let own = around.centre[at];
            macro_rules! larger_of {
                ($a:literal, $b:literal) => {
                    larger(
                        (
                            own - around.sides[$a][at],
                            STEPS[$a][1] * width as i32 + STEPS[$a][0],
                        ),
                        (
                            own - around.sides[$b][at],
                            STEPS[$b][1] * width as i32 + STEPS[$b][0],
                        ),
                    )
                };
            }
            let [across, down] = [larger_of!(0, 1), larger_of!(2, 3)];
            let [falling, rising] = [larger_of!(4, 5), larger_of!(6, 7)];
            let side = larger(across, down);
            let corner = larger(falling, rising);

            let by_sides = length(max(across.0, 0.0), max(down.0, 0.0));
            let by_corners = FRAC_1_SQRT_2 * length(max(falling.0, 0.0), max(rising.0, 0.0));
            let is_corner = corner.0 * weights[at] > side.0;
            let drop = if is_corner { corner.0 } else { side.0 };
            let step = if is_corner { corner.1 } else { side.1 };
            let along_link = if is_corner {
                FRAC_1_SQRT_2 * drop
            } else {
                drop
            };
            let run = cell_m * drop / max(0.5 * (by_sides + by_corners), along_link);

            let flows = (drop > 0.0) & (own > sea_level_m);
            receivers[at] = receivers[at].wrapping_add_signed(if flows { step } else { 0 });
            runs[at] = if flows { run } else { cell_m };
        }
    });

    for first in (0..height.len()).step_by(width) {
        for at in [first, first + width - 1] {
            receivers[at] = at as u32;
        }
    }
    (receivers, run_m)
}
