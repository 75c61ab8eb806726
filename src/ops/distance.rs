//! Euclidean distance to the edge of a mask, up to a limit.

use crate::field::math::{min, unit};
use crate::field::simd::vectorized;
use crate::field::{Field, Grid, Window};

const MAX_CELLS: u32 = 96;

fn margin(grid: Grid, limit_m: f64) -> [usize; 2] {
    grid.cell_m()
        .map(|cell_m| ((limit_m / cell_m).ceil() as usize).min(MAX_CELLS as usize) + 1)
}

/// The window that [`signed`] reads to fill `window`. A long distance is measured on a coarser
/// level.
pub fn source(window: Window, limit_m: f64) -> Window {
    let grid = window.grid.within_reach(limit_m, MAX_CELLS);
    window.source_on(grid).grown_by(margin(grid, limit_m))
}

/// Metres to the nearest place where the mask crosses one half: positive outside, negative inside,
/// and within ±`limit_m`.
pub fn signed(mask: &Field, window: Window, limit_m: f64) -> Field {
    let grid = mask.window().grid;
    let inner = window.source_on(grid);
    let cell_m = grid.spacing_m() as f32;
    let limit = limit_m as f32;
    let [outside, inside] = [true, false].map(|wanted| {
        let seeds = mask.map(|value| {
            if (value >= 0.5) == wanted {
                0.0
            } else {
                f32::MAX
            }
        });
        squared(&seeds, inner, margin(grid, limit_m))
    });
    // The edge lies between samples, half a cell short of the nearest one beyond it.
    let reach = |squared: f32| min(squared.sqrt() - 0.5 * cell_m, limit + 2.0 * cell_m);
    let coarse = Field::zip([&outside, &inside], |[outside, inside]| {
        if outside > 0.0 {
            reach(outside)
        } else {
            -reach(inside)
        }
    });
    coarse
        .resampled(window)
        .map(|metres| limit * (2.0 * unit(0.5 + 0.5 * metres / limit) - 1.0))
}

/// The squared distance to the nearest zero, found along columns and then along rows.
fn squared(seeds: &Field, window: Window, [columns, rows]: [usize; 2]) -> Field {
    let cell_m = window.grid.cell_m().map(|cell_m| cell_m as f32);
    let lower = |out: &mut [f32], line: &[f32], metres: f32| {
        vectorized!(
            out.iter_mut()
                .zip(line)
                .for_each(|(out, &value)| *out = min(*out, value + metres * metres))
        );
    };
    Field::from_rows(window, |row, out| {
        let mut line = vec![f32::MAX; seeds.window().width];
        (0..=2 * rows).for_each(|step| {
            lower(
                &mut line,
                seeds.row(row + step),
                step.abs_diff(rows) as f32 * cell_m[1],
            )
        });
        out.fill(f32::MAX);
        (0..=2 * columns).for_each(|step| {
            lower(
                out,
                &line[step..],
                step.abs_diff(columns) as f32 * cell_m[0],
            )
        });
    })
}
