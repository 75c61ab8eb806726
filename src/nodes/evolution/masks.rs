//! Brings each level's picture of a mask into the inherited one. Levels finer than a preview only
//! sharpen it, so that the preview shows what a build has.

use super::blur::blurred;
use super::ground::{Ground, PREVIEW_CELLS};
use super::plane::{Plane, update, zip};
use crate::field::math::{lerp, unit};

/// How far a mask moves as it is sharpened: less than a cell of the level that it came from.
const GATHERING_CELLS: f32 = 1.5;
/// The weight that every sample has in that, so that a mask stays where this level has none.
const STAYING: f32 = 0.15;

pub fn merge(ground: &Ground<'_>, mask: &mut Plane, own: &[f32]) {
    let window = ground.window;
    if window.grid.cells() <= PREVIEW_CELLS {
        update(mask, [own], |inherited, [own]| {
            unit(lerp(own, inherited, 0.25))
        });
        return;
    }

    if mask.iter().all(|&inherited| inherited == 0.0) {
        return;
    }

    // Each sample hands out just what it has, to where this level has the mask.
    let around = blurred(window, own, GATHERING_CELLS);
    let shares = zip([mask, &around], |[inherited, around]| {
        inherited / (around + STAYING)
    });
    let offered = blurred(window, &shares, GATHERING_CELLS);
    *mask = zip([&offered, own], |[offered, own]| {
        unit(offered * (own + STAYING))
    });
}
