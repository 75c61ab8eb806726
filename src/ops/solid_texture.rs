//! Textures defined throughout space, so that any surface looks carved from a block.

use super::color::{Rgb, mix};
use super::noise::solid::Positions;
use crate::field::Field;

pub trait Solid: Sync {
    /// From 0 to 1 at each point: east, north and up, in metres.
    fn pattern(&self, points: &Positions, seed: u32) -> Vec<f32>;
    /// What 0 and 1 look like.
    fn colors(&self) -> [Rgb; 2];
    /// The side of a block that shows the texture well.
    fn sample_size_m(&self) -> f32;

    fn color(&self, pattern: f32) -> [f32; 3] {
        let [from, to] = self.colors();
        mix(from.0, to.0, pattern)
    }

    /// The colour and the pattern on a surface.
    fn on_surface(&self, height: &Field, seed: u32) -> ([Field; 3], Field) {
        let window = height.window();
        let pattern = Field::from_rows(window, |row, out| {
            let place = |(column, &z): (usize, &f32)| {
                [window.east_m(column) as f32, window.north_m(row) as f32, z]
            };
            out.copy_from_slice(&self.pattern(
                &Positions::collect(height.row(row).iter().enumerate().map(place)),
                seed,
            ));
        });
        (
            Field::zip_into([&pattern], |[pattern]| self.color(pattern)),
            pattern,
        )
    }
}
