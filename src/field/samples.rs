//! One value for each sample of a window.

use std::sync::Arc;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Window;
use super::math::{max, min};
use super::rows::zip_rows;
use super::spares::{self, Storage};

/// Immutable samples. Cloning and cropping share the storage.
#[derive(Clone)]
pub struct Field {
    window: Window,
    storage: Arc<Storage>,
    offset: usize,
    /// Zero when every row is the same.
    stride: usize,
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
/// The same where the samples are worked one at a time, so that even a draft is worth sharing out.
const COSTLY_SAMPLES_PER_JOB: usize = 2_048;

thread_local! {
    static ON_ONE_THREAD: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

fn rows_per_job(window: Window, samples_per_job: usize) -> usize {
    match ON_ONE_THREAD.get() {
        true => usize::MAX,
        false => samples_per_job.div_ceil(window.width),
    }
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
            storage: Arc::new(Storage(samples)),
            offset: 0,
            stride: window.width,
        }
    }

    pub fn constant(window: Window, value: f32) -> Self {
        Self {
            window,
            storage: Arc::new(Storage(vec![value; window.width])),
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
        Self::planes_in_jobs(window, count, SAMPLES_PER_JOB, fill)
    }

    fn planes_in_jobs(
        window: Window,
        count: usize,
        samples_per_job: usize,
        fill: &(dyn Fn(usize, &mut [&mut [f32]]) + Sync),
    ) -> Vec<Self> {
        let mut planes: Vec<Vec<f32>> = (0..count)
            .map_while(|_| spares::used(window.count()))
            .collect();
        let used = planes.len();
        // Clearing a large plane takes long enough to be worth sharing out.
        let is_shared = !ON_ONE_THREAD.get() && window.count() >= 1 << 20;
        let fresh =
            (used..count)
                .into_par_iter()
                .with_min_len(if is_shared { 1 } else { usize::MAX });
        planes.par_extend(fresh.map(|_| spares::zeros(window.count())));

        let mut cutters: Vec<_> = planes
            .iter_mut()
            .map(|plane| plane.chunks_mut(window.width))
            .collect();
        let mut rows: Vec<&mut [f32]> = Vec::with_capacity(count * window.height);
        for _ in 0..window.height {
            rows.extend(cutters.iter_mut().flat_map(Iterator::next));
        }
        rows.par_chunks_mut(count)
            .with_min_len(rows_per_job(window, samples_per_job))
            .enumerate()
            .for_each(|(row, rows)| {
                // A used row is cleared only now, so that it is in the nearest cache when it is filled.
                for row in &mut rows[..used] {
                    row.fill(0.0);
                }
                fill(row, rows);
            });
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
        Self::several_in_jobs(window, SAMPLES_PER_JOB, fill)
    }

    /// [`Self::several`] for a kernel that is not vectorised.
    pub fn costly<const N: usize>(
        window: Window,
        fill: impl Fn(usize, &mut [&mut [f32]; N]) + Sync,
    ) -> [Self; N] {
        Self::several_in_jobs(window, COSTLY_SAMPLES_PER_JOB, fill)
    }

    fn several_in_jobs<const N: usize>(
        window: Window,
        samples_per_job: usize,
        fill: impl Fn(usize, &mut [&mut [f32]; N]) + Sync,
    ) -> [Self; N] {
        let planes = Self::planes_in_jobs(window, N, samples_per_job, &|row, rows| {
            fill(row, rows.try_into().expect("one row a plane"))
        });
        planes.try_into().expect("there are that many")
    }

    pub fn from_rows(window: Window, fill: impl Fn(usize, &mut [f32]) + Sync) -> Self {
        Self::planes(window, 1, &|row, rows| fill(row, rows[0])).remove(0)
    }

    /// From the column and row, counted from the window's corner.
    pub fn from_cells(window: Window, value: impl Fn(usize, usize) -> f32 + Sync) -> Self {
        let [field] = Self::costly(window, |row, [out]| {
            for (column, out) in out.iter_mut().enumerate() {
                *out = value(column, row);
            }
        });
        field
    }

    /// From metres east and north of the world's centre.
    pub fn from_positions(window: Window, value: impl Fn([f64; 2]) -> f32 + Sync) -> Self {
        Self::from_cells(window, |column, row| {
            value([window.east_m(column), window.north_m(row)])
        })
    }

    /// Combines fields on one window, sample by sample.
    pub fn zip<const N: usize>(fields: [&Self; N], value: impl Fn([f32; N]) -> f32 + Sync) -> Self {
        let [result] = Self::zip_into(
            fields,
            #[inline(always)]
            |samples| [value(samples)],
        );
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
            #[expect(
                clippy::redundant_closure,
                reason = "a call through a reference is not inlined"
            )]
            zip_rows(
                outs,
                fields.map(|field| field.row(row)),
                #[inline(always)]
                |samples| values(samples),
            );
        })
    }

    pub fn map(&self, value: impl Fn(f32) -> f32 + Sync) -> Self {
        Self::zip(
            [self],
            #[inline(always)]
            |[sample]| value(sample),
        )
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
        self.storage.0.capacity() * size_of::<f32>()
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[f32] {
        &self.storage.0[self.offset + row * self.stride..][..self.window.width]
    }

    pub fn rows(&self) -> impl Iterator<Item = &[f32]> {
        (0..self.window.height).map(|row| self.row(row))
    }

    #[inline]
    pub fn at(&self, column: usize, row: usize) -> f32 {
        self.storage.0[self.offset + row * self.stride + column]
    }

    pub fn to_vec(&self) -> Vec<f32> {
        let mut samples = Vec::with_capacity(self.window.count());
        for row in self.rows() {
            samples.extend_from_slice(row);
        }
        samples
    }

    /// [`Self::to_vec`], with no copy if nothing else holds the samples.
    pub fn into_vec(mut self) -> Vec<f32> {
        let is_all =
            self.storage.0.len() == self.window.count() && self.stride == self.window.width;
        match Arc::get_mut(&mut self.storage).filter(|_| is_all) {
            Some(storage) => std::mem::take(&mut storage.0),
            None => self.to_vec(),
        }
    }

    pub fn range(&self) -> Range {
        let rows = (0..self.window.height).into_par_iter();
        rows.with_min_len(rows_per_job(self.window, 16 * SAMPLES_PER_JOB))
            .map(|row| Range::of(self.row(row)))
            .reduce(|| Range::EMPTY, Range::union)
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
}

impl std::fmt::Debug for Field {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Field({:?})", self.window)
    }
}
