//! Standing water. A map of ponds holds each pond's level, and [`DRY`] elsewhere.

use super::Drainage;
use crate::field::math::{max, min};
use crate::field::simd::vectorized;
use crate::field::{Cancelled, Edge, Field, Progress, Window};
use crate::ops::stencil::{STEPS, Tile, in_tiles};

pub const DRY: f32 = -1e9;

/// One connected body of water.
pub struct Pond<'a> {
    pub samples: &'a [usize],
    pub depth_m: f32,
}

/// The ponds that `keep` accepts, when each basin is filled to `below_spill_m` under its spill
/// point.
pub fn find(
    drainage: &Drainage,
    ground: &[f32],
    below_spill_m: f32,
    keep: impl Fn(Pond<'_>) -> bool,
) -> Field {
    let level = |at: usize| drainage.filled[at] - below_spill_m;
    let mut levels = vec![DRY; ground.len()];
    let mut seen = vec![false; ground.len()];
    for start in 0..ground.len() {
        if seen[start] || level(start) <= ground[start] {
            continue;
        }
        let mut samples = vec![start];
        let mut next = 0;
        seen[start] = true;
        // Edge samples are outlets and never wet, so every neighbour exists.
        while let Some(&at) = samples.get(next) {
            next += 1;
            for side in STEPS.map(|[x, y]| {
                at.wrapping_add_signed(y as isize * drainage.window.width as isize + x as isize)
            }) {
                if level(side) > ground[side] && !std::mem::replace(&mut seen[side], true) {
                    samples.push(side);
                }
            }
        }
        let depth_m = samples
            .iter()
            .map(|&at| level(at) - ground[at])
            .fold(0.0, max);
        if keep(Pond {
            samples: &samples,
            depth_m,
        }) {
            samples.iter().for_each(|&at| levels[at] = level(at));
        }
    }
    Field::new(drainage.window, levels)
}

/// Ponds on another grid. Each reaches to the next coarse sample, so the finer ground draws the
/// shore. `ponds` must hold [`Window::source_on`].
pub fn spread(ponds: &Field, window: Window) -> Field {
    let own = ponds.window();
    let around = |axis: usize, index: usize| {
        let at = f64::from(window.first()[axis] + index as i32)
            * f64::from(own.grid.samples[axis] - 1)
            / f64::from(window.grid.samples[axis] - 1);
        [at.floor(), at.ceil()].map(|at| (at as i32 - own.first()[axis]) as usize)
    };
    let columns: Vec<[usize; 2]> = (0..window.width).map(|column| around(0, column)).collect();
    Field::from_rows(window, |row, out| {
        let [north, south] = around(1, row).map(|row| ponds.row(row));
        for (out, &[west, east]) in out.iter_mut().zip(&columns) {
            *out = max(max(north[west], north[east]), max(south[west], south[east]));
        }
    })
}

/// [`spread`] of ponds that cover the world. Beyond its edge there are none.
pub fn spread_over(ponds: &Field, window: Window) -> Field {
    let source = window.source_on(ponds.window().grid);
    let spread = spread(&ponds.extended(source, Edge::Mirror), window);
    if !window.grid.endless {
        return spread;
    }
    let inside = Field::new(window, Tile { window }.inside());
    Field::zip(
        [&spread, &inside],
        |[level, inside]| if inside > 0.0 { level } else { DRY },
    )
}

const FLOOD_PASSES: usize = 3;
const DRAIN_PASSES: usize = 13;
pub const FILL_MARGIN: usize = FLOOD_PASSES + DRAIN_PASSES;

#[inline(always)]
fn pass(
    tile: Tile,
    water: &[f32],
    ground: &[f32],
    out: &mut [f32],
    pick: impl Fn(f32, f32) -> f32,
) {
    let water = tile.around(water);
    let ground = tile.read(ground);
    let out = tile.write(out);
    for at in 0..tile.run() {
        let mut level = water.centre[at];
        (0..8).for_each(|side| level = pick(level, water.sides[side][at]));
        out[at] = max(level, ground[at]);
    }
}

/// Fills pits a few cells wide: floods the ground, then lets it drain (Planchon and Darboux).
/// `ground` holds `window` and [`FILL_MARGIN`].
pub fn fill_small(ground: &Field, window: Window, progress: &Progress) -> Result<Field, Cancelled> {
    let [filled] = in_tiles(window, FILL_MARGIN, progress, |tile| {
        let ground: Vec<f32> = tile
            .take(ground)
            .iter()
            .zip(tile.inside())
            .map(|(&z, inside)| if inside > 0.0 { z } else { DRY })
            .collect();
        let mut water = ground.clone();
        let mut next = ground.clone();
        for index in 0..FILL_MARGIN {
            match index < FLOOD_PASSES {
                true => vectorized!(pass(tile, &water, &ground, &mut next, max)),
                false => vectorized!(pass(tile, &water, &ground, &mut next, min)),
            }
            std::mem::swap(&mut water, &mut next);
            if index + 1 == FLOOD_PASSES {
                water
                    .iter_mut()
                    .zip(&ground)
                    .filter(|(_, ground)| **ground == DRY)
                    .for_each(|(water, _)| *water = DRY);
            }
        }
        [water]
    })?;
    Ok(filled)
}
