//! Dunes: a long windward back, a sharp crest and a short slip face.

use super::Site;
use crate::field::Field;
use crate::field::math::{lerp, max, min, smooth_max, smoothstep, split};

/// One dune for each whole step of `phase`, from 0 to 1.
#[inline(always)]
fn profile(phase: f32) -> f32 {
    const CREST: f32 = 0.74;
    let t = split(min(max(phase, -4e6), 4e6)).1;
    let (back, face) = (t / CREST, (1.0 - t) / (1.0 - CREST));
    min(
        back * back * (2.2 - 1.2 * back),
        face * smoothstep(-0.35, 0.35, face),
    )
}

/// The site's size is the distance between crests, and its direction where the wind blows to. The
/// mask is of the sand.
pub fn dunes(site: &Site, sinuosity: f32, coverage: f32) -> [Field; 2] {
    let [along, across] = site.coordinates();
    let [bends, other_bends, small_bends] =
        [(2.4, 1), (2.0, 2), (0.7, 3)].map(|(size, index)| site.noise(size, 3, 1.25, index));
    let (swap, supply) = (site.noise(2.2, 2, 1.0, 4), site.noise(6.0, 3, 1.0, 5));
    let sharpness = smoothstep(
        2.0,
        5.0,
        (0.27 * site.size_m / site.window.grid.spacing_m()) as f32,
    );
    Field::zip_into(
        [
            &along,
            &across,
            &bends,
            &other_bends,
            &small_bends,
            &swap,
            &supply,
        ],
        #[inline(always)]
        |[along, across, bend, other_bend, small_bend, swap, supply]| {
            // Two trains of dunes take turns to be the taller, so crests fork and die out.
            let first = profile(along + 0.1 * across + sinuosity * 1.5 * bend)
                * lerp(0.25, 1.0, smoothstep(-0.5, 0.4, swap));
            let second = profile(0.85 * along - 0.3 * across + sinuosity * 1.4 * other_bend)
                * lerp(0.2, 0.9, smoothstep(0.4, -0.5, swap));
            let large = smooth_max(first, second, 0.03);
            let small = lerp(
                0.4,
                profile(3.4 * along + 1.3 * across + sinuosity * 1.7 * small_bend),
                sharpness,
            );
            let sand = (large + 0.13 * small * (1.0 - large) * (1.0 - large))
                * (0.85 + 0.3 * supply)
                - 0.8 * (1.0 - coverage) * (1.0 - supply);
            [smooth_max(sand, 0.0, 0.08), smoothstep(-0.03, 0.06, sand)]
        },
    )
}
