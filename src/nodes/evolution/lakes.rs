//! Giving back the broad shape, and bending the land to its beds, both leave long, shallow lakes along
//! rivers that were graded. They are partly filled, and drained through the rest.

use super::ground::{Ground, PREVIEW_CELLS};
use super::land::Land;
use super::outline::Outline;
use super::plane::{Plane, drops, resampled, zip};
use crate::field::math::{max, min};
use crate::field::{Edge, Field};
use crate::ops::hydrology::{Drainage, Routing};

/// A level drains a lake through a notch of up to this many cells deep.
const NOTCH: f32 = 0.6;
/// Or in bedded land this many, and this share of a bed's thickness. A deeper hollow is the sketch's.
const NOTCH_IN_BEDS: [f32; 2] = [2.0, 0.45];
/// The share of a notch's depth that is cut beside it, or it would close again when it is resampled.
const WIDENING: f32 = 0.85;

/// A lake may be longer than a block, so the levels that are made whole are drained whole.
pub fn drain_world(outline: &Outline, land: Land) -> Land {
    let regime = &outline.regime;
    let window = land.height.window();
    if window.grid.cells() > PREVIEW_CELLS || !regime.drains_lakes {
        return land;
    }

    let hardness = resampled(&outline.hardness, window, Edge::Mirror);
    let mut land = Land::from_planes(land.into_planes().map(|field| field.to_vec()));
    drain(&Ground::new(outline, window, None, &hardness), &mut land);
    Land::from_planes(land.into_planes().map(|plane| Field::new(window, plane)))
}

/// On finer levels only beds make lakes, and those are short.
pub fn drain_block(ground: &Ground<'_>, land: &mut Land<Plane>) {
    if ground.window.grid.cells() > PREVIEW_CELLS && ground.datum.is_some() {
        drain(ground, land);
    }
}

fn drain(ground: &Ground<'_>, land: &mut Land<Plane>) {
    let (regime, window) = (ground.regime, ground.window);
    let has_beds = ground.datum.is_some();
    let deepest_m = if has_beds {
        min(
            NOTCH_IN_BEDS[0] * ground.cell_m,
            NOTCH_IN_BEDS[1] * regime.beds.thickness_m,
        )
    } else {
        NOTCH * ground.cell_m
    };

    let height = ground.with_beds(land);
    let routing = Routing {
        sea_level_m: regime.sea_level_m,
        wander: 0.5,
        seed: ground.level_seed,
    };
    let drainage = match window == window.grid.whole() {
        true => Drainage::of_whole(&Field::new(window, height.clone()), routing),
        false => Drainage::new(&height, window, routing),
    };
    let half_filled = zip([&height, &drainage.filled], |[z, filled]| {
        max(0.5 * (z + filled), filled - deepest_m)
    });
    let drained = drainage.notched(&half_filled, regime.sea_level_m);

    let notch_m = zip([&drained, &half_filled], |[after, before]| after - before);
    let planes = [&drained[..], &drops(window, &notch_m), &height];
    let change_m = zip(planes, |[after, beside_m, before]| {
        max(
            min(after - WIDENING * beside_m - before, 2.0 * deepest_m),
            -deepest_m,
        )
    });
    if has_beds {
        land.add_banks(&change_m, &ground.activity);
    } else {
        land.lift(&zip(
            [&change_m, &ground.activity],
            |[change_m, activity]| change_m * activity,
        ));
    }
}
