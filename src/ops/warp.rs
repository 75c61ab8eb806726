//! Reading a map at displaced positions.

use crate::field::{Field, Grid, Window, Wrap};

/// The window that holds everything within `reach_m` of `window`. Unless `endless`, it stops at the
/// world's edge.
pub fn surroundings(window: Window, reach_m: f64, endless: bool) -> Window {
    let margin = window
        .grid
        .cell_m()
        .map(|cell_m| (reach_m / cell_m).ceil().min(1e8) as usize + 2);
    confine(window.grown_by(margin), endless)
}

/// `window` on an endless grid, or else the part of the world that [`sample`] folds it into.
pub fn confine(window: Window, endless: bool) -> Window {
    let window = Window {
        grid: Grid {
            endless,
            ..window.grid
        },
        ..window
    };
    if endless {
        return window;
    }
    let whole = window.grid.whole();
    if window.grid.wrap != Wrap::None {
        // It goes on along an axis that repeats, and may reach any row along one that does not.
        let [first, last] = [window.first(), window.last()];
        let rows = Window::between(window.grid, [first[0], 0], [last[0], whole.last()[1]]);
        let is_near = first[1] > -whole.last()[1] && last[1] < 2 * whole.last()[1];
        let held = if is_near || window.grid.wrap.repeats(1) {
            window.mirrored_inside()
        } else {
            rows
        };
        return held.grown(2);
    }
    // Past one whole reflection, any sample may be reached.
    let once = whole.grown_by([whole.width - 1, whole.height - 1]);
    if once.contains(&window) {
        window.mirrored_inside().grown(2)
    } else {
        whole.grown(2)
    }
}

/// Reflects a fractional column and row back into the world, unless the land goes on there.
#[inline]
fn fold(grid: &Grid, position: [f64; 2]) -> [f64; 2] {
    [0, 1].map(|axis| {
        let last = f64::from(grid.samples[axis] - 1);
        match position[axis] {
            inside if grid.endless || grid.wrap.repeats(axis) => inside,
            inside if (0.0..=last).contains(&inside) => inside,
            outside => last - (outside.rem_euclid(2.0 * last) - last).abs(),
        }
    })
}

/// Fills `window` from `source` at the fractional column and row that `place` gives for each
/// sample. Heights want `smooth`; masks and weights do not, since bilinear reading keeps their
/// range and their sum.
pub fn sample(
    source: &Field,
    window: Window,
    smooth: bool,
    place: &(impl Fn(usize, usize) -> [f64; 2] + Sync),
) -> Field {
    let grid = source.window().grid;
    Field::from_cells(window, |column, row| {
        let position = fold(&grid, place(column, row));
        if smooth {
            source.bicubic(position)
        } else {
            source.bilinear(position)
        }
    })
}
