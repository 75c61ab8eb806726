//! Mountains, ranges, islands and volcanoes.

use super::Site;
use super::skeleton::Skeleton;
use crate::field::Field;
use crate::field::math::{
    exp, length, lerp, max, pow, random, reseed, smooth_max, smooth_min, smoothstep,
};
use crate::nodes::v1::bedding::bedding;
use crate::ops::noise::solid::Positions;

/// Ribs that run down from a summit and fork as they go: 0 on a rib, and about 1 in the deepest
/// gullies.
fn gullies(site: &Site, [x, y]: [&Field; 2], first_count: f32) -> Field {
    let cell = (site.window.grid.spacing_m() / site.size_m) as f32;
    Field::from_rows(site.window, |row, out| {
        let radii: Vec<f32> = x
            .row(row)
            .iter()
            .zip(y.row(row))
            .map(|(&x, &y)| max(length(x, y), 1e-6))
            .collect();
        let around = Positions::collect((0..out.len()).map(|at| {
            [
                x.row(row)[at] / radii[at],
                y.row(row)[at] / radii[at],
                radii[at].min(4.0),
            ]
        }));
        for octave in 0..6 {
            let count = first_count * (1 << octave) as f32;
            let noise = around.octave([count, count, 0.55 * count], reseed(site.seed, 50 + octave));
            for ((out, noise), &radius) in out.iter_mut().zip(noise).zip(&radii) {
                // Near the summit there is no room for the finer ribs.
                let room = smoothstep(0.0, 0.08 + 0.07 * octave as f32, radius);
                let depth = lerp(
                    0.17,
                    noise.abs(),
                    smoothstep(1.0, 2.0, radius / count / cell),
                );
                *out += 1.5 * room * depth * pow(0.55, octave as f32);
            }
        }
    })
}

/// Ridges that fall from a summit of 1 to a foot about 1 away.
fn massif(site: &Site, ruggedness: f32) -> Skeleton {
    let spur_slope = lerp(0.9, 0.33, ruggedness);
    let (mut skeleton, count) = (
        Skeleton::new(1.0 / spur_slope, spur_slope),
        5 + (2.0 * random(site.seed, 0)) as u32,
    );
    for index in 0..count {
        let heading = std::f32::consts::TAU
            * (random(site.seed, 1)
                + (index as f32 + 0.6 * random(site.seed, 2 + index)) / count as f32);
        skeleton.add_spur([0.0, 0.0, 1.0], heading, 0, reseed(site.seed, 20 + index));
    }
    skeleton
}

/// Flares a skeleton's straight flanks into a foot that meets the plain, and roughens them.
#[inline(always)]
fn weathered(rise: f32, roughness: f32, pointedness: f32) -> f32 {
    let rise = smooth_max(
        rise + 0.011 * roughness * smoothstep(-0.3, 0.4, rise),
        0.0,
        0.3,
    );
    pow(rise, 1.1 + pointedness)
}

pub fn mountain(site: &Site, ruggedness: f32, pointedness: f32) -> [Field; 2] {
    let [x, y] = site.wobbled(0.3, 0.035);
    let rise = massif(site, ruggedness).field([&x, &y], -0.3);
    Field::zip_into([&rise, &site.noise(0.07, 7, 0.95, 1)], |[rise, rough]| {
        [
            weathered(rise, rough, pointedness),
            smoothstep(-0.2, 0.15, rise),
        ]
    })
}

/// The site's size is half the range's width, and `half_length` is in sizes.
pub fn range(site: &Site, half_length: f32, ruggedness: f32) -> [Field; 2] {
    let ([along, across], spur_slope) = (site.wobbled(0.35, 0.04), lerp(0.9, 0.33, ruggedness));
    let (mut skeleton, half_length) = (
        Skeleton::new(0.92 / spur_slope, spur_slope),
        half_length.clamp(0.3, 12.0),
    );
    let count = (half_length / 0.075) as u32;
    let knot = |index: u32| {
        let at = half_length * (2.0 * index as f32 / count as f32 - 1.0);
        let summits = 0.88
            + ruggedness
                * (0.35 * bedding(at / 0.33, site.seed) + 0.12 * (random(site.seed, index) - 0.5));
        [
            at,
            0.45 * bedding(at / 1.1, !site.seed) + 0.2 * bedding(at / 0.3, reseed(site.seed, 1)),
            summits * smooth_min(half_length - at.abs() + 0.1, 1.0, 0.3),
        ]
    };
    skeleton.add_crest(&(0..=count).map(knot).collect::<Vec<_>>(), 0, 2, site.seed);
    let rise = skeleton.field([&along, &across], -0.3);
    Field::zip_into([&rise, &site.noise(0.09, 7, 0.95, 1)], |[rise, rough]| {
        [
            1.05 * weathered(rise, rough, 0.15),
            smoothstep(-0.2, 0.15, rise),
        ]
    })
}

/// The shore is at 0, and the sea floor at `-depth`.
pub fn island(site: &Site, depth: f32, coast: f32, ruggedness: f32) -> [Field; 2] {
    let [x, y] = site.wobbled(0.9, 0.22 * coast);
    let (rise, bays, rough) = (
        massif(site, ruggedness).field([&x, &y], -0.6),
        site.noise(0.55, 9, 1.1, 1),
        site.noise(0.07, 7, 0.95, 2),
    );
    Field::zip_into(
        [&x, &y, &rise, &bays, &rough],
        |[x, y, rise, bay, rough]| {
            // Ridges run out into headlands, with bays between them.
            let radius = length(x, y);
            let inland = lerp(1.0 - radius, rise + 0.16, 0.6 * coast)
                + 0.4 * coast * bay * smoothstep(1.7, 1.0, radius);
            let land =
                0.09 * inland + 0.91 * weathered(rise, rough, 0.35) * smoothstep(0.0, 0.3, inland);
            [
                if inland > 0.0 {
                    land
                } else {
                    depth * (exp(1.6 * inland - 5.0 * inland * inland) - 1.0)
                },
                smoothstep(-0.01, 0.01, inland),
            ]
        },
    )
}

/// `crater` is its radius in sizes, and `crater_depth` in heights. The mask is of the crater.
pub fn volcano(site: &Site, crater: f32, crater_depth: f32, gullying: f32) -> [Field; 2] {
    let [x, y] = site.wobbled(0.45, 0.035);
    let (gullies, lumps) = (gullies(site, [&x, &y], 3.5), site.noise(0.22, 9, 0.9, 1));
    Field::zip_into([&x, &y, &gullies, &lumps], |[x, y, gully, lump]| {
        let radius = length(x, y) * (1.0 + 0.06 * lump);
        let down = (radius - crater) / (1.0 - crater);
        // Cones steepen towards the top, nearly exponentially.
        let flank = (exp(-2.3 * down) - 0.07) / 0.93 * smoothstep(1.25, 0.6, down);
        let flank = max(flank, 0.0)
            * (1.0 - gullying * 0.42 * max(0.75 - gully, 0.0) * smoothstep(-0.1, 0.5, down))
            + 0.015 * lump * smoothstep(1.3, 0.7, down);
        let inside = radius / max(crater, 1e-4);
        let bowl = 1.0 - crater_depth * (1.0 - smooth_max((inside - 0.3) / 0.7, 0.0, 0.5))
            + 0.02 * (lump + gully - 0.4);
        [
            if down < 0.25 {
                smooth_min(
                    flank,
                    max(bowl, flank * smoothstep(0.0, 0.2, down) + 0.02),
                    0.012,
                )
            } else {
                flank
            },
            smoothstep(1.1, 0.9, inside),
        ]
    })
}
