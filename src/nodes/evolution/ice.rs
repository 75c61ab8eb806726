//! What glaciers do to the slopes.
//!
//! Ice fills the valleys and spreads its wear over its whole width. Beneath it the land is gentle
//! and has no gullies, and what stands above it is steep. That alone leaves troughs, cirques at
//! their heads, and arêtes between them.

use super::ground::Ground;
use super::land::Land;
use super::plane::{Plane, blurred, update, zip};
use crate::field::math::{lerp, log2, pow, smoothstep};

/// The slope of hillsides under the ice and above it, against the usual.
pub const SLOPES: [f32; 2] = [0.4, 1.6];
/// The share of a stream's size that does not count under the ice.
pub const SMOTHERING: f32 = 0.8;
/// What a doubling of the flow of ice counts for, against lying low.
const BY_FLOW: f32 = 0.5;

/// Moves the ice towards where the land now lies low and gathers much, on the levels whose cells
/// suit the width of a trough.
pub fn spread(ground: &Ground<'_>, land: &mut Land<Plane>, catchment_m2: &[f32]) {
    let regime = ground.regime;
    let trough_cells = regime.trough_m / ground.cell_m;
    if !(0.7..=6.0).contains(&trough_cells) {
        return;
    }

    // A stream is one cell wide, so its mean over the trough must be freed of the cell's size.
    let per_cell = pow(100.0 / ground.cell_m, 0.7);
    let flow = zip([catchment_m2], |[area_m2]| {
        per_cell * pow(area_m2 / 1e6, 0.4)
    });
    let flow = blurred(ground.window, &flow, 0.7 * trough_cells);
    let around = blurred(ground.window, &land.height, 1.5 * trough_cells);

    let planes = [
        &around[..],
        &land.height,
        &flow,
        &ground.hillside,
        &ground.cold,
    ];
    update(
        &mut land.ice,
        planes,
        |ice, [around, z, flow, hillside, cold]| {
            // Below the snowline, only the largest glaciers are left.
            let threshold = lerp(0.75, -1.25, regime.ice_cover) + 1.1 * (1.0 - cold);
            let lowness = (around - z) / (regime.trough_m * hillside);
            let excess = lowness + BY_FLOW * log2(flow + 1e-6) - threshold;
            lerp(
                ice,
                smoothstep(-0.35, 0.35, excess) * smoothstep(0.08, 0.2, hillside),
                0.5,
            )
        },
    );
}
