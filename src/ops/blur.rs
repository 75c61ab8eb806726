//! Separable blurs. A wide one runs on a coarser level, so its cost does not grow with its width.

use crate::field::simd::vectorized;
use crate::field::{Edge, Field, Grid, Window, Wrap};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Blur {
    Gaussian {
        sigma_m: f64,
    },
    /// The response of `y = k·y' + (1 − k)·x` run in all four directions, with `k = exp(−cell /
    /// distance)`. It is summed directly, since a running filter would depend on where the window
    /// starts.
    Exponential {
        distance_m: f64,
    },
}

impl Blur {
    /// How far the kernel reaches, and the most cells it may span.
    fn reach(self) -> (f64, u32) {
        match self {
            Self::Gaussian { sigma_m } => (3.0 * sigma_m, 40),
            Self::Exponential { distance_m } => (7.0 * distance_m, 96),
        }
    }

    fn working_grid(self, grid: Grid) -> Grid {
        grid.within_reach(self.reach().0, self.reach().1)
    }

    /// The weights from the centre outwards.
    fn weights(self, cell_m: f64) -> Vec<f32> {
        let (reach_m, limit) = self.reach();
        let weight = |step: u32| match (self, f64::from(step) * cell_m) {
            (_, 0.0) => 1.0,
            (Self::Gaussian { sigma_m }, offset_m) => {
                libm::exp(-0.5 * (offset_m / sigma_m) * (offset_m / sigma_m))
            }
            (Self::Exponential { distance_m }, offset_m) => libm::exp(-offset_m / distance_m),
        };
        let weights: Vec<f64> = (0..=((reach_m / cell_m).ceil() as u32).min(limit))
            .map(weight)
            .collect();
        let total = 2.0 * weights.iter().sum::<f64>() - 1.0;
        weights
            .iter()
            .map(|weight| (weight / total) as f32)
            .collect()
    }

    /// The window that [`Self::apply`] reads to fill `window`.
    pub fn source(self, window: Window) -> Window {
        let grid = self.working_grid(window.grid);
        window
            .source_on(grid)
            .grown_by(grid.cell_m().map(|cell_m| self.weights(cell_m).len() - 1))
    }

    pub fn apply(self, source: &Field, window: Window) -> Field {
        let grid = self.working_grid(window.grid);
        let [across, down] = grid.cell_m().map(|cell_m| self.weights(cell_m));
        convolve(&source.crop(self.source(window)), &across, &down).resampled(window)
    }
}

/// Applies symmetric weights, given from the centre outwards. The result is smaller by their reach.
pub fn convolve(source: &Field, across: &[f32], down: &[f32]) -> Field {
    let whole = source.window();
    let columns = across.len() - 1;
    let rows = down.len() - 1;
    let window = Window::between(
        whole.grid,
        [whole.x + columns as i32, whole.y + rows as i32],
        [
            whole.last()[0] - columns as i32,
            whole.last()[1] - rows as i32,
        ],
    );
    Field::from_rows(window, |row, out| {
        let mut line = vec![0.0; whole.width];
        weigh(&mut line, down, |step| {
            source.row((row + rows).wrapping_add_signed(step))
        });
        weigh(out, across, |step| {
            &line[columns.wrapping_add_signed(step)..]
        });
    })
}

/// Sums differences from the centre, which keeps level ground exactly level.
fn weigh<'a>(out: &mut [f32], weights: &[f32], line: impl Fn(isize) -> &'a [f32]) {
    let centre = line(0);
    for (step, &weight) in weights.iter().enumerate().skip(1) {
        let before = line(-(step as isize));
        let after = line(step as isize);
        vectorized!(for ((out, &centre), (&before, &after)) in
            out.iter_mut().zip(centre).zip(before.iter().zip(after))
        {
            *out += weight * ((before - centre) + (after - centre));
        });
    }
    out.iter_mut()
        .zip(centre)
        .for_each(|(out, &centre)| *out += centre);
}

/// A Gaussian blur of a field that needs no window but its own, mirrored at its border
/// unless it covers a world that wraps.
pub fn alone(field: &Field, sigma_cells: f64) -> Field {
    let window = field.window();
    let grid = Grid::new(
        [window.width, window.height].map(|count| (count - 1) as f64),
        [window.width as u32, window.height as u32],
    );
    let is_world = window == window.grid.whole();
    let grid = grid.wrapping(if is_world {
        window.grid.wrap
    } else {
        Wrap::None
    });
    let blur = Blur::Gaussian {
        sigma_m: sigma_cells,
    };
    // These blurs only guide other work, so a level with a few samples to a sigma is enough.
    let coarse = grid.within_reach(sigma_cells, 4).whole();
    let (fine, reduce) = (grid.whole(), |field: &Field, to: Window| {
        field
            .extended(to.source_on(field.window().grid), Edge::Mirror)
            .resampled(to)
    });
    let reduced = reduce(&field.placed(fine), coarse);
    reduce(
        &blur.apply(&reduced.extended(blur.source(coarse), Edge::Mirror), coarse),
        fine,
    )
    .placed(window)
}
