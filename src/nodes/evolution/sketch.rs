//! What is done to an input before it is taken for the broad shape of the land.

use super::overview::Overview;
use super::plane::{Plane, update, zip};
use super::rivers::Rivers;
use crate::field::math::{lerp, max, smoothstep, unit};
use crate::field::{Edge, Field};
use crate::ops::hydrology::ponds::DRY;
use crate::ops::hydrology::{Drainage, Routing};

/// Without fidelity, the sketch is blurred by this share of what is kept.
const SOFTENING: f32 = 0.15;

/// How far the input lacks valleys of its own, from 0 to 1. Noise has hollows that lead nowhere, and
/// a smooth shape has none at all.
pub fn formlessness(view: &Overview<'_>, input: &Field) -> f32 {
    /// The share of a sketch's slope that is in its smallest forms: 0.04 to 0.12 in a blurred
    /// survey, and about 0.24 in a fractal.
    const NOISY: [f32; 2] = [0.14, 0.22];
    const SMOOTH: [f32; 2] = [0.025, 0.012];

    let height = view.blur(
        &input.extended(view.window, Edge::Slope).into_vec(),
        SOFTENING,
    );
    let lumps = zip([&height, &view.blur(&height, 0.3)], |[z, around]| {
        z - around
    });
    let share = view.median_slope(&lumps) / (view.median_slope(&height) + 1e-6);
    smoothstep(NOISY[0], NOISY[1], share) + smoothstep(SMOOTH[0], SMOOTH[1], share)
}

/// The sketch, and what its relief has been multiplied by. One that is too steep for its kind is
/// lowered, towards the sea or its lowest ground.
pub fn prepare(view: &Overview<'_>, input: &Field) -> (Plane, f32) {
    let regime = view.regime;
    let mut sketch = input.extended(view.window, Edge::Slope).into_vec();
    let softened = view.blur(&sketch, SOFTENING);
    update(&mut sketch, [&softened], |z, [soft]| {
        lerp(soft, z, regime.fidelity)
    });

    let median = view.median_slope(&softened);
    let most_slope = regime.most_sketch_slope * view.gentleness();
    if median <= most_slope {
        return (sketch, 1.0);
    }
    let flattening = most_slope / median;
    let base_m = max(input.range().low, regime.sea_level_m);
    update(&mut sketch, [], |z, []| lerp(base_m, z, flattening));
    (sketch, flattening)
}

/// Fades out what has been done to each plane, towards the sea.
pub fn keep_coast<'a>(
    view: &Overview<'_>,
    as_drawn: &[f32],
    planes: impl Iterator<Item = &'a mut Plane>,
) {
    /// Over this share of the land's height.
    const COAST: f32 = 0.25;

    let sea_level_m = view.regime.sea_level_m;
    if sea_level_m == DRY {
        return;
    }
    let band_m = COAST * max(view.inside(as_drawn).range().high - sea_level_m, 1.0);
    for plane in planes {
        update(plane, [as_drawn], |z, [drawn]| {
            lerp(drawn, z, unit((drawn - sea_level_m) / band_m))
        });
    }
}

/// How far each sample lies below the spill point of its basin. A river drains any that it crosses.
pub fn basin_depths(view: &Overview<'_>, sketch: &[f32], rivers: Option<&Rivers>) -> Plane {
    let whole = view.window.grid.whole();
    let mut inside = view.inside(sketch).into_vec();
    if let Some(rivers) = rivers {
        update(&mut inside, [&rivers.beyond], |z, [beyond]| {
            if beyond < 0.0 { DRY } else { z }
        });
    }
    let routing = Routing {
        sea_level_m: view.regime.sea_level_m,
        wander: 0.0,
        seed: 0,
    };
    let filled = Drainage::of_whole(&Field::new(whole, inside.clone()), routing).filled;

    let depth = Field::new(
        whole,
        zip([&filled, &inside], |[filled, z]| max(filled - z, 0.0)),
    );
    depth.extended(view.window, Edge::Mirror).into_vec()
}
