//! The shades of beds of rock.

use crate::field::math::{fraction, lerp, max, min, scramble, smoothstep, split};

/// Noise within ±0.5 along one axis, for layers in rock.
#[inline(always)]
pub fn bedding(level: f32, seed: u32) -> f32 {
    let (bed, within) = split(min(max(level, -4e6), 4e6));
    let shade = |bed: i32| fraction(scramble(seed.wrapping_add(bed as u32))) - 0.5;
    lerp(shade(bed), shade(bed + 1), smoothstep(0.0, 1.0, within))
}
