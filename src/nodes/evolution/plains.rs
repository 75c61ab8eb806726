//! Finds the plains of a sketch, or makes some, and the apron of fans that lies on them.

use super::overview::Overview;
use super::plane::{Plane, drops, noise, update, zip};
use crate::field::math::{max, min, reseed, smoothstep};

/// A basin's fill has this share of the land's broad slope, and of the height of the ranges near it.
const FILL_TILT: f32 = 0.25;
const FILL_RISE: f32 = 0.45;
/// The depth of fill that wholly buries the ground, as a share of what is kept.
const FILL_BORDER: f32 = 0.03;
/// The usual depth of the rock under an apron, likewise. Here and there it comes to the surface.
const BURIAL: f32 = 0.01;

/// Returns how rugged the land is, against the border of a plain. If the sketch has too few plains,
/// its low ground is buried to make them.
pub fn find(view: &Overview<'_>, sketch: &mut [f32], grade: &[f32]) -> Plane {
    let regime = view.regime;
    if regime.plain_slope == 0.0 {
        return vec![2.0; grade.len()];
    }

    let plain_slope = regime.plain_slope * view.gentleness();
    let mut ruggedness = zip([grade], |[grade]| grade / plain_slope);
    let need = smoothstep(1.0, 1.5, view.quantile(&ruggedness, regime.least_plain));
    if need * regime.least_plain == 0.0 {
        return ruggedness;
    }

    // The fill tilts a little as the land does, and rises towards the ranges.
    let mut fill = zip([&view.blur(sketch, 3.0)], |[broad]| FILL_TILT * broad);
    let rise = zip([sketch, &fill], |[z, fill]| z - fill);
    let level_m = view.quantile(&rise, 0.8 * need * regime.least_plain);
    let ranges = view.blur(&zip([&rise], |[rise]| max(rise - level_m, 0.0)), 1.0);
    update(&mut fill, [&ranges], |fill, [range]| {
        fill + level_m + need * FILL_RISE * range
    });

    update(&mut ruggedness, [sketch, &fill], |ruggedness, [z, fill]| {
        min(
            ruggedness,
            max(1.0 + (z - fill) / (FILL_BORDER * view.kept_m), 0.0),
        )
    });
    update(sketch, [&fill], |z, [fill]| max(z, fill));
    ruggedness
}

/// The sketch where it is gentle, and a ramp that runs on under the rest.
pub fn apron(view: &Overview<'_>, sketch: &[f32]) -> Plane {
    let rise_m = view.regime.apron_slope * view.cell_m;
    let mut apron = sketch.to_vec();
    // Each pass carries the ramp a part of a cell further.
    for _ in 0..(12.0 * view.kept_m / view.cell_m) as usize {
        let drops = drops(view.window, &apron);
        update(&mut apron, [&drops], |z, [drop]| {
            z - 0.6 * max(drop - rise_m, 0.0)
        });
    }
    view.blur(&apron, 1.1)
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
