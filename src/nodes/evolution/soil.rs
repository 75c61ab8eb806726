//! Soil creeps downhill, while the streams carry off what reaches them. That leaves smooth, convex
//! hills between sharp valleys.

use super::blur::blurred;
use super::ground::Ground;
use super::land::Land;
use super::plane::{Plane, diffused, update, zip};
use crate::field::math::{max, min, smoothstep, unit};

/// The passes on a level whose cells are as long as the soil creeps, and the most on any.
const PASSES: f32 = 5.0;
const MOST_PASSES: f32 = 12.0;
/// In a vast world the broad valleys are rounded as the regime's own are, as if there were this many
/// cells to each.
const VAST_VALLEY_CELLS: f32 = 11.0;

/// `ceiling` is as high as the streams let the ground near them stand.
pub fn creep(ground: &Ground<'_>, ceiling: &[f32], land: &mut Land<Plane>) {
    let window = ground.window;
    let regime = ground.regime;
    let in_vast_world = VAST_VALLEY_CELLS * ground.vastness / regime.valley_m;
    let soil_cells = regime.soil_m * max(1.0 / ground.cell_m, in_vast_world);
    // Much finer levels inherit its work, and keep their own small relief.
    let passes =
        min(PASSES * soil_cells * soil_cells, MOST_PASSES) * smoothstep(6.0, 1.8, soil_cells);
    if passes < 0.05 {
        return;
    }

    let count = passes.ceil();
    let shares = zip(
        [&ground.activity, &land.rock, &ground.cover(&land.sediment)],
        |[activity, rock, cover]| {
            passes / count * activity * (1.0 - unit(rock)) * (1.0 - 0.95 * cover)
        },
    );
    let ceiling = zip([ceiling, &land.banks], |[z, banks]| z - banks);
    let mut soil = land.without_banks();

    // What the broad forms would lose is given back as they lose it, so only the small ones change.
    let broad = blurred(window, &soil, 4.0);
    let uplift = zip(
        [&broad, &diffused(window, &broad, &shares)],
        |[broad, crept]| broad - crept,
    );
    for _ in 0..count as usize {
        soil = diffused(window, &soil, &shares);
        update(&mut soil, [&uplift, &ceiling], |z, [uplift, ceiling]| {
            min(z + uplift, ceiling)
        });
    }
    land.height = zip([&soil, &land.banks], |[z, banks]| z + banks);
}
