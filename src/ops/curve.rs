//! Curves on 0..1. Each continues past its ends, so a peak just outside the surveyed range is not
//! cut flat.

use super::choice;
use crate::field::math::{log2, pow, unit};

choice! {
    pub enum Shape { Bias = "bias", Gain = "gain", Plateau = "plateau" }
}

#[inline(always)]
fn bias(amount: f32, t: f32) -> f32 {
    pow(t, -log2(amount))
}

impl Shape {
    /// An `amount` of 0.5 changes nothing.
    #[inline(always)]
    pub fn at(self, amount: f32, t: f32) -> f32 {
        let inside = unit(t);
        let shaped = match self {
            Self::Bias => bias(amount, inside),
            _ if inside < 0.5 => bias(1.0 - amount, 2.0 * inside) / 2.0,
            Self::Gain => 1.0 - bias(1.0 - amount, 2.0 - 2.0 * inside) / 2.0,
            Self::Plateau => 1.0 - bias(amount, 2.0 - 2.0 * inside) / 2.0,
        };
        shaped + (t - inside)
    }
}

/// A monotone cubic through drawn points: between two of them it never overshoots.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// Each point's x, y and slope.
    knots: Vec<[f32; 3]>,
}

impl Curve {
    /// From at least two points, left to right.
    pub fn new(points: Vec<[f32; 2]>) -> Self {
        let width = |index: usize| (points[index + 1][0] - points[index][0]).max(1e-6);
        let secant = |index: usize| (points[index + 1][1] - points[index][1]) / width(index);
        let last = points.len() - 1;
        // Fritsch and Butland's weighted harmonic mean.
        let slope = |index: usize| match index {
            0 => secant(0),
            _ if index == last => secant(last - 1),
            _ if secant(index - 1) * secant(index) <= 0.0 => 0.0,
            _ => {
                let left = 2.0 * width(index) + width(index - 1);
                let right = width(index) + 2.0 * width(index - 1);
                (left + right) / (left / secant(index - 1) + right / secant(index))
            }
        };
        Self {
            knots: (0..=last)
                .map(|index| [points[index][0], points[index][1], slope(index)])
                .collect(),
        }
    }

    pub fn at(&self, x: f32) -> f32 {
        let after = self.knots.partition_point(|knot| knot[0] <= x);
        let [x0, y0, slope0] = self.knots[after.saturating_sub(1)];
        let [x1, y1, slope1] = self.knots[after.min(self.knots.len() - 1)];
        if after == 0 || after == self.knots.len() {
            // A curve drawn to the very end carries on; one that stops short stays level.
            return if x0 == 0.0 || x0 == 1.0 {
                y0 + slope0.clamp(-4.0, 4.0) * (x - x0)
            } else {
                y0
            };
        }
        let width = x1 - x0;
        let rise = y1 - y0;
        let t = (x - x0) / width;
        let start = slope0 * width - rise;
        let end = slope1 * width - rise;
        y0 + t * (rise + (1.0 - t) * (start * (1.0 - t) - end * t))
    }
}

/// Steps of height 1 whose risers take the last `1 - flatness` of each step. Whole numbers stay
/// where they are.
#[inline(always)]
pub fn stair(value: f32, flatness: f32) -> f32 {
    let (whole, part) = crate::field::math::split(value.clamp(-4e6, 4e6));
    let riser = crate::field::math::smoothstep(0.9 * flatness, 1.0, part);
    whole as f32 + crate::field::math::lerp(part, riser, (1.8 * flatness).min(0.92))
}
