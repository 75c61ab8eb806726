//! Mountains, ranges, islands and volcanoes.

use super::Site;
use crate::field::Field;
use crate::field::math::{exp, length, lerp, max, pow, reseed, smooth_max, smooth_min, smoothstep, unit};
use crate::ops::noise::solid::Points;

/// Ribs that run down from a summit and fork as they go: 0 on a rib, and about 1 in the deepest gullies.
fn gullies(site: &Site, [x, y]: [&Field; 2], first_count: f32) -> Field {
    let cell = (site.window.grid.spacing_m() / site.size_m) as f32;
    Field::from_rows(site.window, |row, out| {
        let radii: Vec<f32> = x.row(row).iter().zip(y.row(row)).map(|(&x, &y)| max(length(x, y), 1e-6)).collect();
        let around = Points::collect(
            (0..out.len()).map(|at| [x.row(row)[at] / radii[at], y.row(row)[at] / radii[at], radii[at].min(4.0)]),
        );
        for octave in 0..6 {
            let count = first_count * (1 << octave) as f32;
            let noise = around.octave([count, count, 0.55 * count], reseed(site.seed, 50 + octave));
            for ((out, noise), &radius) in out.iter_mut().zip(noise).zip(&radii) {
                // Near the summit there is no room for the finer ribs.
                let room = smoothstep(0.0, 0.08 + 0.07 * octave as f32, radius);
                let depth = lerp(0.17, noise.abs(), smoothstep(1.0, 2.0, radius / count / cell));
                *out += 1.5 * room * depth * pow(0.55, octave as f32);
            }
        }
    })
}

pub fn mountain(site: &Site, ruggedness: f32, steepness: f32) -> [Field; 2] {
    let [x, y] = site.wobbled(0.7, 0.16);
    let (gullies, crests) = (gullies(site, [&x, &y], 0.9), site.crests(0.75, 1.0, 1));
    Field::zip_into([&x, &y, &gullies, &crests], |[x, y, gully, crest]| {
        let radius = length(x, y);
        // A gully is the same slope, reached sooner.
        let rise = unit(1.0 - radius * (0.85 + 1.1 * ruggedness * gully));
        let rough = 1.0 - ruggedness * 0.75 * (1.0 - crest) * smoothstep(0.0, 0.45, radius);
        let foothills = 0.1 * ruggedness * crest * smoothstep(1.25, 0.6, radius) * smoothstep(0.0, 0.5, radius);
        [pow(rise, 1.0 + steepness) * rough + foothills, smoothstep(1.15, 0.75, radius)]
    })
}

/// The site's size is half the range's width, and `half_length` is in sizes.
pub fn range(site: &Site, half_length: f32, ruggedness: f32) -> [Field; 2] {
    let [along, across] = site.wobbled(1.6, 0.4);
    let (crests, summits) = (site.crests(0.95, 0.95, 1), site.noise(1.1, 2, 1.0, 2));
    Field::zip_into([&along, &across, &crests, &summits], |[along, across, crest, summit]| {
        let off_spine = length(max(along.abs() - max(half_length - 1.0, 0.0), 0.0), across);
        let bulk = 0.55 * smoothstep(1.15, 0.0, off_spine) + 0.45 * pow(unit(1.0 - off_spine), 1.5);
        [bulk * lerp(1.0, 0.25 + 0.85 * crest, ruggedness) * (0.92 + 0.2 * summit), smoothstep(1.15, 0.8, off_spine)]
    })
}

/// The shore is at 0, and the sea floor at `-depth`.
pub fn island(site: &Site, depth: f32, coast: f32, ruggedness: f32) -> [Field; 2] {
    let [x, y] = site.wobbled(1.1, 0.3 * coast);
    let (bays, crests) = (site.noise(0.6, 11, 0.85, 1), site.crests(0.7, 1.0, 2));
    Field::zip_into([&x, &y, &bays, &crests], |[x, y, bay, crest]| {
        let radius = length(x, y);
        let inland = 1.0 - radius + 0.45 * coast * bay * smoothstep(1.7, 1.0, radius);
        let land = 0.1 * inland + 0.95 * pow(max(inland, 0.0), 1.35) * lerp(1.0, 0.3 + 0.9 * crest, ruggedness);
        [
            if inland > 0.0 { land } else { depth * (exp(2.2 * inland - 4.0 * inland * inland) - 1.0) },
            smoothstep(-0.01, 0.01, inland),
        ]
    })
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
        let flank = max(flank, 0.0) * (1.0 - gullying * 0.42 * max(0.75 - gully, 0.0) * smoothstep(-0.1, 0.5, down))
            + 0.015 * lump * smoothstep(1.3, 0.7, down);
        let inside = radius / max(crater, 1e-4);
        let bowl =
            1.0 - crater_depth * (1.0 - smooth_max((inside - 0.3) / 0.7, 0.0, 0.5)) + 0.02 * (lump + gully - 0.4);
        [
            if down < 0.25 {
                smooth_min(flank, max(bowl, flank * smoothstep(0.0, 0.2, down) + 0.02), 0.012)
            } else {
                flank
            },
            smoothstep(1.1, 0.9, inside),
        ]
    })
}
