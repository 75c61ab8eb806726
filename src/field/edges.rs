//! Continuing a field past the world's edges, and across its seams.

use super::rows::update;
use super::{Field, Window, Wrap};

/// How a field continues past the world's edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edge {
    /// As in a mirror, which keeps values within their range.
    Mirror,
    /// Mirrored and turned upside down, which keeps the slope, so no rim appears.
    Slope,
}

/// The height as far beyond `nearest` as `mirrored` is within.
#[inline(always)]
fn sloped(nearest: f32, mirrored: f32) -> f32 {
    nearest + (nearest - mirrored)
}

impl Field {
    /// A window of a world that wraps, from fields that hold its [`Window::parts_inside`]. Each
    /// point of the world is read from one sample, so opposite edges have the same bits.
    pub fn gathered(window: Window, parts: &[&Self]) -> Self {
        let grid = window.grid;
        // The samples from a place to the end of its part's row.
        let run = |x: i32, y: i32| {
            let holds = |part: &&&Self| {
                let [first, last] = [part.window().first(), part.window().last()];
                (first[0]..=last[0]).contains(&x) && (first[1]..=last[1]).contains(&y)
            };
            let part = parts.iter().find(holds).expect("the parts hold the window");
            &part.row((y - part.window().y) as usize)[(x - part.window().x) as usize..]
        };

        Self::from_rows(window, |row, out| {
            let y = grid.home_index(1, window.y + row as i32);
            if grid.is_pole(y) {
                return out.fill(run(0, y)[0]);
            }
            let mut column = 0;
            while column < out.len() {
                let x = grid.home_index(0, window.x + column as i32);
                let samples = run(x, y);
                let to_seam = grid.period(0).map_or(usize::MAX, |end| (end - x) as usize);
                let count = samples.len().min(to_seam).min(out.len() - column);
                out[column..][..count].copy_from_slice(&samples[..count]);
                column += count;
            }
        })
    }

    /// The field on `window`, continued past the world's edge. It must hold
    /// [`Window::mirrored_inside`], or [`Window::parts_inside`].
    pub fn extended(&self, window: Window, edge: Edge) -> Self {
        let own = self.placed(Window {
            grid: window.grid,
            ..self.window()
        });
        let held = window.mirrored_inside();
        // A field of the whole world may not quite agree with itself where it shows a point twice.
        let is_twice = own.window() == window.grid.whole() && held.repeats_a_point();
        if window.grid.wrap != Wrap::None && (is_twice || !own.window().contains(&held)) {
            return Self::gathered(held, &[&own]).mirrored(window, edge);
        }
        own.mirrored(window, edge)
    }

    /// The field on `window`, continued along the axes that do not repeat.
    fn mirrored(&self, window: Window, edge: Edge) -> Self {
        if self.window().contains(&window) {
            return self.crop(window);
        }
        // The nearest sample inside the world and the mirrored one, counted from this field's
        // corner.
        let sources = |axis: usize, index: i32| {
            if window.grid.wrap.repeats(axis) {
                return [(index - self.window().first()[axis]) as usize; 2];
            }
            let last = window.grid.samples[axis] as i32 - 1;
            let nearest = index.clamp(0, last);
            [nearest, (2 * nearest - index).clamp(0, last)]
                .map(|index| (index - self.window().first()[axis]) as usize)
        };
        let column = |x: i32| (x - window.x).clamp(0, window.width as i32) as usize;
        let inside = match window.grid.wrap.repeats(0) {
            true => 0..window.width,
            false => column(0)..column(window.grid.samples[0] as i32),
        };
        let outside: Vec<(usize, [usize; 2])> = (0..inside.start)
            .chain(inside.end..window.width)
            .map(|column| (column, sources(0, window.x + column as i32)))
            .collect();

        Self::from_rows(window, |row, out| {
            let [near_row, far_row] = sources(1, window.y + row as i32).map(|row| self.row(row));
            match edge {
                Edge::Mirror => {
                    for &(column, [_, far]) in &outside {
                        out[column] = far_row[far];
                    }
                }
                Edge::Slope => {
                    let along = |column: usize| sloped(near_row[column], far_row[column]);
                    for &(column, [near, far]) in &outside {
                        out[column] = sloped(along(near), along(far));
                    }
                }
            }
            if inside.is_empty() {
                return;
            }

            let start = sources(0, window.x + inside.start as i32)[0];
            let out = &mut out[inside.clone()];
            let rows = [&near_row[start..], &far_row[start..]];
            match edge {
                _ if std::ptr::eq(near_row, far_row) => out.copy_from_slice(&rows[0][..out.len()]),
                // Equal samples stay as they are, whatever the sign of a zero.
                Edge::Mirror => update(
                    out,
                    rows,
                    |_, [near, far]| if near == far { near } else { far },
                ),
                Edge::Slope => update(out, rows, |_, [near, far]| {
                    if near == far { near } else { sloped(near, far) }
                }),
            }
        })
    }
}
