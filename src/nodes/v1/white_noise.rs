//! Independent random values, by inverting each distribution.

use crate::field::math::{random, reseed};

#[derive(Clone, Copy, Debug)]
pub enum Distribution {
    Uniform {
        low: f32,
        high: f32,
    },
    Gaussian {
        mean: f32,
        deviation: f32,
    },
    /// The sum of `order` exponential values; of order 1, the exponential distribution itself.
    Erlang {
        mean: f32,
        order: u32,
    },
    /// With density (2/b)(z − start)·exp(−(z − start)²/b), where b is `scale` squared.
    Rayleigh {
        start: f32,
        scale: f32,
    },
    /// `low` and `high` with their own probabilities, and otherwise half way between.
    SaltAndPepper {
        low: f32,
        high: f32,
        pepper: f32,
        salt: f32,
    },
}

impl Distribution {
    pub fn draw(self, seed: u32) -> f32 {
        let exponential = |index: u32| -libm::logf(1.0 - random(reseed(seed, 1), index));
        let even = random(seed, 0);
        match self {
            Self::Uniform { low, high } => low + (high - low) * even,
            Self::Gaussian { mean, deviation } => {
                mean + deviation
                    * (2.0 * exponential(0)).sqrt()
                    * libm::cosf(std::f32::consts::TAU * even)
            }
            Self::Erlang { mean, order } => {
                mean / order as f32 * (0..order).map(exponential).sum::<f32>()
            }
            Self::Rayleigh { start, scale } => start + scale * exponential(0).sqrt(),
            Self::SaltAndPepper { low, pepper, .. } if even < pepper => low,
            Self::SaltAndPepper { high, salt, .. } if even >= 1.0 - salt => high,
            Self::SaltAndPepper { low, high, .. } => 0.5 * (low + high),
        }
    }
}
