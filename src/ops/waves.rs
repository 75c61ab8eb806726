//! The shapes of regular waves.

use super::choice;
use crate::field::math::{min, smoothstep};

choice! {
    pub enum Waveform { Sine = "sine", Triangle = "triangle", Saw = "saw", Square = "square" }
}

impl Waveform {
    /// From 0 to 1, at `t` of the way from one trough to the next.
    pub fn at(self, t: f32) -> f32 {
        let triangle = 1.0 - (2.0 * t - 1.0).abs();
        match self {
            Self::Sine => 0.5 - 0.5 * libm::cosf(std::f32::consts::TAU * t),
            Self::Triangle => triangle,
            Self::Saw => min(t / 0.9, (1.0 - t) / 0.1),
            Self::Square => smoothstep(0.4, 0.6, triangle),
        }
    }
}
