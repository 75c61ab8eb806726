//! A Voronoi pattern over a jittered grid.

use super::choice;
use super::lattice::Coordinate;
use crate::field::math::{fraction, hash, length, min, scramble, smoothstep, unit};
use crate::field::simd::vectorized;
use crate::field::{Field, Window};

choice! {
    pub enum Profile { Cones = "cones", Domes = "domes", Plates = "plates", Steps = "steps" }
}

pub struct Cells {
    pub size_m: f32,
    pub profile: Profile,
    pub height_m: f32,
    pub jitter: f32,
    pub border_width_m: f32,
    pub seed: u32,
}

impl Cells {
    /// The height, each cell's random value, and a mask of the borders. `places` gives each row's
    /// coordinates, in sizes.
    pub fn draw<C: Coordinate>(
        &self,
        window: Window,
        places: impl Fn(usize) -> [Vec<C>; 2] + Sync,
    ) -> [Field; 3] {
        let cell_m = window.grid.spacing_m() as f32;
        let half_m = self.border_width_m / 2.0;
        let faintness = min(self.border_width_m / cell_m, 1.0);

        Field::several(
            window,
            |row, [heights, values, borders]: &mut [&mut [f32]; 3]| {
                let [x, y] = places(row);
                vectorized!(for at in 0..heights.len() {
                    let [nearest, border, value] =
                        self.measure(x[at].square(1.0, 0.0), y[at].square(1.0, 0.0));
                    heights[at] = match self.profile {
                        Profile::Cones => self.height_m * unit(1.0 - nearest),
                        Profile::Domes => self.height_m * unit(1.0 - nearest * nearest),
                        Profile::Plates => {
                            self.height_m * smoothstep(-0.25, 0.25, border) * 2.0 - self.height_m
                        }
                        Profile::Steps => self.height_m * value,
                    };
                    values[at] = value;
                    borders[at] = unit(0.5 + (half_m - border * self.size_m) / cell_m) * faintness;
                });
            },
        )
    }

    /// In sizes: the distance to the cell's centre and to its border. Then its random value.
    #[inline(always)]
    fn measure(&self, (column, u): (i32, f32), (row, v): (i32, f32)) -> [f32; 3] {
        let centres: [(f32, f32, u32); 9] = std::array::from_fn(|index| {
            let (across, down) = (index as i32 % 3 - 1, index as i32 / 3 - 1);
            let bits = hash(
                self.seed,
                column.wrapping_add(across),
                row.wrapping_add(down),
            );
            let place = |step: i32, draw: u32| {
                step as f32 + 0.5 + 0.8 * self.jitter * (fraction(draw) - 0.5)
            };
            (place(across, bits) - u, place(down, bits << 12) - v, bits)
        });
        let square = |centre: &(f32, f32, u32)| centre.0 * centre.0 + centre.1 * centre.1;
        let mut own = centres[0];
        for centre in centres {
            if square(&centre) < square(&own) {
                own = centre;
            }
        }

        let to_bisector = |other: &(f32, f32, u32)| match length(other.0 - own.0, other.1 - own.1) {
            0.0 => f32::MAX,
            apart => (square(other) - square(&own)) / (2.0 * apart),
        };
        [
            square(&own).sqrt(),
            centres.iter().map(to_bisector).fold(f32::MAX, min),
            fraction(scramble(own.2)),
        ]
    }
}
