//! Ground materials: a mean colour, and a tiling texture of detail around it.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::color::{Rgb, luminance};
use super::maps::{Maps, USUAL_ROUGHNESS};
use crate::field::math::{lerp, split};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Material {
    pub color: Rgb,
    pub source: Source,
    /// The ground that one repeat of the texture covers.
    pub tile_m: f32,
    pub surface: Surface,
}

/// What the 3D view adds to a material, on a close look.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Surface {
    Bare,
    /// Blades and flowers.
    Grass,
    /// Those, and low shrubs.
    Heath,
    /// Loose stones.
    Stones,
    /// Ledges and blocks.
    Rock,
    /// The colour map shows the crowns of trees, and the material is the floor beneath them.
    Canopy,
}

#[derive(Clone, Debug)]
pub enum Source {
    /// On a fine grid, the splat's colour already shows it.
    Baked(Arc<dyn TextureSource>),
    Generated(Arc<dyn MapSource>),
    /// A user's images.
    Own(Arc<Maps>),
}

/// Images that are made only if they are wanted.
pub trait MapSource: std::fmt::Debug + Send + Sync {
    fn maps(&self) -> Arc<Maps>;
}

/// An image, or a texture that is generated only if it is wanted.
pub trait TextureSource: std::fmt::Debug + Send + Sync {
    fn texture(&self) -> Arc<Texture>;
}

impl TextureSource for Arc<Texture> {
    fn texture(&self) -> Arc<Texture> {
        self.clone()
    }
}

impl Source {
    pub fn maps(&self) -> Arc<Maps> {
        match self {
            Self::Baked(source) => source.texture().maps(),
            Self::Generated(source) => source.maps(),
            Self::Own(maps) => maps.clone(),
        }
    }
}

impl Material {
    pub fn maps(&self) -> Arc<Maps> {
        self.source.maps()
    }

    /// The texture that a splat's colour shows on a grid of this spacing, if any, and the mipmap
    /// whose texels are as large as its cells.
    pub fn baked(&self, spacing_m: f64) -> Option<(Arc<Texture>, usize)> {
        let Source::Baked(source) = &self.source else {
            return None;
        };
        let mip = libm::log2(spacing_m / f64::from(self.tile_m) * TEXTURE_SIDE as f64)
            .ceil()
            .max(0.0) as usize;
        (mip + 1 < TEXTURE_SIDE.ilog2() as usize).then(|| (source.texture(), mip))
    }
}

/// Red, green and blue as multiples of the material's mean colour, and a bump height from 0 to 1.
pub type Texel = [f32; 4];

pub const TEXTURE_SIDE: usize = 512;

/// A square, tiling image and its mipmaps.
pub struct Texture {
    pub mips: Vec<Vec<Texel>>,
    maps: OnceLock<Arc<Maps>>,
}

impl std::fmt::Debug for Texture {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Texture")
    }
}

impl Texture {
    /// From [`TEXTURE_SIDE`] squared texels in linear light. Also returns their mean colour.
    pub fn new(mut texels: Vec<Texel>) -> (Self, Rgb) {
        let mean = [0, 1, 2].map(|channel| {
            (texels
                .iter()
                .map(|texel| f64::from(texel[channel]))
                .sum::<f64>()
                / texels.len() as f64) as f32
        });
        texels
            .iter_mut()
            .for_each(|texel| (0..3).for_each(|channel| texel[channel] /= mean[channel].max(1e-4)));
        let halve = |above: &Vec<Texel>| {
            let side = above.len().isqrt() / 2;
            let mean = |index: usize| {
                let first = 4 * side * (index / side) + 2 * (index % side);
                [0, 1, 2, 3].map(|channel| {
                    [0, 1, 2 * side, 2 * side + 1]
                        .iter()
                        .map(|step| above[first + step][channel])
                        .sum::<f32>()
                        / 4.0
                })
            };
            (side > 0).then(|| (0..side * side).map(mean).collect())
        };
        let mips = std::iter::successors(Some(texels), halve).collect();
        (Self::of_mips(mips), Rgb(mean))
    }

    pub(super) fn of_mips(mips: Vec<Vec<Texel>>) -> Self {
        Self {
            mips,
            maps: OnceLock::new(),
        }
    }

    /// From a user's image, whose brightness also serves as its bumps.
    pub fn from_image(pixels: impl Iterator<Item = [f32; 3]>) -> (Self, Rgb) {
        Self::new(
            pixels
                .map(|rgb| [rgb[0], rgb[1], rgb[2], luminance(rgb).max(0.0).sqrt()])
                .collect(),
        )
    }

    fn maps(&self) -> Arc<Maps> {
        /// The range of a bump against the width of the tile.
        const DEPTH: f32 = 0.06;

        let make = || {
            let texels: Vec<Texel> = self.mips[0]
                .iter()
                .map(|&[red, green, blue, bump]| [red, green, blue, DEPTH * bump])
                .collect();
            Arc::new(Maps::generated(&texels, USUAL_ROUGHNESS))
        };
        self.maps.get_or_init(make).clone()
    }

    /// Bilinear, at a position in tiles.
    pub fn sample(&self, mip: usize, tiles: [f64; 2]) -> [f32; 3] {
        let side = TEXTURE_SIDE >> mip;
        let [(x, across), (y, down)] =
            tiles.map(|tiles| split(((tiles - (tiles as i64) as f64) * side as f64 - 0.5) as f32));
        let texel = |x: i32, y: i32| {
            self.mips[mip][(y as usize & (side - 1)) * side + (x as usize & (side - 1))]
        };
        let [a, b, c, d] = [
            texel(x, y),
            texel(x + 1, y),
            texel(x, y + 1),
            texel(x + 1, y + 1),
        ];
        [0, 1, 2].map(|channel| {
            lerp(
                lerp(a[channel], b[channel], across),
                lerp(c[channel], d[channel], across),
                down,
            )
        })
    }
}
