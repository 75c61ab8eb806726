//! Pushes the planes of a block about.

use super::plane::Plane;
use crate::field::Window;
use crate::field::math::{lerp, split};
use crate::field::resample::cubic_weights;

/// Where each sample of a block is taken from, when the land is pushed about.
pub struct Warp {
    width: usize,
    /// The sample to the north-west of each place, and how far past it the place is.
    places: Vec<(u32, [f32; 2])>,
}

impl Warp {
    /// The pushes are in cells, east and south.
    pub fn new(window: Window, pushes: [&[f32]; 2]) -> Self {
        let limits = [window.width, window.height].map(|count| count as i32 - 3);
        let mut places = Vec::with_capacity(window.count());
        for row in 0..window.height {
            for column in 0..window.width {
                let at = row * window.width + column;
                let (east, across) = split(pushes[0][at]);
                let (south, down) = split(pushes[1][at]);
                let x = (column as i32 + east).clamp(1, limits[0]);
                let y = (row as i32 + south).clamp(1, limits[1]);
                places.push(((y * window.width as i32 + x) as u32, [across, down]));
            }
        }
        Self {
            width: window.width,
            places,
        }
    }

    pub fn apply(&self, plane: &[f32]) -> Plane {
        let sample = |&(at, [across, down]): &(u32, [f32; 2])| {
            let square = &plane[at as usize..][..self.width + 2];
            let north = lerp(square[0], square[1], across);
            lerp(
                north,
                lerp(square[self.width], square[self.width + 1], across),
                down,
            )
        };
        self.places.iter().map(sample).collect()
    }

    /// As [`Self::apply`], but without the blur, which would streak a height along the grid.
    pub fn apply_cubic(&self, plane: &[f32]) -> Plane {
        let width = self.width;
        let sample = |&(at, [across, down]): &(u32, [f32; 2])| {
            let square = &plane[at as usize - width - 1..][..3 * width + 4];
            let mut columns = [0.0; 4];
            for (row, weight) in cubic_weights(down).into_iter().enumerate() {
                for (column, sum) in columns.iter_mut().enumerate() {
                    *sum += weight * square[row * width + column];
                }
            }
            let [a, b, c, d] = cubic_weights(across);
            (a * columns[0] + b * columns[1]) + (c * columns[2] + d * columns[3])
        };
        self.places.iter().map(sample).collect()
    }

    /// The column and row, within the block, that a sample is taken from.
    pub fn origin(&self, at: usize) -> [f32; 2] {
        let (corner, [across, down]) = self.places[at];
        let corner = corner as usize;
        [
            (corner % self.width) as f32 + across,
            (corner / self.width) as f32 + down,
        ]
    }
}
