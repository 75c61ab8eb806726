//! A fractal's settings, and its octaves.

use super::{Basis, CellDistance, Fade};
use crate::field::math::{random, reseed, smoothstep};
use crate::ops::choice;

choice! {
    pub enum Style {
        Fbm = "fbm",
        Billow = "billow",
        Ridged = "ridged",
        Hetero = "hetero",
        Hybrid = "hybrid",
        Multiplicative = "multiplicative",
        Quilez = "quilez",
        Swiss = "swiss",
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Fractal {
    pub basis: Basis,
    pub style: Style,
    pub fade: Fade,
    pub cell_distance: CellDistance,
    /// The first octave's lattice spacing.
    pub feature_m: f64,
    pub octaves: u32,
    pub lacunarity: f64,
    pub hurst: f64,
    pub offset: f32,
    /// Of the first octave.
    pub amplitude: f32,
    /// How far the domain is pushed about, in first-octave cells.
    pub distortion: f32,
    /// How many times longer features are along `direction_deg`.
    pub stretch: f64,
    pub direction_deg: f64,
    /// The point of the world where the noise has its own origin.
    pub origin_m: [f64; 2],
    pub seed: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Octave {
    /// Lattice cells a metre.
    pub frequency: f64,
    /// In cells, so that no two lattices coincide.
    pub shift: [f64; 2],
    pub amplitude: f32,
    /// 1 where the grid holds this octave, falling to 0 where it would alias.
    pub presence: f32,
    pub seed: u32,
}

impl Fractal {
    /// Perlin fBm.
    pub fn new(feature_m: f64, octaves: u32, seed: u32) -> Self {
        Self {
            basis: Basis::Perlin,
            style: Style::Fbm,
            fade: Fade::Quintic,
            cell_distance: CellDistance::Nearest,
            feature_m,
            octaves,
            lacunarity: 2.0,
            hurst: 1.0,
            offset: 0.7,
            amplitude: 1.0,
            distortion: 0.0,
            stretch: 1.0,
            direction_deg: 0.0,
            origin_m: [0.0; 2],
            seed,
        }
    }

    /// The octaves as a grid of the given spacing sees them.
    pub fn octaves_at(&self, spacing_m: f64) -> Vec<Octave> {
        let octave = |index: u32| {
            let scale = libm::pow(self.lacunarity, f64::from(index));
            let seed = reseed(self.seed, index);
            Octave {
                frequency: scale / self.feature_m,
                shift: [0, 1].map(|axis| f64::from(random(seed, axis))),
                amplitude: self.amplitude * libm::pow(scale, -self.hurst) as f32,
                presence: smoothstep(1.0, 2.0, (self.feature_m / scale / spacing_m) as f32),
                seed,
            }
        };
        (0..self.octaves).map(octave).collect()
    }
}
