//! The last patches of a thin, hard bed. They cap the highest ground.

use super::overview::Overview;
use super::plane::{Plane, noise, update, zip};
use super::regime::Regime;
use crate::field::math::{exp2, max, min, reseed};

/// The share of the land that is capped.
const CAPPED: f32 = 0.1;
/// The share of the ground above the bed that is gone, and the most of it in the bed's thicknesses.
const PLANED: f32 = 0.8;
const DEEPEST_PLANING: f32 = 1.3;

/// In a vast world the patches are wider, and the bed that holds them is thicker.
pub fn thickness_m(regime: &Regime, kept_m: f32) -> f32 {
    regime.caprock_m * max(kept_m / regime.valley_m, 1.0)
}

/// Above 0 on the cap, and about 1 well inside it. `None` for land that has none. The sketch is
/// planed off towards the top of the bed.
pub fn find(view: &Overview<'_>, sketch: &mut [f32]) -> Option<Plane> {
    let regime = view.regime;
    if regime.caprock_m == 0.0 {
        return None;
    }

    let thickness_m = thickness_m(regime, view.kept_m);

    // The bed is gently folded, and is left wherever the ground rises to it.
    let rise_m = zip([&*sketch, &view.blur(sketch, 3.0)], |[z, around]| {
        z - around
    });
    let folds = noise(
        view.window,
        14.0 * view.kept_m,
        2,
        1.0,
        reseed(regime.seed, 12),
    );
    let folds = zip([&folds], |[fold]| exp2(2.5 * fold));
    let level_m = view.quantile(
        &zip([&rise_m, &folds], |[rise_m, fold]| rise_m / fold),
        1.0 - CAPPED,
    );
    let level_m = max(level_m, 0.2 * thickness_m);

    let above_m = zip([&rise_m, &folds], |[rise_m, fold]| rise_m - level_m * fold);
    update(sketch, [&above_m], |z, [above_m]| {
        z - min(PLANED * max(above_m, 0.0), DEEPEST_PLANING * thickness_m)
    });
    Some(zip([&above_m, &folds], |[above_m, fold]| {
        2.0 * above_m / (level_m * fold)
    }))
}
