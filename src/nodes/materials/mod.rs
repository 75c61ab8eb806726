//! The materials that `splat` and `biome` lay, and their generated textures.

mod canvas;
mod patterns;

use std::sync::{Arc, OnceLock};

use crate::ops::color::Rgb;
use crate::ops::maps::Maps;
use crate::ops::material::{MapSource, Material, Source, Surface};
use crate::ops::{Choice, choice};

choice! {
    pub enum Ground {
        Grass = "grass",
        DryGrass = "dry_grass",
        Moss = "moss",
        Heath = "heath",
        ForestFloor = "forest_floor",
        Soil = "soil",
        Mud = "mud",
        Sand = "sand",
        Gravel = "gravel",
        Scree = "scree",
        Rock = "rock",
        Sandstone = "sandstone",
        Lava = "lava",
        Ash = "ash",
        Snow = "snow",
        Ice = "ice",
    }
}

struct Recipe {
    pattern: fn() -> Vec<canvas::Texel>,
    color: u32,
    tile_m: f32,
    roughness: f32,
    surface: Surface,
    stature: f32,
}

impl Ground {
    fn recipe(self) -> Recipe {
        let recipe = |pattern, color, tile_m, roughness, surface, stature| Recipe {
            pattern,
            color,
            tile_m,
            roughness,
            surface,
            stature,
        };
        match self {
            Self::Grass => recipe(patterns::grass, 0x5a6839, 4.0, 0.85, Surface::Grass, -0.4),
            Self::DryGrass => recipe(patterns::dry_grass, 0x8d8258, 4.0, 0.9, Surface::Grass, 0.4),
            Self::Moss => recipe(patterns::moss, 0x5d6a34, 3.0, 0.95, Surface::Bare, -0.6),
            Self::Heath => recipe(patterns::heath, 0x55543a, 5.0, 0.9, Surface::Heath, 0.4),
            Self::ForestFloor => recipe(
                patterns::forest_floor,
                0x4f4631,
                4.0,
                0.9,
                Surface::Bare,
                -0.4,
            ),
            Self::Soil => recipe(patterns::soil, 0x6f5d47, 4.0, 0.92, Surface::Bare, -0.4),
            Self::Mud => recipe(patterns::mud, 0x8f7f69, 4.0, 0.8, Surface::Bare, -1.0),
            Self::Sand => recipe(patterns::sand, 0xc2a87f, 4.0, 0.88, Surface::Bare, -0.7),
            Self::Gravel => recipe(patterns::gravel, 0x948e82, 4.0, 0.75, Surface::Stones, -1.0),
            Self::Scree => recipe(patterns::scree, 0x87827a, 8.0, 0.88, Surface::Stones, -0.6),
            Self::Rock => recipe(patterns::rock, 0x6f6b65, 14.0, 0.82, Surface::Rock, 1.0),
            Self::Sandstone => recipe(
                patterns::sandstone,
                0xa57a58,
                18.0,
                0.88,
                Surface::Rock,
                1.0,
            ),
            Self::Lava => recipe(patterns::lava, 0x3b3735, 8.0, 0.9, Surface::Stones, 0.5),
            Self::Ash => recipe(patterns::ash, 0x57524d, 5.0, 0.95, Surface::Bare, -0.5),
            Self::Snow => recipe(patterns::snow, 0xe9edf2, 10.0, 0.55, Surface::Bare, -1.0),
            Self::Ice => recipe(patterns::ice, 0xb4cbd6, 30.0, 0.25, Surface::Bare, -0.8),
        }
    }

    /// From -1 for what lies in the hollows, to 1 for what stands out of its neighbours.
    pub fn stature(self) -> f32 {
        self.recipe().stature
    }

    pub fn material(self) -> Material {
        let recipe = self.recipe();
        Material {
            color: Rgb::hex_code(recipe.color),
            source: Source::Generated(Arc::new(self)),
            tile_m: recipe.tile_m,
            surface: recipe.surface,
        }
    }
}

impl MapSource for Ground {
    /// Generated on first use.
    fn maps(&self) -> Arc<Maps> {
        static MADE: [OnceLock<Arc<Maps>>; Ground::ALL.len()] = [const { OnceLock::new() }; _];
        let make = || {
            let recipe = self.recipe();
            Arc::new(Maps::generated(&(recipe.pattern)(), recipe.roughness))
        };
        MADE[*self as usize].get_or_init(make).clone()
    }
}
