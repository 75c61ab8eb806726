//! Thermal erosion: ground steeper than the talus angle slides, and nothing is lost.

use super::stencil::{
    Around, EAST, NORTH, NORTH_EAST, NORTH_WEST, SOUTH, SOUTH_EAST, SOUTH_WEST, Tile, WEST,
    in_tiles,
};
use crate::field::math::{length, max, min};
use crate::field::simd::vectorized;
use crate::field::{Cancelled, Field, Progress, Window};

/// The largest share of a drop that may cross a cell's side in one pass without overshooting.
const STABLE_RATE: f32 = 0.24;

/// Sums what crosses a cell's four sides. `flux` gets the side, the rise towards it, and the whole
/// slope there: using that rather than its part along one axis makes heaps round, not octagonal.
macro_rules! over_sides {
    ($around:expr, $at:expr, |$side:ident, $across:ident, $steep:ident| $flux:expr) => {{
        let Around { centre, sides } = $around;
        let at = $at;
        let north_south = sides[NORTH][at] - sides[SOUTH][at];
        let east_west = sides[EAST][at] - sides[WEST][at];
        macro_rules! through {
            ($towards:ident, $own:expr, $plus:ident, $minus:ident) => {{
                let $side = $towards;
                let $across = sides[$towards][at] - centre[at];
                let $steep = max(
                    length(
                        $across,
                        0.25 * ($own + (sides[$plus][at] - sides[$minus][at])),
                    ),
                    1e-12,
                );
                $flux
            }};
        }
        (through!(EAST, north_south, NORTH_EAST, SOUTH_EAST)
            + through!(WEST, north_south, NORTH_WEST, SOUTH_WEST))
            + (through!(NORTH, east_west, NORTH_EAST, NORTH_WEST)
                + through!(SOUTH, east_west, SOUTH_EAST, SOUTH_WEST))
    }};
}

/// One pass. `mobility` scales what crosses each side, by the less mobile of its two cells.
#[inline(always)]
fn slide(tile: Tile, height: &[f32], mobility: &[f32], talus_rise: f32, out: &mut [f32]) {
    let height = tile.around(height);
    let mobility = tile.around(mobility);
    let out = tile.write(out);
    for at in 0..tile.run() {
        let gain = over_sides!(height, at, |side, across, steep| {
            min(mobility.centre[at], mobility.sides[side][at])
                * across
                * max(1.0 - talus_rise / steep, 0.0)
        });
        out[at] = height.centre[at] + STABLE_RATE * gain;
    }
}

/// One pass in which only the loose layer on top of the ground moves.
#[inline(always)]
fn creep_once(
    tile: Tile,
    height: &[f32],
    loose: &[f32],
    repose_rise: f32,
    new_height: &mut [f32],
    new_loose: &mut [f32],
) {
    let height = tile.around(height);
    let loose = tile.around(loose);
    let new_height = tile.write(new_height);
    let new_loose = tile.write(new_loose);
    for at in 0..tile.run() {
        let gain = 0.2
            * over_sides!(height, at, |side, across, steep| {
                let there = loose.sides[side][at];
                let here = loose.centre[at];
                across
                    * min(
                        max(steep - repose_rise, 0.0),
                        2.0 * if across > 0.0 { there } else { here },
                    )
                    / steep
            });
        // Dropping traces keeps the layer from dwindling into subnormal numbers, which are slow.
        let left = loose.centre[at] + gain;
        (new_height[at], new_loose[at]) = (
            height.centre[at] + gain,
            if left > 1e-9 { left } else { 0.0 },
        );
    }
}

/// Lets the `loose` top of `height` slide until it rises by no more than `repose_rise` a cell. The
/// tile's border stays as it is.
pub fn creep(
    tile: Tile,
    height: &mut Vec<f32>,
    loose: &mut Vec<f32>,
    repose_rise: f32,
    passes: usize,
) {
    let mut new_height = height.clone();
    let mut new_loose = loose.clone();
    for _ in 0..passes {
        vectorized!(creep_once(
            tile,
            height,
            loose,
            repose_rise,
            &mut new_height,
            &mut new_loose
        ));
        for at in (0..height.len())
            .step_by(tile.window.width)
            .flat_map(|start| [start, start + tile.window.width - 1])
        {
            (new_height[at], new_loose[at]) = (height[at], loose[at]);
        }
        std::mem::swap(height, &mut new_height);
        std::mem::swap(loose, &mut new_loose);
    }
}

/// Runs `passes` passes. The fields hold `window` with that many cells of margin. Nothing crosses
/// the world's edge.
pub fn relax(
    height: &Field,
    mobility: &Field,
    talus_slope: f32,
    passes: usize,
    window: Window,
    progress: &Progress,
) -> Result<Field, Cancelled> {
    let talus_rise = talus_slope * window.grid.spacing_m() as f32;
    let [relaxed] = in_tiles(window, passes, progress, |tile| {
        let mobility: Vec<f32> = tile
            .inside()
            .iter()
            .zip(tile.take(mobility))
            .map(|(inside, free)| inside * free)
            .collect();
        let (mut height, mut next) = (tile.take(height), tile.take(height));
        for _ in 0..passes {
            vectorized!(slide(tile, &height, &mobility, talus_rise, &mut next));
            std::mem::swap(&mut height, &mut next);
        }
        [height]
    })?;
    Ok(relaxed)
}
