//! Diamond-square subdivision of an endless lattice that starts at the world's north-west corner.

use crate::field::math::{fraction, hash, reseed};
use crate::field::resample::Axis;
use crate::field::{Field, Grid, Window};

#[derive(Clone, Copy, Debug)]
pub struct DiamondSquare {
    /// The first lattice's spacing.
    pub feature_m: f64,
    pub hurst: f64,
    /// Sixteen-point cubic means in place of four-point ones, which leave creases.
    pub cubic: bool,
    pub seed: u32,
}

/// Coarse samples needed around a rectangle to subdivide it.
const MARGIN: usize = 4;

impl DiamondSquare {
    /// Within about ±0.5 for a Hurst exponent of 1.
    pub fn field(&self, window: Window) -> Field {
        let spacing_m = window.grid.spacing_m();
        if self.feature_m < spacing_m / 2.0 {
            return Field::constant(window, 0.0);
        }
        let depth = libm::log2(0.85 * self.feature_m / spacing_m)
            .ceil()
            .clamp(0.0, 30.0) as u32;
        let lattice_m = self.feature_m / f64::from(1_u32 << depth);
        let axes = window.grid.cell_m().map(|cell_m| Axis {
            offset: 0.0,
            step: cell_m / lattice_m,
        });
        let index = |corner: [i32; 2]| {
            [0, 1].map(|axis| (f64::from(corner[axis]) * axes[axis].step).floor() as i32)
        };
        let lattice = Window::between(
            Grid {
                endless: true,
                ..window.grid
            },
            index(window.first()),
            index(window.last()),
        );
        self.lattice(depth, lattice.grown(3))
            .resampled_along(window, axes)
    }

    /// The random amount at a point of the lattice after `depth` subdivisions.
    fn nudge(&self, depth: u32) -> impl Fn(i32, i32) -> f32 + Sync {
        let (seed, spread) = (
            reseed(self.seed, depth),
            libm::exp2(-self.hurst * f64::from(depth)) as f32,
        );
        move |x, y| spread * (fraction(hash(seed, x, y)) - 0.5)
    }

    /// The points of `window` on the lattice after `depth` subdivisions.
    fn lattice(&self, depth: u32, window: Window) -> Field {
        let nudge = self.nudge(depth);
        if depth == 0 {
            return Field::from_cells(window, |column, row| {
                nudge(window.x + column as i32, window.y + row as i32)
            });
        }
        let halved = Window::between(
            window.grid,
            window.first().map(|at| at >> 1),
            window.last().map(|at| at >> 1),
        );
        let corners = self.lattice(depth - 1, halved.grown(MARGIN));
        let pick = |field: &Field, x: i32, y: i32| {
            field.at(
                ((x >> 1) - field.window().x) as usize,
                ((y >> 1) - field.window().y) as usize,
            )
        };
        let inner = halved.grown(MARGIN / 2);
        let centres = Field::from_cells(inner, |column, row| {
            let (x, y) = (
                2 * (inner.x + column as i32) + 1,
                2 * (inner.y + row as i32) + 1,
            );
            self.mean(|a, b| pick(&corners, x + a, y + b)) + nudge(x, y)
        });
        let known = |x: i32, y: i32| pick(if x & 1 == 0 { &corners } else { &centres }, x, y);
        Field::from_cells(window, |column, row| {
            match (window.x + column as i32, window.y + row as i32) {
                (x, y) if (x ^ y) & 1 == 0 => known(x, y),
                // An edge's neighbours form the same pattern as a centre's, turned by 45°.
                (x, y) => self.mean(|a, b| known(x + (a + b) / 2, y + (a - b) / 2)) + nudge(x, y),
            }
        })
    }

    /// The mean of the points at odd offsets around a new one.
    fn mean(&self, at: impl Fn(i32, i32) -> f32) -> f32 {
        let line = |value: &dyn Fn(i32) -> f32| match self.cubic {
            true => (9.0 * (value(-1) + value(1)) - (value(-3) + value(3))) / 16.0,
            false => (value(-1) + value(1)) / 2.0,
        };
        line(&|b| line(&|a| at(a, b)))
    }
}
