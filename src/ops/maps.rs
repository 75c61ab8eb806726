//! The four tiling images of a material, as engines take them.

use image::{GrayImage, ImageBuffer, Luma, RgbImage};

use super::color::{Rgb, luminance, to_linear, to_srgb_byte};
use super::slope::normal;
use crate::field::Range;
use crate::field::math::unit;

pub type HeightImage = ImageBuffer<Luma<u16>, Vec<u16>>;

/// Of ground that is neither wet nor polished.
pub const USUAL_ROUGHNESS: f32 = 0.9;

/// The images need not be of one size.
pub struct Maps {
    /// In sRGB.
    pub color: RgbImage,
    /// In tangent space, with green up.
    pub normal: RgbImage,
    pub roughness: GrayImage,
    pub height: HeightImage,
    /// Of the colour.
    pub mean: Rgb,
}

impl std::fmt::Debug for Maps {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Maps")
    }
}

/// Each sRGB code in linear light.
pub fn linear_codes() -> [f32; 256] {
    std::array::from_fn(|code| to_linear(code as f32 / 255.0))
}

fn byte(share: f32) -> u8 {
    (255.0 * unit(share) + 0.5) as u8
}

impl Maps {
    /// What is missing is made up: the height from the colour's brightness, and the normal from the
    /// height. `depth` is the height's range against the width of the tile.
    pub fn new(
        color: RgbImage,
        normal: Option<RgbImage>,
        roughness: Option<GrayImage>,
        height: Option<HeightImage>,
        depth: f32,
    ) -> Self {
        let linear = linear_codes();
        let mut sums = [0.0; 3];
        for pixel in color.pixels() {
            for (sum, code) in sums.iter_mut().zip(pixel.0) {
                *sum += f64::from(linear[usize::from(code)]);
            }
        }

        let (columns, rows) = color.dimensions();
        let height = height.unwrap_or_else(|| {
            HeightImage::from_fn(columns, rows, |x, y| {
                let light = luminance(color[(x, y)].0.map(|code| linear[usize::from(code)]));
                Luma([(65_535.0 * unit(light).sqrt()) as u16])
            })
        });
        Self {
            normal: normal.unwrap_or_else(|| normals(&height, depth)),
            roughness: roughness.unwrap_or_else(|| {
                GrayImage::from_pixel(columns, rows, Luma([byte(USUAL_ROUGHNESS)]))
            }),
            mean: Rgb(sums.map(|sum| (sum / (f64::from(columns) * f64::from(rows))) as f32)),
            height,
            color,
        }
    }

    /// From a square of texels: red, green and blue against their mean, and a height against the
    /// width of the tile.
    pub fn generated(texels: &[[f32; 4]], roughness: f32) -> Self {
        /// Bright enough for eight bits to be smooth, with room above it.
        const GREY: f32 = 0.25;

        let side = texels.len().isqrt() as u32;
        let texel = |x: u32, y: u32| texels[(y * side + x) as usize];
        let range = Range::of(&texels.iter().map(|texel| texel[3]).collect::<Vec<f32>>());

        let color = RgbImage::from_fn(side, side, |x, y| {
            [0, 1, 2]
                .map(|channel| to_srgb_byte(GREY * texel(x, y)[channel]))
                .into()
        });
        let height = HeightImage::from_fn(side, side, |x, y| {
            Luma([(65_535.0 * range.fraction(texel(x, y)[3])) as u16])
        });
        // What stands out is worn smoother.
        let roughness = GrayImage::from_fn(side, side, |x, y| {
            Luma([byte(
                roughness - 0.15 * (range.fraction(texel(x, y)[3]) - 0.5),
            )])
        });
        Self::new(color, None, Some(roughness), Some(height), range.span())
    }

    /// The colour, scaled so that its mean is `mean`.
    pub fn tinted(&self, mean: Rgb) -> RgbImage {
        let mut color = self.color.clone();
        if mean == self.mean {
            return color;
        }
        let tables = [0, 1, 2].map(|channel| {
            let gain = mean.0[channel] / self.mean.0[channel].max(1e-4);
            linear_codes().map(|light| to_srgb_byte(gain * light))
        });
        for pixel in color.pixels_mut() {
            for (code, table) in pixel.0.iter_mut().zip(&tables) {
                *code = table[usize::from(*code)];
            }
        }
        color
    }

    pub fn bytes(&self) -> usize {
        self.color.len() + self.normal.len() + self.roughness.len() + 2 * self.height.len()
    }
}

/// The same normals with green down, or the reverse.
pub fn green_flipped(mut normal: RgbImage) -> RgbImage {
    for pixel in normal.pixels_mut() {
        pixel[1] = 255 - pixel[1];
    }
    normal
}

fn normals(height: &HeightImage, depth: f32) -> RgbImage {
    let (columns, rows) = height.dimensions();
    let per_code = 0.5 * depth * columns as f32 / 65_535.0;
    let at = |x: u32, y: u32| f32::from(height[(x, y)][0]);
    let next = |index: u32, count: u32| if index + 1 == count { 0 } else { index + 1 };
    let last = |index: u32, count: u32| index.checked_sub(1).unwrap_or(count - 1);
    RgbImage::from_fn(columns, rows, |x, y| {
        let right = at(next(x, columns), y) - at(last(x, columns), y);
        let up = at(x, last(y, rows)) - at(x, next(y, rows));
        normal(per_code * right, per_code * up)
            .map(|part| byte(0.5 + 0.5 * part))
            .into()
    })
}
