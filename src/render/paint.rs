//! A land's colours and layers, as one image for the shaders.

use super::image::{Image, Texel, padded_layers};
use crate::eval::Land;
use crate::field::math::{lerp, unit};
use crate::field::resample::Axis;
use crate::field::{Field, Window};
use crate::ops::material::Surface;
use crate::ops::relief::CLAY;

/// A field on `own`, which covers the same ground with as many samples or fewer.
pub fn fitted(field: &Field, own: Window) -> Field {
    let window = field.window();
    if [own.width, own.height] == [window.width, window.height] {
        return field.placed(own);
    }
    let axis = |axis: usize| Axis {
        offset: window.first()[axis].into(),
        step: f64::from(window.last()[axis] - window.first()[axis]) / f64::from(own.last()[axis]),
    };
    field.resampled_along(own, [axis(0), axis(1)])
}

/// On the window of `canopy`, which is how much of the ground is under trees.
pub fn paint(land: &Land, canopy: &Field) -> Image {
    /// What a wood looks like from afar, and how well it hides the ground.
    const FOLIAGE: [f32; 3] = [0.032, 0.05, 0.026];
    const HIDING: f32 = 0.6;

    let own = canopy.window();
    let fit = |field: &Field| fitted(field, own);
    let even = |value: f32| Field::constant(own, value);
    let (weights, materials) = land.splat.as_ref().map_or((Vec::new(), &[][..]), |splat| {
        (
            splat.weights.iter().map(fit).collect(),
            &splat.materials[..],
        )
    });
    let color = untextured_color(land).map_or(CLAY.map(even), |color| color.each_ref().map(fit));
    let light = land.relief.light.as_ref().map_or(even(1.0), fit);

    let nothing = even(0.0);
    let share_of = |surfaces: &[Surface]| {
        let mut sum = nothing.clone();
        for (weight, material) in weights.iter().zip(materials) {
            if surfaces.contains(&material.surface) {
                sum = Field::zip([&sum, weight], |[sum, weight]| sum + weight);
            }
        }
        sum
    };

    // A biome has painted its woods already.
    let painted = share_of(&[Surface::Canopy]);
    let unpainted = f32::from(
        !materials
            .iter()
            .any(|material| material.surface == Surface::Canopy),
    );
    let [red, green, blue] = [0, 1, 2].map(|channel| {
        Field::zip([&color[channel], canopy], |[light, canopy]| {
            lerp(unit(light), FOLIAGE[channel], HIDING * unpainted * canopy).sqrt()
        })
    });
    let surfaces = [
        share_of(&[Surface::Grass, Surface::Heath]),
        share_of(&[Surface::Stones]),
        share_of(&[Surface::Rock]),
        Field::zip([&painted, canopy], |[painted, canopy]| {
            painted + unpainted * canopy
        }),
    ];

    let mut layers = vec![[red, green, blue, light], surfaces];
    for first in (0..padded_layers(2 + weights.len().div_ceil(4)) - 2).map(|layer| 4 * layer) {
        layers.push(std::array::from_fn(|index| {
            weights.get(first + index).unwrap_or(&nothing).clone()
        }));
    }
    Image::new(&layers, Texel::FourBytes, true)
}

/// On a fine grid a splat's colour already shows its textures, which the shader would lay on a
/// second time.
fn untextured_color(land: &Land) -> Option<[Field; 3]> {
    let color = land.relief.color.as_ref()?;
    let window = color[0].window();
    let Some(splat) = land.splat.as_ref().filter(|_| land.colored_by_splat) else {
        return Some(color.clone());
    };
    let textures: Vec<_> = splat
        .materials
        .iter()
        .map(|material| material.baked(window.grid.spacing_m()))
        .collect();
    if textures.iter().all(Option::is_none) {
        return Some(color.clone());
    }
    Some(Field::several(window, |row, outs: &mut [&mut [f32]; 3]| {
        for column in 0..window.width {
            let mut plain = [1e-6; 3];
            let mut textured = [1e-6; 3];
            for ((material, weights), texture) in splat
                .materials
                .iter()
                .zip(&splat.weights)
                .zip(&textures)
                .filter(|((_, weights), _)| weights.at(column, row) > 0.0)
            {
                let tiles = [window.east_m(column), -window.north_m(row)]
                    .map(|metres| metres / f64::from(material.tile_m));
                let detail = texture
                    .as_ref()
                    .map_or([1.0; 3], |(texture, mip)| texture.sample(*mip, tiles));
                for channel in 0..3 {
                    plain[channel] += weights.at(column, row) * material.color.0[channel];
                    textured[channel] +=
                        weights.at(column, row) * material.color.0[channel] * detail[channel];
                }
            }
            for channel in 0..3 {
                outs[channel][column] =
                    color[channel].at(column, row) * plain[channel] / textured[channel]
            }
        }
    }))
}
