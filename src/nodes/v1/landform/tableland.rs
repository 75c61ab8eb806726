//! Canyons and mesas: flat-lying beds that weather into cliffs above slopes of their own debris.

use super::Site;
use super::skeleton::Skeleton;
use crate::field::Field;
use crate::field::math::{lerp, max, min, pow, smoothstep, unit};
use crate::nodes::v1::bedding::bedding;
use crate::ops::curve::stair;

/// A wall from 0 at its foot to 1 at its rim, in `tiers` uneven cliffs that each stand on a slope.
#[inline(always)]
fn wall(inward: f32, tiers: f32, seed: u32) -> f32 {
    let t = unit(inward);
    let tier = tiers * t + 2.0 * t * (1.0 - t) * bedding(1.3 * tiers * t, seed);
    lerp(tier, stair(tier, 0.86), 0.55) / tiers
}

/// From 1 on the plateau to 0 on the floor. The site's size is half the canyon's width.
pub fn canyon(site: &Site, winding: f32, branches: f32, tiers: f32) -> [Field; 2] {
    // The skeleton's branches suit a smaller unit than half a canyon, so it is drawn at a scale of
    // its own.
    const SCALE: f32 = 3.2;
    let half_length = ((site.window.grid.extent_m() / site.size_m) as f32 / SCALE).clamp(2.0, 10.0);
    let count = (half_length / 0.05) as i32;
    let knot = |index: i32| {
        let at = 0.05 * index as f32;
        [
            at,
            winding * (0.9 * bedding(at / 0.45, site.seed) + 0.5 * bedding(at / 0.17, !site.seed)),
            unit(2.0 * (half_length - at.abs())),
        ]
    };
    let mut skeleton = Skeleton::new(1.7 * SCALE, lerp(0.62, 0.04, branches));
    skeleton.add_crest(
        &(-count..=count).map(knot).collect::<Vec<_>>(),
        0,
        7,
        site.seed,
    );
    let [along, across] = site
        .wobbled(0.9, 0.08)
        .map(|field| field.map(|sizes| sizes / SCALE));
    let (depth, alcoves, plain) = (
        skeleton.field([&along, &across], -0.4),
        site.noise(0.16, 7, 1.0, 1),
        site.noise(2.0, 9, 1.0, 2),
    );
    Field::zip_into([&depth, &alcoves, &plain], |[depth, alcove, plain]| {
        let out = 1.0 - depth;
        let height = wall(
            pow(
                max(out - 0.05 + 0.02 * alcove * min(3.0 * out, 1.0), 0.0) / 0.95,
                1.1,
            ),
            tiers,
            site.seed,
        );
        [
            0.96 * height + 0.02 * plain * smoothstep(0.7, 1.4, out) + 0.03 * out,
            smoothstep(1.05, 0.9, out),
        ]
    })
}

/// The site's size is about the distance between mesas. The mask is of their tops.
pub fn mesas(site: &Site, coverage: f32, tiers: f32) -> [Field; 2] {
    let (land, flutes, plain) = (
        site.noise(1.0, 4, 0.95, 1),
        site.noise(0.07, 7, 0.8, 2),
        site.noise(0.8, 10, 0.9, 3),
    );
    let gullies = site.crests(0.16, 1.0, 4);
    Field::zip_into(
        [&land, &flutes, &plain, &gullies],
        |[land, flute, plain, gully]| {
            let inward = land - 1.5 * (0.5 - coverage);
            let apron = unit(1.0 + (inward + 0.035 * (gully - 0.5)) / 0.5);
            let cliff = wall(
                (inward + 0.03 * flute) / (0.03 * tiers * tiers),
                tiers,
                site.seed,
            );
            [
                0.42 * pow(apron, 3.2)
                    + 0.55 * cliff
                    + 0.03 * plain
                    + 0.03 * smoothstep(0.0, 0.4, inward),
                smoothstep(0.8, 1.0, cliff),
            ]
        },
    )
}
