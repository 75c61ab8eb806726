//! What finding the way of a road and grading it share.

use std::cmp::Ordering;

use crate::field::Field;

/// A junction is level to this far beyond where the roadways overlap.
pub const APRON_M: f64 = 3.0;
/// The steepest that the ground between two stretches may be.
pub const BETWEEN_SLOPE: f64 = 2.0;

#[derive(Clone, Copy)]
pub struct Limits {
    /// Rise over run.
    pub grade: f32,
    pub cut_m: f32,
    pub fill_m: f32,
}

/// The land as a road sees it, over the whole world.
pub struct Land {
    /// The ground, or the height of a bridge over the water.
    pub base: Field,
    /// 1 over water, falling to 0 beside it.
    pub wet: Field,
}

/// A number that can be ordered in a queue.
#[derive(Clone, Copy, PartialEq)]
pub struct Cost(pub f64);

impl Eq for Cost {}

impl Ord for Cost {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Cost {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
