//! The settings, and what passes from one level to the next.

use serde::{Deserialize, Serialize};

use crate::field::{Field, Range};
use crate::ops::hydrology::network::Network;

#[derive(Clone, Copy, Debug)]
pub struct Erosion {
    pub strength: f32,
    /// About the spacing of the main valleys.
    pub valley_m: f32,
    pub gullies: f32,
    pub sediment: f32,
    pub crags: f32,
    pub softness: f32,
    pub talus_slope: f32,
    pub layering: f32,
    pub layer_m: f32,
    pub sea_level_m: f32,
    pub seed: u32,
}

/// The land on one level.
#[derive(Clone, Debug)]
pub struct LevelState {
    pub height: Field,
    /// The thickness of sediment and scree, in metres.
    pub loose: Field,
    /// The catchment, in cells.
    pub area: Field,
    /// How freshly cut or bare the ground is, from 0 to about 1.
    pub worn: Field,
}

impl LevelState {
    pub fn from_planes([height, loose, area, worn]: [Field; 4]) -> Self {
        Self {
            height,
            loose,
            area,
            worn,
        }
    }

    pub fn into_planes(self) -> [Field; 4] {
        [self.height, self.loose, self.area, self.worn]
    }
}

/// What every level needs to know of the whole world.
#[derive(Serialize, Deserialize)]
pub struct Overview {
    /// The input's typical slope. Measuring everything against it lets the same settings suit any
    /// size of world.
    pub typical_slope: f32,
    pub valley_m: f32,
    pub range: Range,
    pub streams: Network,
}

impl Erosion {
    /// The slope at which hillsides give way: the talus slope in mountains, and in proportion on
    /// land far gentler or steeper, which would otherwise have no ridges or lose its peaks.
    pub(super) fn hillside_slope(&self, typical_slope: f32) -> f32 {
        const MOUNTAIN_SLOPES: [f32; 2] = [0.45, 0.56];
        0.92 * self.talus_slope * typical_slope
            / typical_slope.clamp(MOUNTAIN_SLOPES[0], MOUNTAIN_SLOPES[1])
    }
}
