//! Layer weights by height, slope and mask, and the colour they mix to.

use super::bedding::bedding;
use super::ground::Ground;
use crate::field::Field;
use crate::field::math::{band, exp2, max, reseed, unit};
use crate::field::simd::vectorized;
use crate::ops::material::Material;
use crate::ops::{noise, slope};

/// Where a layer lies. It is whole within each band and fades to nothing over the band's fade.
#[derive(Clone, Debug)]
pub struct Rule {
    pub height_m: [f32; 2],
    pub height_fade_m: f32,
    pub slope_deg: [f32; 2],
    pub slope_fade_deg: f32,
    pub coverage: f32,
    pub mask: Option<Field>,
}

/// Noise on the borders between layers.
#[derive(Clone, Copy, Debug)]
pub struct Fraying {
    pub amount: f32,
    pub size_m: f64,
    pub seed: u32,
}

/// Later layers cover earlier ones. `height` has one cell of margin.
pub fn weights(height: &Field, rules: &[Rule], fraying: Fraying) -> Vec<Field> {
    let slope = slope::degrees(height);
    let window = slope.window();
    let height = height.crop(window);
    let noises = [0, 1].map(|index| {
        noise::rough(
            window,
            fraying.size_m,
            10,
            0.45,
            reseed(fraying.seed, index),
        )
    });
    let (width, whole) = (window.width, Field::constant(window, 1.0));
    Field::planes(window, rules.len(), &|row, outs| {
        let (height, slope) = (&height.row(row)[..width], &slope.row(row)[..width]);
        let mut uncovered = vec![1.0; width];
        for (index, (rule, out)) in rules.iter().zip(outs.iter_mut()).enumerate().rev() {
            let (noise, mask) = (
                &noises[index % 2].row(row)[..width],
                &rule.mask.as_ref().unwrap_or(&whole).row(row)[..width],
            );
            let (out, uncovered) = (&mut out[..width], &mut uncovered[..width]);
            vectorized!(for at in 0..width {
                let fray = fraying.amount * noise[at];
                let by_height = band(
                    height[at] + 2.0 * fray * rule.height_fade_m,
                    rule.height_m,
                    rule.height_fade_m,
                );
                let by_slope = band(
                    slope[at] + 1.5 * fray * rule.slope_fade_deg,
                    rule.slope_deg,
                    rule.slope_fade_deg,
                );
                let by_mask = unit(mask[at] + 4.0 * fray * mask[at] * (1.0 - mask[at]));
                out[at] = uncovered[at] * rule.coverage * by_height * by_slope * by_mask;
                uncovered[at] -= out[at];
            });
        }
        // The layers that are present share what none covers; where none is, the first stands in.
        for (index, out) in outs.iter_mut().enumerate() {
            let fallback = if index == 0 { 1.0 } else { 0.0 };
            vectorized!(for (out, &uncovered) in out.iter_mut().zip(&uncovered) {
                let covered = max(1.0 - uncovered, 0.02);
                *out = unit((*out + fallback * (covered - (1.0 - uncovered))) / covered);
            });
        }
    })
}

/// The weighted sum of the tiled materials, each mottled by `variation` so that no slope is one
/// flat colour.
pub fn color(
    height: &Field,
    weights: &[Field],
    materials: &[Material],
    grounds: &[Ground],
    variation: f32,
    size_m: f64,
    seed: u32,
) -> [Field; 3] {
    let window = height.window();
    let mottle = noise::rough(window, 4.0 * size_m, 13, 0.2, reseed(seed, 2));
    let beds = Field::zip(
        [height, &mottle],
        #[inline(always)]
        |[z, mottle]| {
            let level = z / size_m as f32 + 0.05 * mottle;
            0.6 * mottle + 0.9 * bedding(5.0 * level, seed) + 0.6 * bedding(17.0 * level, !seed)
        },
    );
    let textures: Vec<_> = materials
        .iter()
        .map(|material| material.baked(window.grid.spacing_m()))
        .collect();
    Field::several(window, |row, outs: &mut [&mut [f32]; 3]| {
        let mut detail = [(); 3].map(|()| vec![1.0; window.width]);
        for (((material, ground), weights), texture) in
            materials.iter().zip(grounds).zip(weights).zip(&textures)
        {
            let (weights, pattern) = (
                weights.row(row),
                if *ground == Ground::Rock {
                    beds.row(row)
                } else {
                    mottle.row(row)
                },
            );
            match texture {
                Some((texture, mip)) => {
                    for column in (0..window.width).filter(|&column| weights[column] > 0.0) {
                        let tiles = [window.east_m(column), -window.north_m(row)]
                            .map(|metres| metres / f64::from(material.tile_m));
                        detail
                            .iter_mut()
                            .zip(texture.sample(*mip, tiles))
                            .for_each(|(detail, texel)| detail[column] = texel);
                    }
                }
                None => detail.iter_mut().for_each(|detail| detail.fill(1.0)),
            }
            for (channel, (out, detail)) in outs.iter_mut().zip(&detail).enumerate() {
                let (mean, swing) = (
                    material.color.0[channel],
                    1.4 * variation * ground.variation()[channel],
                );
                vectorized!(for ((out, &weight), (&pattern, &detail)) in
                    out.iter_mut().zip(weights).zip(pattern.iter().zip(detail))
                {
                    *out += weight * unit(mean * detail * exp2(swing * pattern));
                });
            }
        }
    })
}
