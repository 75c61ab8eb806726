//! The per-point path: a few hundred points at a time, so that every array stays in the fastest
//! cache.

use rayon::prelude::*;

use super::basis::{self, Basis, Fade, Lattice, SKEW, Sample};
use super::fractal::{Fractal, Octave};
use crate::field::Window;
use crate::field::simd::vectorized;

pub const COLUMNS: usize = 32;
pub const ROWS: usize = 16;
pub const POINTS: usize = COLUMNS * ROWS;

/// One number for each point of a patch.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Lanes(pub [f32; POINTS]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; POINTS]);
}

/// Points as small offsets from a precise origin, which keeps detail far from the world's centre.
#[derive(Clone)]
pub struct Patch {
    pub origin_m: [f64; 2],
    pub east_m: Lanes,
    pub north_m: Lanes,
}

/// One octave at each point of a patch.
pub struct Samples {
    pub value: Lanes,
    pub dx: Lanes,
    pub dy: Lanes,
}

impl Samples {
    pub const ZERO: Self = Self {
        value: Lanes::ZERO,
        dx: Lanes::ZERO,
        dy: Lanes::ZERO,
    };
}

/// Points at which noise is wanted.
pub trait Sampler {
    /// Evaluates one octave, with its gradient if `GRADIENT`.
    fn sample<const GRADIENT: bool>(&self, fractal: &Fractal, octave: &Octave, out: &mut Samples);

    /// Moves each point.
    fn push(&mut self, east_m: &Lanes, north_m: &Lanes);
}

impl Patch {
    /// Points on a regular grid, with rows running south.
    pub fn regular(origin_m: [f64; 2], step_m: [f64; 2]) -> Self {
        let east_m = Lanes(std::array::from_fn(|index| {
            ((index % COLUMNS) as f64 * step_m[0]) as f32
        }));
        let north_m = Lanes(std::array::from_fn(|index| {
            -((index / COLUMNS) as f64 * step_m[1]) as f32
        }));
        Self {
            origin_m,
            east_m,
            north_m,
        }
    }

    #[inline(always)]
    fn fill<const GRADIENT: bool>(
        &self,
        frequency: f32,
        out: &mut Samples,
        basis: impl Fn(f32, f32) -> Sample,
    ) {
        for index in 0..POINTS {
            let [value, dx, dy] = basis(
                self.east_m.0[index] * frequency,
                self.north_m.0[index] * frequency,
            );
            out.value.0[index] = value;
            if GRADIENT {
                (out.dx.0[index], out.dy.0[index]) = (dx, dy);
            }
        }
    }
}

impl Sampler for Patch {
    fn sample<const GRADIENT: bool>(&self, fractal: &Fractal, octave: &Octave, out: &mut Samples) {
        let mut start =
            [0, 1].map(|axis| self.origin_m[axis] * octave.frequency + octave.shift[axis]);
        if fractal.basis == Basis::Simplex {
            start = start.map(|value| value + (start[0] + start[1]) * SKEW);
        }
        let cell = start.map(f64::floor);
        let lattice = Lattice {
            cell: cell.map(|value| value as i64 as i32),
            seed: octave.seed,
        };
        let start = [0, 1].map(|axis| (start[axis] - cell[axis]) as f32);
        let frequency = octave.frequency as f32;
        let distance = fractal.cell_distance.weights();
        macro_rules! fill {
            (|$x:ident, $y:ident| $sample:expr) => {
                vectorized!(self.fill::<GRADIENT>(
                    frequency,
                    out,
                    #[inline(always)]
                    move |$x, $y| $sample
                ))
            };
        }
        match (fractal.basis, fractal.fade) {
            (Basis::Perlin, Fade::Quintic) => {
                fill!(|x, y| basis::perlin(lattice, Fade::Quintic, x + start[0], y + start[1]))
            }
            (Basis::Perlin, Fade::Cubic) => {
                fill!(|x, y| basis::perlin(lattice, Fade::Cubic, x + start[0], y + start[1]))
            }
            (Basis::Value, fade) => {
                fill!(|x, y| basis::value(lattice, fade, x + start[0], y + start[1]))
            }
            (Basis::Worley, _) => {
                fill!(|x, y| basis::worley(lattice, distance, x + start[0], y + start[1]))
            }
            (Basis::Simplex, _) => fill!(|x, y| {
                let skew = (x + y) * SKEW as f32;
                basis::simplex(lattice, x + skew + start[0], y + skew + start[1])
            }),
        }
    }

    #[inline(always)]
    fn push(&mut self, east_m: &Lanes, north_m: &Lanes) {
        for at in 0..POINTS {
            self.east_m.0[at] += east_m.0[at];
            self.north_m.0[at] += north_m.0[at];
        }
    }
}

/// Fills a window patch by patch. Patches are aligned to the grid, so a sample does not depend on
/// the window. `evaluate` also gets the patch's first column and row, counted from the window's
/// corner.
pub fn fill_window(
    window: Window,
    out: &mut [f32],
    evaluate: &(dyn Fn(&mut Patch, [i32; 2]) -> Lanes + Sync),
) {
    let template = Patch::regular([0.0; 2], window.grid.cell_m());
    let first_rows = (ROWS - window.y.rem_euclid(ROWS as i32) as usize).min(window.height);
    let (head, tail) = out.split_at_mut(first_rows * window.width);
    let strips: Vec<&mut [f32]> = std::iter::once(head)
        .chain(tail.chunks_mut(ROWS * window.width))
        .collect();
    strips
        .into_par_iter()
        .enumerate()
        .for_each(|(index, strip)| {
            let top = (window.y.div_euclid(ROWS as i32) + index as i32) * ROWS as i32;
            let skipped_rows = (window.y - top).max(0) as usize;
            let first_left = window.x.div_euclid(COLUMNS as i32) * COLUMNS as i32;
            for left in (first_left..=window.last()[0]).step_by(COLUMNS) {
                let mut patch = Patch {
                    origin_m: [window.grid.east_m(left), window.grid.north_m(top)],
                    ..template
                };
                let values = evaluate(&mut patch, [left - window.x, top - window.y]);
                let from = left.max(window.x);
                let to = (left + COLUMNS as i32).min(window.last()[0] + 1);
                for (out, values) in strip
                    .chunks_mut(window.width)
                    .zip(values.0.chunks(COLUMNS).skip(skipped_rows))
                {
                    out[(from - window.x) as usize..(to - window.x) as usize]
                        .copy_from_slice(&values[(from - left) as usize..(to - left) as usize]);
                }
            }
        });
}

/// Gathers the samples of a map that lie under a patch.
pub fn gather(map: &crate::field::Field, [left, top]: [i32; 2]) -> Lanes {
    Lanes(std::array::from_fn(|index| {
        map.nearest(
            left + (index % COLUMNS) as i32,
            top + (index / COLUMNS) as i32,
        )
    }))
}
