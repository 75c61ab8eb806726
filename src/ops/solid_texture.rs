//! Textures defined throughout space, so that any surface looks carved from a block.

use super::charts::{self, Chart, Place};
use super::color::{Rgb, mix};
use super::noise::solid::Positions;
use crate::field::{Field, Window};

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
            let line = Window {
                y: window.y + row as i32,
                height: 1,
                ..window
            };
            let spots = charts::spots(line);
            let band_m = charts::band_m(window.grid, self.sample_size_m().into());
            let mut totals = vec![0.0; out.len()];

            for chart in Chart::covering(line, None) {
                let places: Vec<Place> = spots
                    .iter()
                    .map(|spot| chart.place(&window.grid, spot))
                    .collect();
                let points = (places.iter().zip(height.row(row)))
                    .map(|(place, &z)| [place.position_m[0] as f32, place.position_m[1] as f32, z]);
                let values = self.pattern(&Positions::collect(points), seed);
                for (at, (place, value)) in places.iter().zip(values).enumerate() {
                    let weight = charts::weight(place.depth_m, band_m);
                    out[at] += weight * value;
                    totals[at] += weight;
                }
            }
            for (out, total) in out.iter_mut().zip(totals) {
                *out /= total;
            }
        });
        (
            Field::zip_into([&pattern], |[pattern]| self.color(pattern)),
            pattern,
        )
    }
}
