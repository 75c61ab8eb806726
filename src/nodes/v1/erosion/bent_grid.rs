//! A gently swirled copy of the grid.
//!
//! Streams lock onto a grid's eight directions. On a swirled grid those directions turn from place
//! to place, so once the land is laid back no valley is ruler-straight.

use crate::field::{Field, Grid, Window};
use crate::ops::{noise, slope};

/// Columns and rows between a sample's place in the world and on the bent grid. Both vary slowly,
/// so they are kept coarse.
pub struct BentGrid {
    to_bent: [Field; 2],
    to_world: [Field; 2],
}

impl BentGrid {
    pub fn new(world: Grid, seed: u32) -> Self {
        const SWIRL: f64 = 0.03;
        let (window, size_m) = (world.level(128).whole().grown(10), 0.16 * world.extent_m());
        // The curl of a smooth field turns the land without squeezing it.
        let potential = noise::rough(window.grown(1), size_m, 2, 2.3, seed);
        let cells = (SWIRL * size_m * size_m / window.grid.spacing_m()) as f32;
        let to_bent = slope::from_gradient(&potential, |east, north| [cells * north, cells * east]);
        let inverse = |column: usize, row: usize| {
            let target = [
                f64::from(window.x + column as i32),
                f64::from(window.y + row as i32),
            ];
            let improve = |shift: [f32; 2], _| {
                [0, 1].map(|axis| {
                    -to_bent[axis].bilinear([
                        target[0] + f64::from(shift[0]),
                        target[1] + f64::from(shift[1]),
                    ])
                })
            };
            (0..4).fold([0.0; 2], improve)
        };
        let to_world = Field::costly(window, |row, [across, down]: &mut [&mut [f32]; 2]| {
            for column in 0..window.width {
                [across[column], down[column]] = inverse(column, row);
            }
        });
        Self { to_bent, to_world }
    }

    /// A field of the world, on the bent grid.
    pub fn bend(&self, field: &Field) -> Field {
        shifted(field, &self.to_world)
    }

    /// A field of the bent grid, in the world.
    pub fn lay_back(&self, field: &Field) -> Field {
        shifted(field, &self.to_bent)
    }
}

fn shifted(field: &Field, shifts: &[Field; 2]) -> Field {
    let window = field.window();
    let scale = (window.grid.cells() / shifts[0].window().grid.cells()) as f32;
    displaced(
        field,
        window,
        1.0,
        &shifts
            .each_ref()
            .map(|shift| shift.map(|cells| cells * scale).resampled(window)),
    )
}

/// Reads `field` at `scale` times each sample's column and row, plus its shifts.
pub fn displaced(field: &Field, window: Window, scale: f64, shifts: &[Field; 2]) -> Field {
    Field::from_cells(window, |column, row| {
        let at = [window.x + column as i32, window.y + row as i32];
        let place =
            |axis: usize| f64::from(at[axis]) * scale + f64::from(shifts[axis].at(column, row));
        field.bicubic([place(0), place(1)])
    })
}
