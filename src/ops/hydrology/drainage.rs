//! The tree along which every sample of a map drains to its edge or to the sea. Building it needs
//! no sort of the samples.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::basins;
use super::local::{NOWHERE, descend};
use crate::field::math::{hash, max, min};
use crate::field::simd::vectorized;
use crate::field::{Window, Wrap};
use crate::ops::stencil::{STEPS, Tile};

#[derive(Clone, Copy, Debug)]
pub struct Routing {
    /// Ground at or below this is an outlet.
    pub sea_level_m: f32,
    /// From 0 to 1, how much chance sways the choice among lower neighbours. It keeps streams off
    /// the grid's axes.
    pub wander: f32,
    pub seed: u32,
}

#[derive(Serialize, Deserialize)]
pub struct Drainage {
    pub window: Window,
    /// The neighbour that each sample drains to. An outlet drains to itself. Out of a pit, the way
    /// leads uphill.
    pub receivers: Vec<u32>,
    /// Every sample, before its receiver.
    pub order: Vec<u32>,
    /// The surface with each basin filled level to its spill point.
    pub filled: Vec<f32>,
}

impl Drainage {
    pub fn new(height: &[f32], window: Window, routing: Routing) -> Self {
        let receivers = steepest_receivers(height, window, routing);
        Self::connect(height, window, receivers, routing.sea_level_m)
    }

    /// From each sample's lower neighbour. Those with none, the border and the sea name themselves.
    pub fn connect(
        height: &[f32],
        window: Window,
        mut receivers: Vec<u32>,
        sea_level_m: f32,
    ) -> Self {
        let is_outlet = |at: usize| {
            let x = at % window.width;
            let y = at / window.width;
            x == 0
                || y == 0
                || x == window.width - 1
                || y == window.height - 1
                || height[at] <= sea_level_m
        };
        let filled = basins::connect(height, window.width, &mut receivers, &is_outlet);
        Self {
            window,
            order: upstream_first(&receivers),
            receivers,
            filled,
        }
    }

    /// Each sample that is not an outlet with its receiver, from the sources down.
    pub fn downstream(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        self.order
            .iter()
            .map(|&at| (at as usize, self.receivers[at as usize] as usize))
            .filter(|(at, receiver)| at != receiver)
    }

    /// The distance between neighbours, in cells.
    #[inline]
    pub fn step(&self, at: usize, receiver: usize) -> f32 {
        let apart = at.abs_diff(receiver);
        let width = self.window.width;
        let is_across_seam = self.window.grid.wrap != Wrap::None
            && (at / width == receiver / width || at % width == receiver % width);
        if apart == 1 || apart == width || is_across_seam {
            1.0
        } else {
            std::f32::consts::SQRT_2
        }
    }

    /// Adds to each sample the amounts of all that drain through it.
    pub fn accumulate(&self, mut amounts: Vec<f32>) -> Vec<f32> {
        self.downstream()
            .for_each(|(at, receiver)| amounts[receiver] += amounts[at]);
        amounts
    }

    /// `height` with each pit's way out cut down to the pit's own level, but not below `floor_m`.
    pub fn notched(&self, height: &[f32], floor_m: f32) -> Vec<f32> {
        let mut notched = height.to_vec();
        self.downstream().for_each(|(at, receiver)| {
            notched[receiver] = min(notched[receiver], max(notched[at], floor_m))
        });
        notched
    }

    /// The catchment of each sample, in cells.
    pub fn areas(&self) -> Vec<f32> {
        self.accumulate(vec![1.0; self.receivers.len()])
    }
}

pub(super) fn steepest_receivers(height: &[f32], window: Window, routing: Routing) -> Vec<u32> {
    const STRIP_ROWS: usize = 32;
    let width = window.width;
    let mut receivers: Vec<u32> = (0..height.len() as u32).collect();
    let offsets: [i32; 9] =
        std::array::from_fn(|side| STEPS.get(side).map_or(0, |[x, y]| y * width as i32 + x));
    receivers[width..height.len() - width]
        .par_chunks_mut(STRIP_ROWS * width)
        .enumerate()
        .for_each(|(strip, receivers)| {
            let tile = Tile {
                window: Window {
                    height: receivers.len() / width + 2,
                    ..window
                },
            };
            let first = strip * STRIP_ROWS * width;
            let height = &height[first..][..tile.window.count()];
            let mut luck = vec![0; height.len()];
            let mut directions = tile.plane(NOWHERE);
            vectorized!({
                luck.iter_mut()
                    .enumerate()
                    .for_each(|(at, luck)| *luck = hash(routing.seed, (first + at) as i32, 0));
                descend(
                    tile,
                    height,
                    &luck,
                    0,
                    routing.wander,
                    &mut directions,
                    &mut tile.plane(0.0),
                );
            });
            for ((receivers, directions), height) in receivers
                .chunks_mut(width)
                .zip(directions[width..].chunks(width))
                .zip(height[width..].chunks(width))
            {
                for at in (1..width - 1).filter(|&at| height[at] > routing.sea_level_m) {
                    receivers[at] =
                        receivers[at].wrapping_add_signed(offsets[directions[at] as u8 as usize]);
                }
            }
        });
    receivers
}

/// Follows each source downstream for as long as every donor on the way has been listed.
pub(super) fn upstream_first(receivers: &[u32]) -> Vec<u32> {
    const LISTED: u8 = u8::MAX;
    let mut waiting = vec![0_u8; receivers.len()];
    receivers
        .iter()
        .zip(0..)
        .for_each(|(&receiver, at)| waiting[receiver as usize] += u8::from(receiver != at));
    let mut order = Vec::with_capacity(receivers.len());
    for mut at in 0..receivers.len() {
        while waiting[at] == 0 {
            order.push(at as u32);
            waiting[at] = LISTED;
            at = receivers[at] as usize;
            waiting[at] -= 1;
        }
    }
    order
}
