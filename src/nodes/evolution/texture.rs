//! Each level's small relief: crags where the rock is bare, knobs where ice wore it, and a little
//! everywhere else. Floors and scree stay smooth.

use super::ground::{Ground, PREVIEW_CELLS};
use super::land::Land;
use super::plane::{Plane, blurred, diffused, noise, slopes, update, zip};
use crate::field::math::{exp2, lerp, log2, min, pow, reseed, smoothstep, unit};

/// Soil and scree cannot lie on ground much steeper than this, when `crags` is a half.
const BARE_SLOPE: f32 = 0.85;
/// A floor's roughness, against that of the ground beside it.
const FLOOR_ROUGHNESS: f32 = 0.3;
/// The relief of crags, and of ice-worn knobs, in cells.
const CRAG_RELIEF: f32 = 0.8;
const KNOB_RELIEF: f32 = 0.75;
/// The largest cell on which crags are made, and the cell on which knobs are strongest.
const CRAG_CELL_M: f32 = 60.0;
const KNOB_CELL_M: f32 = 40.0;
/// How far a mask moves as it is sharpened: less than a cell of the level that it came from.
const GATHERING_CELLS: f32 = 1.5;
/// The weight that every sample has in that, so that a mask stays where this level has none.
const STAYING: f32 = 0.15;

/// `flow` is what this level's streams draw.
pub fn roughen(ground: &Ground<'_>, land: &mut Land<Plane>, flow: &[f32]) {
    let regime = ground.regime;
    let window = ground.window;
    let cell_m = ground.cell_m;
    let slope = slopes(window, &land.height);
    let cover = ground.cover(&land.sediment);

    merge(ground, &mut land.flow, flow);
    if window.grid.cells() <= PREVIEW_CELLS {
        land.washes.clone_from(&land.flow);
    }
    let bare = bareness(ground, land, &slope, &cover);
    merge(ground, &mut land.rock, &bare);
    merge_floors(ground, &mut land.floors, &cover);

    // Below the length over which it creeps, soil is smoother with each level.
    let soil = regime.roughness * min(pow(cell_m / regime.soil_m, 0.35), 1.0);
    let mut relief = noise(window, 9.0 * cell_m, 2, 0.9, reseed(ground.level_seed, 3));
    let planes = [
        &slope[..],
        &ground.hillside,
        &ground.texture(),
        &ground.strength,
    ];
    update(
        &mut relief,
        planes,
        |bump, [slope, hillside, texture, strength]| {
            2.0 * bump
                * soil
                * exp2(0.3 * strength)
                * min(lerp(slope, hillside * texture, 0.35), 1.2)
                * texture
        },
    );

    let crags = CRAG_RELIEF * smoothstep(1.0, 0.3, cell_m / CRAG_CELL_M);
    let knobs = KNOB_RELIEF
        * smoothstep(4.0, 2.0, cell_m / KNOB_CELL_M)
        * min(pow(cell_m / KNOB_CELL_M, 0.6), 1.0);
    let broken = zip(
        [&bare, &slope, &land.ice, &ground.strength],
        |[rock, slope, ice, strength]| {
            crags * rock * min(slope, 1.5)
                + knobs * unit(ice) * smoothstep(0.1, 0.45, slope) * exp2(strength)
        },
    );
    if broken.iter().any(|&relief| relief > 0.0) {
        update(
            &mut relief,
            [&joints(ground), &broken],
            |relief, [block, broken]| relief + block * broken,
        );
    }
    update(
        &mut relief,
        [&cover, &ground.activity],
        |relief, [cover, activity]| relief * cell_m * lerp(1.0, FLOOR_ROUGHNESS, cover) * activity,
    );
    for plane in [&mut land.height, &mut land.surface] {
        update(plane, [&relief], |z, [relief]| z + relief);
    }
}

/// Rock shows where the ground is steep, strong and stands out from what is around it.
fn bareness(ground: &Ground<'_>, land: &Land<Plane>, slope: &[f32], cover: &[f32]) -> Plane {
    let crags = ground.regime.crags;
    if crags == 0.0 {
        return vec![0.0; slope.len()];
    }

    let around = blurred(ground.window, &land.height, 2.5);
    let slope = diffused(ground.window, slope, &vec![0.8; slope.len()]);
    let cell_m = ground.cell_m;
    zip(
        [&slope, &land.height, &around, &ground.strength, cover],
        |[slope, z, around, strength, cover]| {
            let steepness = log2(slope / BARE_SLOPE + 1e-6) + 1.5 * (crags - 0.5);
            let excess = steepness + 0.5 * strength + 0.4 * (z - around) / cell_m;
            smoothstep(-0.15, 0.3, excess) * (1.0 - cover) * min(10.0 * crags, 1.0)
        },
    )
}

/// Ledges and cracks, about 1 high and with a mean of 0.
fn joints(ground: &Ground<'_>) -> Plane {
    let [ledges, cracks] = [(10.0, 4), (8.0, 6)].map(|(cells, index)| {
        noise(
            ground.window,
            cells * ground.cell_m,
            2,
            1.2,
            reseed(ground.level_seed, index),
        )
    });
    zip([&ledges, &cracks], |[ledge, crack]| {
        0.7 * smoothstep(-0.3, 0.3, ledge) + 0.6 * min(crack.abs(), 0.6) - 0.55
    })
}

/// Brings this level's picture of a mask into the inherited one. Levels finer than a preview only
/// sharpen it, so that the preview shows what a build has.
fn merge(ground: &Ground<'_>, mask: &mut Plane, own: &[f32]) {
    if ground.window.grid.cells() <= PREVIEW_CELLS {
        update(mask, [own], |inherited, [own]| {
            unit(lerp(own, inherited, 0.25))
        });
        return;
    }

    // The mask is gathered towards where this level has it.
    let around = blurred(ground.window, own, GATHERING_CELLS);
    update(mask, [own, &around], |inherited, [own, around]| {
        unit(inherited * (own + STAYING) / (around + STAYING))
    });
}

/// As [`merge`], but each sample hands out just what it has. Floors can be few and narrow, and
/// would otherwise fade with each level.
fn merge_floors(ground: &Ground<'_>, floors: &mut Plane, cover: &[f32]) {
    if ground.window.grid.cells() <= PREVIEW_CELLS {
        merge(ground, floors, cover);
        return;
    }

    let around = blurred(ground.window, cover, GATHERING_CELLS);
    let shares = zip([floors, &around], |[inherited, around]| {
        inherited / (around + STAYING)
    });
    let offered = blurred(ground.window, &shares, GATHERING_CELLS);
    *floors = zip([&offered, cover], |[offered, cover]| {
        unit(offered * (cover + STAYING))
    });
}
