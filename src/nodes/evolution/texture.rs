//! Each level's small relief: crags where the rock is bare, knobs where ice wore it, rills down the
//! slopes, and a little unevenness everywhere. Floors and scree stay smooth.
//!
//! Relief is in cells here, until it is added to the land.

use super::ground::{Draw, Ground};
use super::land::Land;
use super::plane::{Plane, drops, slopes, softened, update, zip};
use super::runnels::{USUAL_DEPTH, runnels};
use super::{masks, rock};
use crate::field::math::{exp2, fraction, hash, lerp, max, min, pow, smoothstep, unit};
use crate::field::simd::vectorized;
use crate::ops::stencil::Tile;

/// The relief of floors, against that of the ground beside them.
const ON_FLOORS: f32 = 0.3;
/// And that of bedded land, whose cliffs it would otherwise crumble.
const ON_BEDS: f32 = 0.6;
/// Levels with fewer cells than this to a valley have less of the small relief, since it would
/// there be as large as the valleys.
const FINE_CELLS: f32 = 10.0;
/// The relief from one sample to the next, against the regime's roughness.
const GRAIN: f32 = 0.5;
/// On cells smaller than this, one sample in 400 is a boulder or a mound, this many times as high.
const MOUND_CELL_M: f32 = 3.0;
const MOUND: f32 = 3.0;
/// The relief of a lava flow's rubble, of chutes in a cliff, of crags, and of ice-worn knobs.
const RUBBLE: f32 = 0.1;
const CHUTES: f32 = 1.0;
const CRAGS: f32 = 0.7;
const KNOBS: f32 = 0.6;
/// The largest cells on which crags and knobs are made. Knobs are lower on cells below the third.
const CRAG_CELL_M: f32 = 120.0;
const KNOB_CELL_M: [f32; 2] = [105.0, 20.0];
/// Rills cross benches and plateaus as if they had at least this slope.
const BENCH_SLOPE: f32 = 0.075;
const RILL_SWING: f32 = 0.5;

/// What the small relief is made on.
struct Face {
    height: Plane,
    slope: Plane,
    bare: Plane,
    cover: Plane,
    /// This level's share of it.
    fineness: f32,
}

/// `flow` is what this level's streams draw.
pub fn roughen(ground: &Ground<'_>, flow: &[f32], land: &mut Land<Plane>) {
    let window = ground.window;
    let cell_m = ground.cell_m;
    // Where there are no beds, banks are of loose ground, and seldom count as crags.
    let height = match ground.datum {
        Some(_) => ground.with_beds(land),
        None => zip([&land.height, &land.banks], |[z, banks]| z - 0.6 * banks),
    };
    let slope = zip(
        [&slopes(window, &height), &drops(window, &height)],
        |[slope, drop]| max(slope, drop / cell_m),
    );
    let cover = ground.cover(&land.sediment);
    let face = Face {
        bare: rock::bareness(ground, land, &slope, &cover),
        fineness: min(ground.regime.valley_m / (FINE_CELLS * cell_m), 1.0),
        height,
        slope,
        cover,
    };

    masks::merge(ground, &mut land.flow, flow);
    masks::merge(
        ground,
        &mut land.rock,
        &zip([&face.bare, &land.lava], |[bare, lava]| {
            max(bare, unit(lava))
        }),
    );
    masks::merge(
        ground,
        &mut land.deposits,
        &zip([&face.cover, &land.scree], |[cover, scree]| {
            max(cover, unit(scree))
        }),
    );

    let mut relief = unevenness(ground, land, &face);
    add_rills(ground, land, &face, &mut relief);
    add_crags(ground, land, &face, &mut relief);

    update(
        &mut relief,
        [&face.cover, &land.scree, &land.ice],
        |relief, [cover, scree, ice]| {
            let is_tarn = cover * unit(2.0 * ice);
            relief * cell_m * lerp(1.0, ON_FLOORS, max(cover, 0.8 * unit(scree))) * (1.0 - is_tarn)
        },
    );
    if ground.datum.is_some() {
        // Beds would flatten it on their benches, and stretch it on their cliffs.
        land.add_banks(
            &relief,
            &zip([&ground.activity], |[activity]| ON_BEDS * activity),
        );
    } else {
        land.lift(&zip([&relief, &ground.activity], |[relief, activity]| {
            relief * activity
        }));
    }
}

/// Bumps a few cells wide and a finer grain, both of which come in patches.
fn unevenness(ground: &Ground<'_>, land: &Land<Plane>, face: &Face) -> Plane {
    let regime = ground.regime;
    let window = ground.window;
    let mound = MOUND * smoothstep(2.0, 1.0, ground.cell_m / MOUND_CELL_M);
    let seed = ground.seed(Draw::Grain);
    let grain = vectorized!(Tile { window }.plane_from(|x, y| {
        let luck = fraction(hash(seed, x, y));
        luck - 0.5 + mound * smoothstep(0.9975, 1.0, luck)
    }));

    // Below the length over which it creeps, soil is smoother with each level.
    let bumpiness =
        regime.roughness * face.fineness * min(pow(ground.cell_m / regime.soil_m, 0.35), 1.0);
    let rubble = RUBBLE * face.fineness * face.fineness;
    let planes = [
        &ground.noise(6.0, 2, 1.0, Draw::Bumps)[..],
        &softened(window, &grain, 0.55),
        &face.slope,
        &ground.hillside,
        &ground.texture(),
        &ground.strength,
        &land.lava,
    ];
    zip(
        planes,
        #[inline(always)]
        |[bump, grain, slope, hillside, texture, strength, lava]| {
            let bumps =
                bumpiness * texture * min(lerp(slope, hillside * texture, 0.35), 1.2) * bump;
            let grain =
                GRAIN * regime.roughness * face.fineness * max(hillside, 0.12).sqrt() * grain;
            (bumps + grain) * exp2(0.9 * strength) + rubble * unit(lava) * bump
        },
    )
}

/// Rills in soft ground, and chutes in bare rock. They find their way between the bumps.
fn add_rills(ground: &Ground<'_>, land: &Land<Plane>, face: &Face, relief: &mut [f32]) {
    let regime = ground.regime;
    let rills = regime.rills * face.fineness * lerp(0.3, 1.0, ground.crispness);
    let chutes = CHUTES * lerp(0.1, 1.0, rock::fluting(ground));
    let least_slope = BENCH_SLOPE * regime.beds.strength * lerp(0.4, 1.0, rock::fluting(ground));
    let planes = [
        &face.slope[..],
        &face.bare,
        &ground.strength,
        &land.ice,
        &land.lava,
        &ground.activity,
    ];
    let depth = zip(
        planes,
        #[inline(always)]
        |[slope, bare, strength, ice, lava, activity]| {
            let softness = exp2(-strength);
            let slope = min(slope + least_slope * softness * softness.sqrt(), 1.2);
            let is_young = unit(max(ice, lava));
            slope
                * lerp(rills * softness, chutes, bare)
                * (1.0 - 0.7 * is_young)
                * f32::from(activity > 0.0)
        },
    );

    let bumpy = zip([&face.height, relief], |[z, relief]| {
        z + ground.cell_m * relief
    });
    let cuts = runnels(ground, &bumpy, &depth, RILL_SWING, Draw::Rills);
    update(relief, [&cuts, &depth], |relief, [cut, depth]| {
        relief - (cut - USUAL_DEPTH) * depth
    });
}

fn add_crags(ground: &Ground<'_>, land: &Land<Plane>, face: &Face, relief: &mut [f32]) {
    let cell_m = ground.cell_m;
    let crags =
        CRAGS * smoothstep(1.0, 0.3, cell_m / CRAG_CELL_M) * min(pow(cell_m / 10.0, 0.2), 1.0);
    let knobs = KNOBS
        * smoothstep(1.0, 0.75, cell_m / KNOB_CELL_M[0])
        * min(cell_m / KNOB_CELL_M[1], 1.0).sqrt();

    let planes = [
        &face.bare[..],
        &face.slope,
        &face.cover,
        &land.ice,
        &ground.strength,
        &ground.cold,
    ];
    let broken = zip(
        planes,
        #[inline(always)]
        |[bare, slope, cover, ice, strength, cold]| {
            // Till hides the knobs in weak rock, and below the snowline.
            let is_scoured = unit(ice)
                * (1.0 - cover)
                * lerp(0.35, 1.0, smoothstep(-0.9, 0.1, strength))
                * lerp(0.4, 1.0, cold);
            let knobs = knobs * is_scoured * lerp(0.5, 1.0, smoothstep(0.1, 0.45, slope));
            knobs + crags * bare * min(slope, 1.2) * (1.0 - 0.7 * unit(ice))
        },
    );
    if broken.iter().any(|&relief| relief > 0.0) {
        let fractures = rock::fractures(ground, &face.height, &face.slope, &broken);
        update(
            relief,
            [&fractures, &broken],
            |relief, [fracture, broken]| relief + fracture * broken,
        );
    }
}
