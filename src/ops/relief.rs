//! Land seen from above, in colour: for previews, thumbnails and the 2D view.

use serde::{Deserialize, Serialize};

use super::color::{Gradient, Rgb, mix, to_srgb_byte};
use super::slope;
use crate::field::math::{exp, max, smoothstep};
use crate::field::{Field, Range};

/// From the north-west, 45° up, as on maps.
const MAP_SUN: [f32; 3] = [-0.5, 0.5, std::f32::consts::FRAC_1_SQRT_2];
pub const CLAY: [f32; 3] = [0.52, 0.48, 0.43];

/// Whatever is known of a piece of land. All but the height are optional.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Relief {
    pub height: Field,
    pub color: Option<[Field; 3]>,
    pub light: Option<Field>,
    pub water: Option<Field>,
}

/// Shading of a height that has one cell of margin; level ground is about 0.6.
pub fn hillshade(height: &Field) -> Field {
    slope::facing(height, MAP_SUN).map(|facing| 0.05 + 0.95 * facing * facing.sqrt())
}

impl Relief {
    /// In linear light. The height has one cell of margin, which the result lacks.
    pub fn picture(&self) -> [Field; 3] {
        let window = self.height.window().shrunk(1);
        let light = self
            .light
            .as_ref()
            .map_or_else(|| hillshade(&self.height), |light| light.crop(window));
        let [red, green, blue] = self
            .color
            .as_ref()
            .map_or(CLAY.map(|value| Field::constant(window, value)), |color| {
                color.each_ref().map(|plane| plane.crop(window))
            });
        let height = self.height.crop(window);
        let gain = if self.color.is_some() { 1.7 } else { 1.35 };
        let water = self
            .water
            .as_ref()
            .map_or(height.clone(), |water| water.crop(window));
        Field::zip_into(
            [&red, &green, &blue, &light, &height, &water],
            |[red, green, blue, light, z, level]| {
                let depth_m = max(level - z, 0.0);
                let sea = mix(
                    [0.012, 0.05, 0.11],
                    [0.06, 0.19, 0.24],
                    exp(-depth_m / 25.0),
                );
                mix(
                    [red, green, blue].map(|value| value * light * gain),
                    sea,
                    smoothstep(0.0, 1.0, depth_m),
                )
            },
        )
    }
}

/// The colours of an atlas, by height over a range.
pub fn tinted(height: &Field, range: Range) -> [Field; 3] {
    let stops = [
        (0.0, [58, 104, 66]),
        (0.25, [128, 148, 84]),
        (0.5, [196, 178, 118]),
        (0.75, [150, 116, 88]),
        (1.0, [236, 234, 232]),
    ];
    let gradient = Gradient(
        stops
            .map(|(at, color)| (at, Rgb::from_bytes(color)))
            .to_vec(),
    );
    Field::zip_into([height], |[z]| {
        gradient.at(range.fraction(z)).map(|light| 0.8 * light)
    })
}

/// Linear colour as sRGB bytes with an opaque alpha.
pub fn to_rgba(color: &[Field; 3]) -> Vec<u8> {
    use rayon::prelude::*;
    let window = color[0].window();
    let mut pixels = vec![[0; 4]; window.count()];
    pixels
        .par_chunks_mut(window.width)
        .with_min_len(32)
        .enumerate()
        .for_each(|(row, pixels)| {
            let [red, green, blue] = color.each_ref().map(|plane| plane.row(row));
            for (at, pixel) in pixels.iter_mut().enumerate() {
                *pixel = [
                    to_srgb_byte(red[at]),
                    to_srgb_byte(green[at]),
                    to_srgb_byte(blue[at]),
                    u8::MAX,
                ];
            }
        });
    pixels.into_flattened()
}
