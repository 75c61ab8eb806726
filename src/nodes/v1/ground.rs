//! The six materials of `splat`: their colours and generated textures.

use std::sync::{Arc, LazyLock};

use rayon::prelude::*;

use crate::field::math::{smoothstep, split};
use crate::ops::color::Rgb;
use crate::ops::material::{TEXTURE_SIDE, Texture, TextureSource};
use crate::ops::tiling::Spot;
use crate::ops::{Choice, choice};

choice! {
    pub enum Ground {
        Grass = "grass",
        Rock = "rock",
        Soil = "soil",
        Sand = "sand",
        Scree = "scree",
        Snow = "snow",
    }
}

impl Ground {
    pub fn color(self) -> Rgb {
        Rgb::from_bytes(match self {
            Self::Grass => [0x59, 0x65, 0x38],
            Self::Rock => [0x66, 0x63, 0x60],
            Self::Soil => [0x66, 0x58, 0x44],
            Self::Sand => [0xc4, 0xac, 0x84],
            Self::Scree => [0x85, 0x80, 0x78],
            Self::Snow => [0xee, 0xf1, 0xf5],
        })
    }

    /// How each channel varies across a landscape: grass dries to straw, and rock rusts.
    pub fn variation(self) -> [f32; 3] {
        match self {
            Self::Grass => [0.62, 0.44, 0.42],
            Self::Rock => [0.62, 0.55, 0.48],
            Self::Soil => [0.45, 0.42, 0.4],
            Self::Sand => [0.18, 0.2, 0.24],
            Self::Scree => [0.3, 0.28, 0.25],
            Self::Snow => [0.04, 0.035, 0.02],
        }
    }

    /// A brightness, a shift from cool to warm, and a bump height.
    fn pattern(self, spot: Spot) -> [f32; 3] {
        let (grit, patches) = (
            spot.octaves([128; 2], 3, 0.8, 1),
            spot.octaves([6; 2], 5, 0.75, 10),
        );
        match self {
            Self::Grass => {
                let tufts = spot.warped(24, 0.02).octaves([40; 2], 3, 0.8, 20);
                [
                    1.0 + 0.7 * tufts + 0.6 * grit + 0.25 * patches,
                    0.12 * patches + 0.14 * grit,
                    0.5 + 0.06 * tufts + 0.02 * grit,
                ]
            }
            Self::Rock => {
                let bent = spot.warped(6, 0.05);
                let ([edge, shade, face], [_, chip_shade, chip]) =
                    (bent.stone([5, 8], 3), bent.stone([17, 23], 4));
                let crack =
                    smoothstep(0.07, 0.0, edge) * smoothstep(-0.15, 0.25, spot.noise([9; 2], 5));
                let beds = bent.octaves([2, 24], 3, 0.6, 30);
                let bright = 1.0
                    + 0.22 * shade
                    + 0.16 * chip_shade
                    + 0.4 * patches
                    + 0.25 * beds
                    + 0.25 * grit
                    - 0.5 * crack;
                [
                    bright,
                    0.1 * shade + 0.1 * beds,
                    0.5 + 0.5 * face + 0.17 * chip + 0.25 * patches + 0.1 * beds - 0.1 * crack,
                ]
            }
            Self::Soil => {
                let [edge, shade, _] = spot.stone([44; 2], 6);
                let pebble = smoothstep(0.15, 0.35, edge) * smoothstep(0.28, 0.36, shade);
                [
                    1.0 + 0.4 * patches + 0.4 * grit + 0.5 * pebble,
                    0.1 * patches - 0.15 * pebble,
                    0.45 + 0.22 * patches + 0.04 * grit + 0.08 * pebble,
                ]
            }
            Self::Sand => {
                let ripple = (2.0 * split(22.0 * spot.warped(4, 0.07).0[1]).1 - 1.0).abs() - 0.5;
                [
                    1.0 + 0.06 * ripple + 0.1 * patches + 0.14 * grit,
                    0.03 * patches,
                    0.5 + 0.07 * ripple + 0.06 * patches,
                ]
            }
            Self::Scree => {
                let bent = spot.warped(16, 0.012);
                let (large, small) = (bent.stone([19; 2], 7), bent.stone([53; 2], 8));
                let ([edge, shade, face], size) = if large[1] > 0.12 && large[0] > 0.1 {
                    (large, 0.3)
                } else {
                    (small, 0.12)
                };
                let body = smoothstep(0.0, 0.22, edge);
                [
                    (0.55 + 0.5 * body) * (1.0 + 0.5 * shade + 0.2 * grit + 0.15 * patches),
                    0.06 * shade,
                    0.4 + size * (0.5 * body + 0.6 * face),
                ]
            }
            Self::Snow => {
                let drifts = spot.warped(4, 0.06).octaves([4, 10], 4, 0.5, 50);
                [
                    1.0 + 0.04 * drifts + 0.03 * grit,
                    0.01 * drifts,
                    0.5 + 0.2 * drifts + 0.008 * grit,
                ]
            }
        }
    }
}

impl TextureSource for Ground {
    /// Generated on first use.
    fn texture(&self) -> Arc<Texture> {
        static TEXTURES: LazyLock<Vec<std::sync::OnceLock<Arc<Texture>>>> =
            LazyLock::new(|| Ground::ALL.iter().map(|_| Default::default()).collect());
        let slot = &TEXTURES[*self as usize];
        if let Some(texture) = slot.get() {
            return texture.clone();
        }
        // Made outside the lock: a pool thread that waited there could be the very one that holds
        // it.
        let texel = |index: usize| {
            let [bright, warmth, bump] = self.pattern(Spot(
                [index % TEXTURE_SIDE, index / TEXTURE_SIDE]
                    .map(|at| at as f32 / TEXTURE_SIDE as f32),
            ));
            [
                bright * (1.0 + warmth),
                bright,
                bright * (1.0 - warmth),
                bump,
            ]
            .map(|value| value.max(0.0))
        };
        let texture = Texture::new(
            (0..TEXTURE_SIDE * TEXTURE_SIDE)
                .into_par_iter()
                .map(texel)
                .collect(),
        )
        .0;
        slot.get_or_init(|| Arc::new(texture)).clone()
    }
}
