//! Finding the square of a lattice that a place is in.

use crate::field::Window;
use crate::field::math::{bearing, max, min, split};

/// A distance along one axis of a pattern, in the pattern's own size.
pub trait Coordinate: Copy + Send + Sync {
    /// The square, and how far into it the place is, on a lattice that is shifted by some squares.
    fn square(self, spacing: f32, shift: f32) -> (i32, f32);
}

/// This loses detail far from the origin. Only superseded nodes use it.
impl Coordinate for f32 {
    #[inline(always)]
    fn square(self, spacing: f32, shift: f32) -> (i32, f32) {
        split(min(max(self / spacing, -4e6), 4e6) + shift)
    }
}

impl Coordinate for f64 {
    #[inline(always)]
    fn square(self, spacing: f32, shift: f32) -> (i32, f32) {
        /// Adding this leaves a double's nearest integer in the low bits of the sum.
        const ROUNDER: f64 = 6_755_399_441_055_744.0;

        let place = self * (1.0 / f64::from(spacing)) + f64::from(shift);
        let shifted = (place - 0.5) + ROUNDER;
        (
            shifted.to_bits() as i32,
            (place - (shifted - ROUNDER)) as f32,
        )
    }
}

/// Where a pattern lies on the world.
#[derive(Clone, Copy)]
pub struct Axes {
    pub origin_m: [f64; 2],
    pub direction_deg: f64,
    pub size_m: f64,
}

impl Axes {
    /// The place of each sample in a row, in sizes: along the direction, and to its right.
    pub fn row(&self, window: Window, row: usize) -> [Vec<f64>; 2] {
        let [east, north] = bearing(self.direction_deg).map(|part| part / self.size_m);
        let y = window.north_m(row) - self.origin_m[1];
        [[east, north], [north, -east]].map(|axis| {
            let along =
                |column: usize| (window.east_m(column) - self.origin_m[0]) * axis[0] + y * axis[1];
            (0..window.width).map(along).collect()
        })
    }
}
