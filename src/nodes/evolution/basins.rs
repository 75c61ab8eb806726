//! Basins for a sketch that has too few. Its broad hollows are filled, and its high ground is gathered
//! into ranges that rise steeply from the fill.

use super::overview::Overview;
use super::plains;
use super::plane::{Plane, update, zip};
use crate::field::math::{lerp, max, min, smoothstep};

/// The blur that tells range from basin, as a share of what is kept, and the share of the narrower
/// forms that count too. Those bend the fronts, and leave hills standing in the fill.
const GATHERING: f32 = 2.5;
const NARROW_SHARE: f32 = 0.3;
/// A front rises by this share of the sketch's relief, and the range behind it keeps the second.
const FRONT: f32 = 0.14;
const CREST: f32 = 0.7;
/// The lowest of its passes, likewise.
const LEAST: f32 = 0.1;
/// A front is this wide, as a share of what is kept.
const FRONT_WIDTH: f32 = 0.7;
/// The fans reach about this far, likewise.
const FAN_REACH: f32 = 2.0;
/// The fill tilts by this share of the land's broadest slope.
const TILT: f32 = 0.2;

/// Ground is rugged where it stands this far above the fill, as a share of the sketch's relief.
const FOOT: f32 = 0.05;

pub struct Basins {
    /// How far the ranges that were raised stand above the fill.
    pub ranges_m: Plane,
    /// Above 1 in rugged land, and below it on a plain.
    pub ruggedness: Plane,
}

/// A sketch that has basins enough is left as it is.
pub fn open(view: &Overview<'_>, sketch: &mut [f32]) -> Basins {
    let regime = view.regime;
    let mut ruggedness = plains::ruggedness(view, sketch);
    let need = match regime.basin_share {
        0.0 => 0.0,
        share => smoothstep(1.0, 1.3, view.quantile(&ruggedness, 0.8 * share)),
    };
    if need == 0.0 {
        return Basins {
            ranges_m: vec![0.0; sketch.len()],
            ruggedness,
        };
    }

    let broad = view.blur(sketch, GATHERING);
    let gathered = zip([&broad, &*sketch], |[broad, z]| {
        lerp(broad, z, NARROW_SHARE)
    });
    let level_m = view.quantile(&gathered, regime.basin_share);
    let is_range = zip([&gathered], |[z]| f32::from(z > level_m));

    let relief_m = view.inside(sketch).range().span();
    let planes = [&view.blur(&is_range, FRONT_WIDTH)[..], &*sketch, &gathered];
    let ranges_m = zip(planes, |[inside, z, gathered]| {
        let height_m = FRONT * relief_m + CREST * (z - level_m) + (gathered - level_m);
        need * smoothstep(0.35, 1.0, inside) * max(height_m, LEAST * relief_m)
    });

    // Fans are steepest at the front, where they are a little gentler than they may be.
    let fan_m = min(
        2.5 * FAN_REACH * view.kept_m * regime.apron_slope * view.gentleness(),
        0.5 * relief_m,
    );
    let planes = [
        &view.blur(&is_range, FAN_REACH)[..],
        &view.blur(&broad, 2.0 * GATHERING),
        &ranges_m,
    ];
    update(sketch, planes, |z, [near, broad, range_m]| {
        let fill = lerp(level_m, broad, TILT) + fan_m * (near - 1.0);
        lerp(z, fill, need) + range_m
    });
    update(&mut ruggedness, [&ranges_m], |drawn, [range_m]| {
        lerp(drawn, range_m / (FOOT * relief_m), need)
    });
    Basins {
        ranges_m,
        ruggedness,
    }
}
