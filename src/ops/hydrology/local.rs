//! Water moved one cell a pass. Its reach is bounded, so it gives the same result in any window.

use crate::field::math::{hash, max};
use crate::field::simd::vectorized;
use crate::field::{Cancelled, Field, Progress, Window};
use crate::ops::stencil::{Tile, in_tiles};

/// The direction of a sample with no lower neighbour.
pub const NOWHERE: f32 = 8.0;

/// For each sample of a pass, the index in `STEPS` of its steepest way down, and the drop over one
/// cell that way. `luck` and `turn` decide how much `wander` handicaps each side.
#[inline(always)]
pub fn descend(
    tile: Tile,
    height: &[f32],
    luck: &[u32],
    turn: u32,
    wander: f32,
    directions: &mut [f32],
    drops: &mut [f32],
) {
    let around = tile.around(height);
    let directions = tile.write(directions);
    let drops = tile.write(drops);
    let luck = &luck[tile.window.width + 1..][..tile.run()];
    let multiplier = crate::field::math::scramble(turn) | 1;
    for at in 0..tile.run() {
        let bits = luck[at].wrapping_mul(multiplier);
        let bits = bits ^ (bits >> 16);
        let mut best = 0.0;
        let mut direction = NOWHERE;
        macro_rules! consider {
            ($($side:literal)*) => {$(
                let per_cell = if $side < 4 { 1.0 } else { std::f32::consts::FRAC_1_SQRT_2 };
                let draw = ((bits >> (4 * $side)) & 15) as i32 as f32;
                let favour = per_cell - per_cell * wander / 15.0 * draw;
                let slope = (around.centre[at] - around.sides[$side][at]) * favour;
                direction = if slope > best { $side as f32 } else { direction };
                best = max(slope, best);
            )*};
        }
        consider!(0 1 2 3 4 5 6 7);
        (directions[at], drops[at]) = (direction, best);
    }
}

#[inline(always)]
fn gather(tile: Tile, water: &[f32], directions: &[f32], rain: &[f32], out: &mut [f32]) {
    let water = tile.around(water);
    let directions = tile.around(directions);
    let rain = tile.read(rain);
    let out = tile.write(out);
    for at in 0..tile.run() {
        let mut sum = rain[at];
        macro_rules! take {
            ($($side:literal)*) => {$(
                let offered = water.sides[$side][at];
                let flows_here = directions.sides[$side][at] == ($side ^ 1) as f32;
                sum += if flows_here { offered } else { 0.0 };
            )*};
        }
        take!(0 1 2 3 4 5 6 7);
        out[at] = sum;
    }
}

/// Rain running over one tile.
pub struct Runoff {
    tile: Tile,
    rain: Vec<f32>,
    luck: Vec<u32>,
    directions: Vec<f32>,
    spare: Vec<f32>,
    /// The catchment gathered so far, in cells.
    pub water: Vec<f32>,
    /// The steepest drop from each sample over one cell.
    pub drops: Vec<f32>,
}

impl Runoff {
    /// `coarse_areas` is the catchment, in its own cells, on the next coarser level. What `passes`
    /// passes cannot gather falls as extra rain along the coarse streams, and finds the finer
    /// channels by itself.
    pub fn new(tile: Tile, mut coarse_areas: Vec<f32>, passes: usize, seed: u32) -> Self {
        let reach = 2.0 * passes as f32;
        let mut luck = vec![0; tile.window.count()];
        vectorized!({
            coarse_areas
                .iter_mut()
                .for_each(|area| *area = 1.0 + max(4.0 * *area - reach, 0.0) / reach);
            for (y, row) in (tile.window.y..).zip(luck.chunks_mut(tile.window.width)) {
                row.iter_mut().enumerate().for_each(|(column, luck)| {
                    *luck = hash(seed, tile.window.x + column as i32, y)
                });
            }
        });
        let directions = tile.plane(NOWHERE);
        let spare = tile.plane(0.0);
        let drops = tile.plane(0.0);
        Self {
            tile,
            water: coarse_areas.clone(),
            rain: coarse_areas,
            luck,
            directions,
            spare,
            drops,
        }
    }

    /// Moves the water one cell. It follows the directions found before, so this and
    /// [`Self::route`] spoil one ring together.
    pub fn flow(&mut self) {
        vectorized!(gather(
            self.tile,
            &self.water,
            &self.directions,
            &self.rain,
            &mut self.spare
        ));
        std::mem::swap(&mut self.water, &mut self.spare);
    }

    pub fn route(&mut self, height: &[f32], turn: u32, wander: f32) {
        vectorized!(descend(
            self.tile,
            height,
            &self.luck,
            turn,
            wander,
            &mut self.directions,
            &mut self.drops
        ));
    }
}

pub const GATHER_MARGIN: usize = 21;

/// Catchments in cells on a level, from those on the next coarser. `height` holds `window` and
/// [`GATHER_MARGIN`].
pub fn catchments(
    height: &Field,
    coarse_areas: &Field,
    window: Window,
    progress: &Progress,
) -> Result<Field, Cancelled> {
    let [areas] = in_tiles(window, GATHER_MARGIN, progress, |tile| {
        let mut runoff = Runoff::new(
            tile,
            coarse_areas.resampled(tile.window).to_vec(),
            GATHER_MARGIN - 1,
            0,
        );
        runoff.route(&tile.take(height), 0, 0.4);
        (1..GATHER_MARGIN).for_each(|_| runoff.flow());
        [runoff.water]
    })?;
    Ok(areas)
}
