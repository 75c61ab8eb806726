//! Moving samples between grids: bicubic going up, area-averaged going down.

use super::math::lerp;
use super::rows::update;
use super::simd::vectorized;
use super::{Edge, Field, Grid, Window};

/// Where a target's samples fall among a source's along one axis: sample `i` is at `offset + i *
/// step`.
#[derive(Clone, Copy, Debug)]
pub struct Axis {
    pub offset: f64,
    pub step: f64,
}

/// Averaging blurs, so it is used only once interpolation would skip samples.
const AVERAGE_ABOVE_STEP: f64 = 1.25;

impl Axis {
    fn between(source: &Grid, target: &Grid, axis: usize) -> Self {
        Self {
            offset: 0.0,
            step: f64::from(source.samples[axis] - 1) / f64::from(target.samples[axis] - 1),
        }
    }

    pub fn at(&self, index: i32) -> f64 {
        self.offset + f64::from(index) * self.step
    }

    pub fn averages(&self) -> bool {
        self.step > AVERAGE_ABOVE_STEP
    }

    fn reach(&self) -> f64 {
        if self.averages() {
            self.step / 2.0 + 1.0
        } else {
            2.0
        }
    }

    /// The first source sample and the weights from there on, for a source of `length` samples.
    fn taps(&self, index: i32, length: Option<i32>) -> (i32, Vec<f32>) {
        let centre = self.at(index);
        // A box cut short by the edge would shift the land, so it narrows on both sides.
        let room = length.map_or(f64::INFINITY, |length| {
            centre.min(f64::from(length - 1) - centre) + 0.5
        });
        let half = (self.step / 2.0).min(room);
        if self.averages() && half >= 0.5 {
            let low = centre - half;
            let high = centre + half;
            let first = (low + 0.5).floor() as i32;
            let last = (high - 0.5).ceil() as i32;
            let overlap = |at: f64| ((at + 0.5).min(high) - (at - 0.5).max(low)) / (2.0 * half);
            return (
                first,
                (first..=last)
                    .map(|at| overlap(f64::from(at)) as f32)
                    .collect(),
            );
        }
        let cell = centre.floor();
        match (centre - cell) as f32 {
            0.0 => (cell as i32, vec![1.0]),
            fraction => (cell as i32 - 1, cubic_weights(fraction).to_vec()),
        }
    }
}

/// The samples of a row that make one new sample, and their weights.
enum Taps {
    /// Four side by side, from a first: nearly all of an interpolation.
    Cubic(usize, [f32; 3]),
    Any(Vec<(usize, f32)>),
}

impl Taps {
    fn new(taps: Vec<(usize, f32)>) -> Self {
        match taps[..] {
            [(first, _), (_, b), (_, c), (last, d)] if last == first + 3 => {
                Self::Cubic(first, [b, c, d])
            }
            _ => Self::Any(taps),
        }
    }

    /// Weighting differences from the first sample keeps level ground exactly level.
    #[inline(always)]
    fn applied(&self, row: &[f32]) -> f32 {
        match self {
            Self::Cubic(first, weights) => {
                let [a, b, c, d] = *row[*first..].first_chunk().expect("they lie in the row");
                a + (((0.0 + weights[0] * (b - a)) + weights[1] * (c - a)) + weights[2] * (d - a))
            }
            Self::Any(taps) => {
                let base = row[taps[0].0];
                let add = |sum: f32, &(at, weight): &(usize, f32)| sum + weight * (row[at] - base);
                base + taps[1..].iter().fold(0.0, add)
            }
        }
    }
}

/// Catmull-Rom weights of the four samples around a point `t` of the way from the second to the
/// third.
#[inline(always)]
pub fn cubic_weights(t: f32) -> [f32; 4] {
    let square = t * t;
    let cube = t * t * t;
    [
        square - 0.5 * (cube + t),
        1.5 * cube - 2.5 * square + 1.0,
        2.0 * square - 1.5 * cube + 0.5 * t,
        0.5 * (cube - square),
    ]
}

/// Twice the samples, with the same bits as the general path. `source` starts one sample before the
/// first one needed.
#[inline(always)]
fn double(source: &[f32], starts_between: bool, out: &mut [f32]) {
    let [outer, inner, ..] = cubic_weights(0.5);
    let between = |a: f32, b: f32, c: f32, d: f32| {
        a + (((0.0 + inner * (b - a)) + inner * (c - a)) + outer * (d - a))
    };
    let (head, out) = out.split_at_mut(usize::from(starts_between));
    head.iter_mut()
        .for_each(|out| *out = between(source[0], source[1], source[2], source[3]));
    let source = &source[head.len()..];
    let (pairs, tail) = out.as_chunks_mut::<2>();
    tail.iter_mut()
        .for_each(|out| *out = source[pairs.len() + 1] + 0.0);
    let count = pairs.len();
    let a = &source[..count];
    let b = &source[1..][..count];
    let c = &source[2..][..count];
    let d = &source[3..][..count];
    for at in 0..count {
        pairs[at] = [b[at] + 0.0, between(a[at], b[at], c[at], d[at])];
    }
}

impl Window {
    /// The window of `source` that [`Field::resampled`] reads to fill this one.
    pub fn source_on(&self, source: Grid) -> Window {
        if source.samples == self.grid.samples {
            return Window {
                grid: source,
                ..*self
            };
        }
        let axes = [0, 1].map(|axis| Axis::between(&source, &self.grid, axis));
        let at = |axis: usize, index: i32| f64::from(index) * axes[axis].step;
        let first =
            [0, 1].map(|axis| (at(axis, self.first()[axis]) - axes[axis].reach()).floor() as i32);
        let last =
            [0, 1].map(|axis| (at(axis, self.last()[axis]) + axes[axis].reach()).ceil() as i32);
        Window::between(source, first, last)
    }
}

impl Field {
    /// The field on a window of another grid. It must hold [`Window::source_on`].
    pub fn resampled(&self, target: Window) -> Field {
        let source = self.window().grid;
        if source.samples == target.grid.samples {
            return self
                .crop(Window {
                    grid: source,
                    ..target
                })
                .placed(target);
        }
        self.resampled_along(
            target,
            [0, 1].map(|axis| Axis::between(&source, &target.grid, axis)),
        )
    }

    /// As [`Self::resampled`], of a field that covers the whole world or all that is read.
    pub fn spread_over(&self, window: Window, edge: Edge) -> Self {
        self.extended(window.source_on(self.window().grid), edge)
            .resampled(window)
    }

    /// Resamples with any scale and offset. Past the field's end, its last sample repeats.
    pub fn resampled_along(&self, target: Window, axes: [Axis; 2]) -> Field {
        let own = self.window();
        let taps = |axis: usize, index: usize| {
            let has_ends = !own.grid.endless && !own.grid.wrap.repeats(axis);
            let length = has_ends.then_some(own.grid.samples[axis] as i32);
            let (first, weights) = axes[axis].taps(target.first()[axis] + index as i32, length);
            let low = own.first()[axis];
            let high = own.last()[axis];
            (first..)
                .zip(weights)
                .map(move |(at, weight)| ((at.clamp(low, high) - low) as usize, weight))
        };
        // From one level to the next is by far the commonest case, and it vectorises.
        let held = own.x < target.x >> 1 && (target.last()[0] >> 1) + 2 <= own.last()[0];
        let doubling = (held && axes[0].step == 0.5 && axes[0].offset == 0.0)
            .then(|| ((target.x >> 1) - 1 - own.x) as usize);
        let general = if doubling.is_some() { 0 } else { target.width };
        let columns: Vec<Taps> = (0..general)
            .map(|column| Taps::new(taps(0, column).collect()))
            .collect();
        let first_row = taps(1, 0).next().map_or(0, |tap| tap.0).saturating_sub(2);
        let last_row =
            (taps(1, target.height - 1).last().map_or(0, |tap| tap.0) + 2).min(own.height - 1);
        let across = Field::from_rows(
            Window {
                height: last_row - first_row + 1,
                ..target
            },
            |row, out| {
                let source = self.row(first_row + row);
                if let Some(first) = doubling {
                    return vectorized!(double(&source[first..], target.x & 1 == 1, out));
                }
                for (out, taps) in out.iter_mut().zip(&columns) {
                    *out = taps.applied(source);
                }
            },
        );
        Field::from_rows(target, |row, out| {
            let mut taps = taps(1, row);
            let base = across.row(taps.next().map_or(0, |tap| tap.0 - first_row));
            for (at, weight) in taps {
                update(
                    out,
                    [across.row(at - first_row), base],
                    |sum, [value, base]| sum + weight * (value - base),
                );
            }
            update(out, [base], |sum, [base]| sum + base);
        })
    }

    /// The sample before a fractional grid position, counted from the field's corner, and how far
    /// past it that is.
    #[inline]
    fn split(&self, position: [f64; 2]) -> ([i32; 2], [f32; 2]) {
        // Truncating a positive number is much quicker than `floor` on the baseline instruction
        // set.
        const BIAS: f64 = 1_073_741_824.0;
        let x = (position[0] + BIAS) as i64 - BIAS as i64;
        let y = (position[1] + BIAS) as i64 - BIAS as i64;
        let window = self.window();
        (
            [x as i32 - window.x, y as i32 - window.y],
            [
                (position[0] - x as f64) as f32,
                (position[1] - y as f64) as f32,
            ],
        )
    }

    /// The sample at a column and row counted from the field's corner, or the nearest one it has.
    #[inline]
    pub fn nearest(&self, column: i32, row: i32) -> f32 {
        let window = self.window();
        self.at(
            column.clamp(0, window.width as i32 - 1) as usize,
            row.clamp(0, window.height as i32 - 1) as usize,
        )
    }

    /// The nearest sample to each of a window of another grid. It is quick, and aliases.
    pub fn picked(&self, target: Window) -> Field {
        let own = self.window();
        let indices = |axis: usize| -> Vec<usize> {
            let along = Axis::between(&own.grid, &target.grid, axis);
            let [first, last] = [own.first()[axis], own.last()[axis]];
            let nearest = |index: i32| (along.at(index).round() as i32).clamp(first, last) - first;
            (target.first()[axis]..=target.last()[axis])
                .map(|index| nearest(index) as usize)
                .collect()
        };
        let [columns, rows] = [0, 1].map(indices);
        Field::from_rows(target, |row, out| {
            let source = self.row(rows[row]);
            for (out, &column) in out.iter_mut().zip(&columns) {
                *out = source[column];
            }
        })
    }

    /// At a fractional column and row of the grid.
    #[inline]
    pub fn bilinear(&self, position: [f64; 2]) -> f32 {
        let ([x, y], [across, down]) = self.split(position);
        let line = |y: i32| lerp(self.nearest(x, y), self.nearest(x + 1, y), across);
        lerp(line(y), line(y + 1), down)
    }

    /// At a fractional column and row of the grid.
    #[inline]
    pub fn bicubic(&self, position: [f64; 2]) -> f32 {
        let ([x, y], fraction) = self.split(position);
        let across = cubic_weights(fraction[0]);
        let down = cubic_weights(fraction[1]);
        let blend = |[a, b, c, d]: [f32; 4], w: [f32; 4]| {
            b + (w[0] * (a - b) + w[2] * (c - b) + w[3] * (d - b))
        };
        let window = self.window();
        let inside =
            x >= 1 && y >= 1 && x + 2 < window.width as i32 && y + 2 < window.height as i32;
        let line = |y: i32| match inside {
            true => *self.row(y as usize)[x as usize - 1..]
                .first_chunk()
                .expect("four samples are inside"),
            false => [
                self.nearest(x - 1, y),
                self.nearest(x, y),
                self.nearest(x + 1, y),
                self.nearest(x + 2, y),
            ],
        };
        let a = line(y - 1);
        let b = line(y);
        let c = line(y + 1);
        let d = line(y + 2);
        let mut columns = [0.0; 4];
        (0..4).for_each(|at| columns[at] = blend([a[at], b[at], c[at], d[at]], down));
        blend(columns, across)
    }

    /// As [`Self::at_position`], of a field that covers the world, which may wrap.
    pub fn anywhere(&self, position_m: [f64; 2]) -> f32 {
        self.at_position(self.window().grid.offset_m([0.0; 2], position_m))
    }

    /// Bilinear, at metres east and north of the world's centre.
    pub fn at_position(&self, position_m: [f64; 2]) -> f32 {
        self.bilinear(self.window().grid.locate(position_m))
    }
}
