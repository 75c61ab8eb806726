//! One value for each sample of a window.

use std::sync::Arc;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::math::{max, min};
use super::simd::vectorized;
use super::{Window, Wrap};

/// Immutable samples. Cloning and cropping share the storage.
#[derive(Clone)]
pub struct Field {
    window: Window,
    storage: Arc<Vec<f32>>,
    offset: usize,
    /// Zero when every row is the same.
    stride: usize,
}

/// How a field continues past the world's edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edge {
    /// As in a mirror, which keeps values within their range.
    Mirror,
    /// Mirrored and turned upside down, which keeps the slope, so no rim appears.
    Slope,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Range {
    pub low: f32,
    pub high: f32,
}

impl Range {
    pub const UNIT: Self = Self {
        low: 0.0,
        high: 1.0,
    };
    pub const EMPTY: Self = Self {
        low: f32::INFINITY,
        high: f32::NEG_INFINITY,
    };

    /// Skips NaN.
    pub fn of(values: &[f32]) -> Self {
        let mut lows = [f32::INFINITY; 16];
        let mut highs = [f32::NEG_INFINITY; 16];
        for chunk in values.chunks(16) {
            for ((low, high), &value) in lows.iter_mut().zip(&mut highs).zip(chunk) {
                (*low, *high) = (min(value, *low), max(value, *high));
            }
        }
        // Adding zero turns -0 into 0, whichever was met first.
        Self {
            low: lows.into_iter().fold(lows[0], min) + 0.0,
            high: highs.into_iter().fold(highs[0], max) + 0.0,
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            low: min(self.low, other.low),
            high: max(self.high, other.high),
        }
    }

    pub fn contains(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    /// Never zero, so it is safe to divide by.
    pub fn span(&self) -> f32 {
        max(self.high - self.low, 1e-6)
    }

    /// 0 at the low end and 1 at the high end, continuing past both.
    pub fn fraction(&self, value: f32) -> f32 {
        (value - self.low) / self.span()
    }

    pub fn at(&self, fraction: f32) -> f32 {
        self.low + fraction * (self.high - self.low)
    }
}

/// Rows are handed to threads in runs of at least this many samples.
const SAMPLES_PER_JOB: usize = 16_384;

thread_local! {
    static ON_ONE_THREAD: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

impl Field {
    /// Keeps the fields that `work` makes on this thread and in its cache, for work that is already
    /// one of many jobs.
    pub fn on_one_thread<R>(work: impl FnOnce() -> R) -> R {
        let before = ON_ONE_THREAD.replace(true);
        let result = work();
        ON_ONE_THREAD.set(before);
        result
    }

    pub fn new(window: Window, samples: Vec<f32>) -> Self {
        assert_eq!(samples.len(), window.count());
        Self {
            window,
            storage: Arc::new(samples),
            offset: 0,
            stride: window.width,
        }
    }

    pub fn constant(window: Window, value: f32) -> Self {
        Self {
            window,
            storage: Arc::new(vec![value; window.width]),
            offset: 0,
            stride: 0,
        }
    }

    /// Fills `count` fields together, a row of each at a time, in parallel. Rows start as zeros.
    pub fn planes(
        window: Window,
        count: usize,
        fill: &(dyn Fn(usize, &mut [&mut [f32]]) + Sync),
    ) -> Vec<Self> {
        // Clearing a large plane takes long enough to be worth sharing out.
        let share = if ON_ONE_THREAD.get() || window.count() < 1 << 20 {
            usize::MAX
        } else {
            1
        };
        let mut planes: Vec<Vec<f32>> = (0..count)
            .into_par_iter()
            .with_min_len(share)
            .map(|_| vec![0.0; window.count()])
            .collect();
        let mut cutters: Vec<_> = planes
            .iter_mut()
            .map(|plane| plane.chunks_mut(window.width))
            .collect();
        let mut rows: Vec<&mut [f32]> = Vec::with_capacity(count * window.height);
        for _ in 0..window.height {
            rows.extend(cutters.iter_mut().flat_map(Iterator::next));
        }
        let run = if ON_ONE_THREAD.get() {
            usize::MAX
        } else {
            SAMPLES_PER_JOB.div_ceil(window.width)
        };
        rows.par_chunks_mut(count)
            .with_min_len(run)
            .enumerate()
            .for_each(|(row, rows)| fill(row, rows));
        planes
            .into_iter()
            .map(|samples| Self::new(window, samples))
            .collect()
    }

    /// [`Self::planes`] for a number known in advance.
    pub fn several<const N: usize>(
        window: Window,
        fill: impl Fn(usize, &mut [&mut [f32]; N]) + Sync,
    ) -> [Self; N] {
        let planes = Self::planes(window, N, &|row, rows| {
            fill(row, rows.try_into().expect("one row a plane"))
        });
        planes.try_into().expect("there are that many")
    }

    pub fn from_rows(window: Window, fill: impl Fn(usize, &mut [f32]) + Sync) -> Self {
        Self::planes(window, 1, &|row, rows| fill(row, rows[0])).remove(0)
    }

    /// From the column and row, counted from the window's corner.
    pub fn from_cells(window: Window, value: impl Fn(usize, usize) -> f32 + Sync) -> Self {
        Self::from_rows(window, |row, out| {
            out.iter_mut()
                .enumerate()
                .for_each(|(column, out)| *out = value(column, row));
        })
    }

    /// From metres east and north of the world's centre.
    pub fn from_positions(window: Window, value: impl Fn([f64; 2]) -> f32 + Sync) -> Self {
        Self::from_cells(window, |column, row| {
            value([window.east_m(column), window.north_m(row)])
        })
    }

    /// Combines fields on one window, sample by sample.
    pub fn zip<const N: usize>(fields: [&Self; N], value: impl Fn([f32; N]) -> f32 + Sync) -> Self {
        let [result] = Self::zip_into(fields, |samples| [value(samples)]);
        result
    }

    /// [`Self::zip`] with several results.
    pub fn zip_into<const N: usize, const M: usize>(
        fields: [&Self; N],
        values: impl Fn([f32; N]) -> [f32; M] + Sync,
    ) -> [Self; M] {
        let window = fields[0].window;
        assert!(
            fields.iter().all(|field| field.window == window),
            "fields on different windows"
        );
        Self::several(window, |row, outs: &mut [&mut [f32]; M]| {
            let rows: [&[f32]; N] =
                std::array::from_fn(|index| &fields[index].row(row)[..window.width]);
            // Results go through a local block, since the compiler will not vectorise many stores
            // that might overlap.
            const BLOCK: usize = 256;
            let mut block = [[0.0; BLOCK]; M];
            vectorized!(for start in (0..window.width).step_by(BLOCK) {
                let count = BLOCK.min(window.width - start);
                let mut runs = rows;
                (0..N).for_each(|index| runs[index] = &rows[index][start..][..count]);
                for at in 0..count {
                    let mut samples = [0.0; N];
                    (0..N).for_each(|index| samples[index] = runs[index][at]);
                    let results = values(samples);
                    (0..M).for_each(|index| block[index][at] = results[index]);
                }
                (0..M).for_each(|index| {
                    outs[index][start..][..count].copy_from_slice(&block[index][..count])
                });
            });
        })
    }

    pub fn map(&self, value: impl Fn(f32) -> f32 + Sync) -> Self {
        Self::zip([self], |[sample]| value(sample))
    }

    /// The field with its border repeated outwards.
    pub fn padded(&self, cells: usize) -> Self {
        Self::from_rows(self.window.grown(cells), |row, out| {
            let source = self.row(row.saturating_sub(cells).min(self.window.height - 1));
            out[..cells].fill(source[0]);
            out[cells..][..source.len()].copy_from_slice(source);
            out[cells + source.len()..].fill(source[source.len() - 1]);
        })
    }

    pub fn window(&self) -> Window {
        self.window
    }

    /// The memory that keeping this field holds on to.
    pub fn bytes(&self) -> usize {
        self.storage.len() * size_of::<f32>()
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[f32] {
        &self.storage[self.offset + row * self.stride..][..self.window.width]
    }

    pub fn rows(&self) -> impl Iterator<Item = &[f32]> {
        (0..self.window.height).map(|row| self.row(row))
    }

    #[inline]
    pub fn at(&self, column: usize, row: usize) -> f32 {
        self.storage[self.offset + row * self.stride + column]
    }

    pub fn to_vec(&self) -> Vec<f32> {
        self.rows().collect::<Vec<_>>().concat()
    }

    /// [`Self::to_vec`], with no copy if nothing else holds the samples.
    pub fn into_vec(mut self) -> Vec<f32> {
        let is_all = self.storage.len() == self.window.count() && self.stride == self.window.width;
        match Arc::get_mut(&mut self.storage).filter(|_| is_all) {
            Some(samples) => std::mem::take(samples),
            None => self.to_vec(),
        }
    }

    pub fn range(&self) -> Range {
        self.rows().map(Range::of).fold(Range::EMPTY, Range::union)
    }

    pub fn crop(&self, window: Window) -> Self {
        assert!(
            self.window.contains(&window),
            "{window:?} is not within {:?}",
            self.window
        );
        let offset = self.offset + (window.y - self.window.y) as usize * self.stride;
        Self {
            window,
            offset: offset + (window.x - self.window.x) as usize,
            ..self.clone()
        }
    }

    /// The same samples, taken to lie on another window of the same size.
    pub fn placed(&self, window: Window) -> Self {
        assert_eq!(
            (window.width, window.height),
            (self.window.width, self.window.height)
        );
        Self {
            window,
            ..self.clone()
        }
    }

    /// A window of a world that wraps, from fields that hold its [`Window::parts_inside`]. Each
    /// point of the world is read from one sample, so opposite edges have the same bits.
    pub fn gathered(window: Window, parts: &[&Self]) -> Self {
        let grid = window.grid;
        // The samples from a place to the end of its part's row.
        let run = |x: i32, y: i32| {
            let holds = |part: &&&Self| {
                let [first, last] = [part.window.first(), part.window.last()];
                (first[0]..=last[0]).contains(&x) && (first[1]..=last[1]).contains(&y)
            };
            let part = parts.iter().find(holds).expect("the parts hold the window");
            &part.row((y - part.window.y) as usize)[(x - part.window.x) as usize..]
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
            ..self.window
        });
        let held = window.mirrored_inside();
        // A field of the whole world may not quite agree with itself where it shows a point twice.
        let is_twice = own.window == window.grid.whole() && held.repeats_a_point();
        if window.grid.wrap != Wrap::None && (is_twice || !own.window.contains(&held)) {
            return Self::gathered(held, &[&own]).mirrored(window, edge);
        }
        own.mirrored(window, edge)
    }

    /// The field on `window`, continued along the axes that do not repeat.
    fn mirrored(&self, window: Window, edge: Edge) -> Self {
        if self.window.contains(&window) {
            return self.crop(window);
        }
        // The nearest sample inside the world and the mirrored one, counted from this field's
        // corner.
        let sources = |axis: usize, index: i32| {
            if window.grid.wrap.repeats(axis) {
                return [(index - self.window.first()[axis]) as usize; 2];
            }
            let last = window.grid.samples[axis] as i32 - 1;
            let nearest = index.clamp(0, last);
            [nearest, (2 * nearest - index).clamp(0, last)]
                .map(|index| (index - self.window.first()[axis]) as usize)
        };
        let beyond = |nearest: f32, mirrored: f32| match edge {
            Edge::Mirror => mirrored,
            Edge::Slope => nearest + (nearest - mirrored),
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
            let along = |column: usize| beyond(near_row[column], far_row[column]);
            for &(column, [near, far]) in &outside {
                out[column] = beyond(along(near), along(far));
            }
            if !inside.is_empty() {
                let start = sources(0, window.x + inside.start as i32)[0];
                let out = &mut out[inside.clone()];
                if std::ptr::eq(near_row, far_row) {
                    return out.copy_from_slice(&near_row[start..][..out.len()]);
                }
                let pairs = near_row[start..].iter().zip(&far_row[start..]);
                for (out, (&near, &far)) in out.iter_mut().zip(pairs) {
                    *out = if near == far { near } else { beyond(near, far) };
                }
            }
        })
    }
}

impl std::fmt::Debug for Field {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Field({:?})", self.window)
    }
}
