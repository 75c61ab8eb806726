//! How things spread downhill over the whole world. Each sample hands on to two neighbours, as in
//! Tarboton's D∞, so what is carried fans out and does not run along the grid.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::field::math::max;
use crate::field::{Field, Window};
use crate::ops::hydrology::ponds::DRY;
use crate::ops::hydrology::{Drainage, Routing};

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Step {
    from: u32,
    to: [u32; 2],
    /// What the second of them gets.
    share: f32,
}

#[derive(Serialize, Deserialize)]
pub struct Spill {
    pub drainage: Drainage,
    /// From the highest sample down.
    steps: Vec<Step>,
}

impl Spill {
    pub fn new(height: &Field) -> Self {
        let routing = Routing {
            sea_level_m: DRY,
            wander: 0.5,
            seed: 0,
        };
        let drainage = Drainage::of_whole(height, routing);

        // The sort is stable, so a filled hollow keeps the order of its tree.
        let mut order: Vec<(f32, u32)> = drainage
            .downstream()
            .map(|(at, _)| (drainage.filled[at], at as u32))
            .collect();
        order.par_sort_by(|a, b| b.0.total_cmp(&a.0));
        let steps = order
            .par_iter()
            .map(|&(_, at)| step(&drainage, at))
            .collect();
        Self { drainage, steps }
    }

    /// Adds to each sample's amounts what reaches it. `kept` is the share that passes each sample.
    pub fn carry<const N: usize>(&self, amounts: &mut [[f32; N]], kept: &[f32]) {
        for step in &self.steps {
            let own = amounts[step.from as usize];
            let kept = kept[step.from as usize];
            for (to, share) in step.to.into_iter().zip([1.0 - step.share, step.share]) {
                for (sum, amount) in amounts[to as usize].iter_mut().zip(own) {
                    *sum += kept * share * amount;
                }
            }
        }
    }
}

fn step(drainage: &Drainage, from: u32) -> Step {
    let at = from as usize;
    let width = drainage.window.width as isize;
    let drop =
        |offset: isize| drainage.filled[at] - drainage.filled[at.wrapping_add_signed(offset)];

    // The steepest of the eight triangles that a side and a corner make.
    let mut best = Step {
        from,
        to: [drainage.receivers[at]; 2],
        share: 0.0,
    };
    // Only across a seam does a sample on the border drain, and it has the one receiver.
    let Window {
        width: columns,
        height: rows,
        ..
    } = drainage.window;
    if !(1..columns - 1).contains(&(at % columns)) || !(1..rows - 1).contains(&(at / columns)) {
        return best;
    }
    let mut steepest = 0.0;
    for (side, across) in [(1, width), (-1, width), (width, 1), (-width, 1)] {
        for corner in [side + across, side - across] {
            let along = drop(side);
            let aside = max(drop(corner) - along, 0.0);
            let (steepness, share) = if aside < along {
                (along * along + aside * aside, aside / along)
            } else {
                (0.5 * drop(corner) * max(drop(corner), 0.0), 1.0)
            };
            if steepness > steepest {
                steepest = steepness;
                let to = [side, corner].map(|offset| at.wrapping_add_signed(offset) as u32);
                best = Step { from, to, share };
            }
        }
    }
    best
}
