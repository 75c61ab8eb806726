//! Worlds whose edges meet.

use std::f64::consts::{PI, TAU};

use serde::{Deserialize, Serialize};

/// Which of the world's edges are one line. The last column or row is then the first again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Wrap {
    #[default]
    None,
    EastWest,
    Both,
    /// Equirectangular: east meets west, the width is the equator, and the first and last rows are
    /// each one point.
    Sphere,
}

impl Wrap {
    pub const ALL: [Self; 4] = [Self::None, Self::EastWest, Self::Both, Self::Sphere];

    /// As a graph file has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::EastWest => "east_west",
            Self::Both => "both",
            Self::Sphere => "sphere",
        }
    }

    /// Whether the world repeats along an axis: 0 is east-west, and 1 north-south.
    pub fn repeats(self, axis: usize) -> bool {
        match self {
            Self::None => false,
            Self::EastWest | Self::Sphere => axis == 0,
            Self::Both => true,
        }
    }
}

/// The longitude and latitude, in radians, of a position on a sphere's map.
pub fn angles(size_m: [f64; 2], [east_m, north_m]: [f64; 2]) -> [f64; 2] {
    [TAU * east_m / size_m[0], PI * north_m / size_m[1]]
}
