//! Walls of rock: frost and rockfall eat them back, and what falls lies below them as scree.

use super::blur::blurred;
use super::ground::{Draw, Ground};
use super::land::Land;
use super::plane::{Plane, drops, slopes, update, zip};
use super::tree::Tree;
use crate::field::math::{exp2, lerp, max, min, smoothstep, unit};

const PASSES: usize = 3;
/// Below the snowline, land that has had ice is sapped this much as fast.
const BELOW_SNOWLINE: f32 = 0.3;
/// Crests are raised on levels with up to about this many cells in the breadth that is kept.
const CREST_CELLS: [f32; 2] = [12.0, 40.0];
/// How far a crest stands above its surroundings, in cells, where it begins to be raised and where
/// it is raised fully.
const PROMINENCE: [f32; 2] = [0.1, 0.7];
/// How much its height varies from tooth to notch, against its mean.
const TEETH: f32 = 1.5;
/// Half of what falls stops within this distance, or within this many cells.
const RUNOUT_M: f32 = 120.0;
const RUNOUT_CELLS: f32 = 8.0;

/// Slopes retreat, until neighbouring bays meet in a thin crest.
pub fn sap(ground: &Ground<'_>, land: &mut Land<Plane>) {
    let window = ground.window;
    let regime = ground.regime;
    if regime.sapping == 0.0 {
        return;
    }

    let when_warm = if regime.trough_m > 0.0 {
        BELOW_SNOWLINE
    } else {
        1.0
    };
    let planes = [
        &ground.cold[..],
        &ground.activity,
        &ground.ruggedness,
        &ground.cover(&land.sediment),
    ];
    let shares = zip(planes, |[cold, activity, rugged, cover]| {
        lerp(when_warm, 1.0, cold) * activity * rugged * (1.0 - cover)
    });

    // A slope that retreats is lowered by its own drop. Its broad part is given back at once.
    let usual = blurred(window, &drops(window, &land.without_banks()), 2.0);
    let pace = regime.sapping / PASSES as f32;
    for _ in 0..PASSES {
        let planes = [
            &drops(window, &land.without_banks())[..],
            &usual,
            &shares,
            &land.ice,
        ];
        update(&mut land.height, planes, |z, [drop, usual, share, ice]| {
            z - pace * (drop - usual) * share * (1.0 - 0.8 * unit(ice))
        });
    }
    raise_crests(ground, &shares, land);
}

/// The crests that are left stand as toothed walls, which no ice has covered.
fn raise_crests(ground: &Ground<'_>, shares: &[f32], land: &mut Land<Plane>) {
    let window = ground.window;
    let most_m = ground.regime.crests
        * ground.cell_m
        * smoothstep(CREST_CELLS[1], CREST_CELLS[0], ground.kept_cells);
    if most_m == 0.0 {
        return;
    }

    let around = blurred(window, &land.height, 2.0);
    let crests = zip(
        [&land.height, &around, shares, &land.ice],
        |[z, around, share, ice]| {
            share
                * (1.0 - unit(ice))
                * smoothstep(PROMINENCE[0], PROMINENCE[1], (z - around) / ground.cell_m)
        },
    );
    let teeth = ground.noise(6.0, 2, 0.3, Draw::Crests);
    update(&mut land.height, [&crests, &teeth], |z, [crest, tooth]| {
        z + most_m * crest * (1.0 + TEETH * tooth)
    });
    update(
        &mut land.ice,
        [&blurred(window, &crests, 1.5)],
        |ice, [crest]| ice * unit(1.0 - 3.0 * crest),
    );
}

/// What falls from bare rock runs down the slope, and fills the hollows where it can lie.
pub fn shed_scree(ground: &Ground<'_>, tree: &Tree, land: &mut Land<Plane>) {
    if ground.regime.crags == 0.0 {
        return;
    }

    let kept = exp2(-1.0 / min(RUNOUT_M / ground.cell_m, RUNOUT_CELLS));
    let mut supply = zip([&land.rock, &land.lava], |[rock, lava]| {
        rock * (1.0 - unit(lava))
    });
    for (at, receiver) in tree.drainage.downstream() {
        supply[receiver] = max(supply[receiver], kept * supply[at]);
    }

    let window = ground.window;
    let smooth = blurred(window, &land.height, 2.0);
    let planes = [
        &blurred(window, &supply, 1.0)[..],
        &slopes(window, &smooth),
        &land.rock,
    ];
    update(
        &mut land.scree,
        planes,
        #[inline(always)]
        |inherited, [supply, slope, rock]| {
            let can_lie = smoothstep(0.3, 0.45, slope) * smoothstep(0.9, 0.7, slope);
            let own = smoothstep(0.25, 0.45, supply) * can_lie;
            max(0.8 * unit(inherited), own) * smoothstep(0.5, 0.15, rock)
        },
    );
    update(
        &mut land.height,
        [&smooth, &land.scree, &ground.activity],
        |z, [smooth, scree, activity]| lerp(z, max(z, smooth), scree * activity),
    );
}
