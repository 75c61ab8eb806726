//! Canyons and mesas: flat-lying beds that weather into cliffs above slopes of their own debris.

use super::Site;
use crate::field::Field;
use crate::field::math::{lerp, max, min, pow, smooth_min, smoothstep, unit};
use crate::ops::curve::stair;
use crate::ops::splat::bedding;

/// A wall from 0 at its foot to 1 at its rim, in `tiers` uneven cliffs that each stand on a slope.
#[inline(always)]
fn wall(inward: f32, tiers: f32, seed: u32) -> f32 {
    let t = unit(inward);
    let tier = tiers * t + 2.0 * t * (1.0 - t) * bedding(1.3 * tiers * t, seed);
    lerp(tier, stair(tier, 0.86), 0.55) / tiers
}

/// From 1 on the plateau to 0 on the floor. The site's size is half the canyon's width.
pub fn canyon(site: &Site, winding: f32, branches: f32, tiers: f32) -> [Field; 2] {
    let ([along, across], alcoves, plain) =
        (site.wobbled(2.2, 0.5 * winding), site.noise(0.35, 9, 0.9, 1), site.noise(2.0, 9, 0.9, 2));
    let sides = site.crests(1.9, 1.15, 3);
    Field::zip_into([&along, &across, &sides, &alcoves, &plain], |[along, across, side, alcove, plain]| {
        let bend = |length: f32, seed: u32| bedding(along / length, seed);
        let from_river = (across + winding * (1.8 * bend(1.5, site.seed) + 0.7 * bend(0.55, !site.seed))).abs();
        // Side canyons follow the crests of the noise, and shallow out away from the river.
        let from_side = 0.12 + 0.24 * from_river / max(branches, 0.02) + 1.25 * max(0.95 - side, 0.0);
        let out = smooth_min(from_river, from_side, 0.15);
        let height =
            wall(pow(max(out - 0.05 + 0.09 * alcove * min(3.0 * out, 1.0), 0.0) / 0.95, 1.1), tiers, site.seed);
        [height + 0.02 * plain * smoothstep(0.7, 1.4, out) + 0.03 * min(from_river, 0.3), smoothstep(1.05, 0.9, out)]
    })
}

/// The site's size is about the distance between mesas. The mask is of their tops.
pub fn mesas(site: &Site, coverage: f32, tiers: f32) -> [Field; 2] {
    let (land, flutes, plain) = (site.noise(1.0, 4, 0.95, 1), site.noise(0.07, 7, 0.8, 2), site.noise(0.8, 10, 0.9, 3));
    let gullies = site.crests(0.16, 1.0, 4);
    Field::zip_into([&land, &flutes, &plain, &gullies], |[land, flute, plain, gully]| {
        let inward = land - 1.1 * (0.5 - coverage);
        let apron = unit(1.0 + (inward + 0.035 * (gully - 0.5)) / 0.3);
        let cliff = wall((inward + 0.03 * flute) / (0.03 * tiers * tiers), tiers, site.seed);
        [
            0.42 * pow(apron, 2.6) + 0.55 * cliff + 0.03 * plain + 0.03 * smoothstep(0.0, 0.4, inward),
            smoothstep(0.8, 1.0, cliff),
        ]
    })
}
