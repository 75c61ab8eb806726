//! Finds the plains of a sketch, and the apron of fans that lies on them.

use super::overview::Overview;
use super::plane::{Plane, drops, noise, slopes, update, zip};
use crate::field::math::{lerp, max, reseed, smoothstep};

/// A slope's changes are smaller than the slope, by about this much on rugged land.
const CURVATURE_TO_SLOPE: f32 = 2.5;
/// The usual depth of the rock under an apron, as a share of the width that is kept.
/// Here and there it comes to the surface.
const BURIAL: f32 = 0.01;

/// The sketch's slope, or how rugged it is, over about what is kept.
pub fn grade(view: &Overview<'_>, sketch: &[f32]) -> Plane {
    let changes = slopes(view.window, &view.relief(sketch));
    let rugged = zip(
        [&slopes(view.window, sketch), &changes],
        |[slope, change]| lerp(slope, CURVATURE_TO_SLOPE * change, view.regime.by_curvature),
    );
    view.blur(&rugged, 0.7)
}

/// Above 1 in rugged land, and below it on a plain.
pub fn ruggedness(view: &Overview<'_>, sketch: &[f32]) -> Plane {
    let regime = view.regime;
    if regime.plain_slope == 0.0 {
        return vec![2.0; sketch.len()];
    }
    let plain_slope = regime.plain_slope * view.gentleness();
    zip([&grade(view, sketch)], |[grade]| grade / plain_slope)
}

/// The sketch where it is gentle, and a ramp that runs on under the rest. `None` for land with no fans.
pub fn apron(view: &Overview<'_>, sketch: &[f32], ranges_m: &[f32]) -> Option<Plane> {
    if view.regime.apron_slope == 0.0 {
        return None;
    }
    let rise_m = view.regime.apron_slope * view.cell_m;
    let mut apron = zip([sketch, ranges_m], |[z, range_m]| z - range_m);
    // Each pass carries the ramp a part of a cell further.
    for _ in 0..(12.0 * view.kept_m / view.cell_m) as usize {
        let drops = drops(view.window, &apron);
        update(&mut apron, [&drops], |z, [drop]| {
            z - 0.6 * max(drop - rise_m, 0.0)
        });
    }
    Some(view.blur(&apron, 1.1))
}

/// The sketch's ranges, made steeper at their feet, so that they dip under the apron.
pub fn rock_under(view: &Overview<'_>, sketch: &[f32], apron: &[f32]) -> Plane {
    let regime = view.regime;
    let above = zip([sketch, apron], |[z, apron]| max(z - apron, 0.0));
    let knolls = noise(
        view.window,
        5.0 * view.kept_m,
        3,
        0.8,
        reseed(regime.seed, 7),
    );
    let burial_m = BURIAL * view.kept_m;
    zip(
        [sketch, &above, &view.relief(&above), &knolls],
        |[z, above, relief, knoll]| {
            let depth_m = burial_m * (1.0 - 0.7 * knoll) * smoothstep(4.0 * burial_m, 0.0, above);
            z + regime.sharpening * relief - depth_m
        },
    )
}
