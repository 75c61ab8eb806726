//! Steps with sharp edges: the banks of channels and terraces, scarps, and the fronts of lava flows.
//!
//! They are kept on a plane of their own as well as in the height. Each level finds them blurred by
//! its finer grid and steepens them again, until they stand as steep as their ground can.

use super::blur::blurred;
use super::caprock;
use super::ground::{Draw, Ground};
use super::land::Land;
use super::plane::{Plane, drops, slopes, softened, update, zip};
use crate::field::math::{lerp, max, min, smoothstep, unit};

const PASSES: usize = 2;
/// Each pass moves a sample away from its neighbours by this much of what it stands out from them.
const GAIN: f32 = 1.5;
/// But by no more than this share of its drop or rise, so that no bank grows a rim or a ditch.
const MOST_SHARE: f32 = 0.4;
/// How far each level moves an edge in and out.
const RAGGED_CELLS: f32 = 0.6;
/// Scarps are made on the level with this many cells to the breadth that is kept, or up to twice as many.
const SCARP_CELLS: f32 = 8.0;
/// The width of the talus below them, in cells.
const TALUS_CELLS: f32 = 6.0;

/// Moves the top of each bank out, and its foot in.
pub fn steepen(ground: &Ground<'_>, land: &mut Land<Plane>) {
    if land.banks.iter().all(|&banks| banks == 0.0) {
        return;
    }

    // Softening them first takes off the coarser grid's corners, which would be sharpened too.
    let window = ground.window;
    let mut banks = softened(window, &land.banks, 0.8);
    // The edges of rock and lava are ragged, while a river trims its own banks to smooth curves.
    let planes = [
        &ground.noise(8.0, 2, 0.8, Draw::Edges)[..],
        &drops(window, &banks),
        &ground.cover(&land.sediment),
    ];
    update(&mut banks, planes, |own, [push, drop, cover]| {
        own + RAGGED_CELLS * push * drop * (1.0 - cover)
    });

    let steepest_m = ground.regime.bank_slope * ground.cell_m;
    for _ in 0..PASSES {
        let around = softened(window, &softened(window, &banks, 1.0), 1.0);
        let rises = drops(window, &zip([&banks], |[own]| -own));
        banks = zip(
            [&banks, &around, &drops(window, &banks), &rises],
            |[own, around, down, up]| {
                let change_m = min(
                    max(GAIN * (own - around), -MOST_SHARE * down),
                    MOST_SHARE * up,
                );
                own + change_m * smoothstep(1.0, 0.5, max(up, down) / steepest_m)
            },
        );
    }

    let change_m = zip([&banks, &land.banks], |[after, before]| after - before);
    land.add_banks(&change_m, &ground.activity);
}

/// The scarps around patches of caprock.
pub fn raise_scarps(ground: &Ground<'_>, land: &mut Land<Plane>) {
    let Some(cap) = &ground.outline.caprock else {
        return;
    };
    if !(SCARP_CELLS..2.0 * SCARP_CELLS).contains(&ground.kept_cells) {
        return;
    }

    let full_m = caprock::thickness_m(ground.regime, ground.outline.kept_m);

    // The edge stands out on spurs, and gullies bite into it.
    let window = ground.window;
    let [own, around] = [1.5, 6.0].map(|cells| blurred(window, &land.height, cells));
    let whims = ground.noise(24.0, 3, 1.0, Draw::Caprock);
    let grade = ground.mask(&ground.outline.grade);
    let planes = [&ground.mask(cap)[..], &own, &around, &grade, &whims];
    let excess = zip(planes, |[cap, own, around, grade, whim]| {
        let prominence = (own - around) / ((grade + 0.1) * ground.cell_m);
        cap + 0.3 * prominence + 0.6 * whim
    });

    let rise_m = zip(
        [&excess, &slopes(window, &excess), &grade],
        |[excess, slope, grade]| {
            let cells_inside = excess / (slope * ground.cell_m + 0.02);
            // On a gentle slope the bed is all but buried.
            let thickness_m = full_m * smoothstep(-0.02, 0.12, grade);
            let talus = unit(1.0 + cells_inside / TALUS_CELLS);
            thickness_m * lerp(talus * talus, smoothstep(-1.5, 0.7, cells_inside), 0.4)
        },
    );
    land.add_banks(&rise_m, &ground.activity);
}
