//! Perlin and value fBm on an undistorted grid.
//!
//! Between two lattice rows, a column of samples is `p + q·v + w(v)·(r + s·v)`. The four terms are
//! found once for each lattice row, which leaves three multiplications a sample and octave.

use rayon::prelude::*;

use super::basis::{Basis, Lattice, PERLIN_SCALE, VALUE_SCALE, corner};
use super::fractal::{Fractal, Octave};
use crate::field::Window;
use crate::field::math::lerp;
use crate::field::simd::vectorized;

const LANES: usize = 32;
const STRIP_ROWS: usize = 128;
/// Memory takes a few long stretches of a row sooner than many short ones.
const RUNS_A_COPY: usize = 32;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Run([f32; LANES]);

/// What one octave needs to know of a run of columns.
#[repr(align(64))]
struct Columns {
    west: [u32; LANES],
    east: [u32; LANES],
    fraction: [f32; LANES],
    weight: [f32; LANES],
}

#[derive(Clone, Copy)]
struct Row {
    cell: i32,
    fraction: f32,
    weight: f32,
}

struct Tables {
    lattice: Lattice,
    scale: f32,
    columns: Vec<Columns>,
    rows: Vec<Row>,
}

impl Tables {
    fn new(fractal: &Fractal, octave: &Octave, window: Window) -> Self {
        let lattice = Lattice {
            cell: [0; 2],
            seed: octave.seed,
        };
        let place = |axis: usize, position_m: f64| {
            let position =
                (position_m - fractal.origin_m[axis]) * octave.frequency + octave.shift[axis];
            let cell = position as i64 - i64::from(position < 0.0);
            let fraction = (position - cell as f64) as f32;
            Row {
                cell: cell as i32,
                fraction,
                weight: fractal.fade.at(fraction).0,
            }
        };
        let run = |first: usize| {
            let places: [Row; LANES] =
                std::array::from_fn(|lane| place(0, window.east_m(first + lane)));
            Columns {
                west: places.map(|at| lattice.lines(0, at.cell)[0]),
                east: places.map(|at| lattice.lines(0, at.cell)[1]),
                fraction: places.map(|at| at.fraction),
                weight: places.map(|at| at.weight),
            }
        };
        let scale = if fractal.basis == Basis::Perlin {
            PERLIN_SCALE
        } else {
            VALUE_SCALE
        };
        Self {
            lattice,
            scale: scale * octave.amplitude * octave.presence,
            columns: (0..window.width).step_by(LANES).map(run).collect(),
            rows: (0..window.height)
                .map(|row| place(1, window.north_m(row)))
                .collect(),
        }
    }

    /// Along one lattice row: the noise on it, and its slope northwards.
    #[inline(always)]
    fn lattice_row<const PERLIN: bool>(&self, columns: &Columns, cell: i32) -> (Run, Run) {
        let line = self.lattice.line(1, cell);
        let mut level = Run([0.0; LANES]);
        let mut slope = Run([0.0; LANES]);
        for lane in 0..LANES {
            let west = corner(columns.west[lane], line);
            let east = corner(columns.east[lane], line);
            let u = columns.fraction[lane];
            let weight = columns.weight[lane];
            if PERLIN {
                level.0[lane] = self.scale * lerp(west[0] * u, east[0] * (u - 1.0), weight);
                slope.0[lane] = self.scale * lerp(west[1], east[1], weight);
            } else {
                level.0[lane] = self.scale * lerp(west[0], east[0], weight);
            }
        }
        (level, slope)
    }

    #[inline(always)]
    fn add<const PERLIN: bool>(&self, run: usize, first_row: usize, block: &mut [Run]) {
        let columns = &self.columns[run];
        let rows = &self.rows[first_row..][..block.len()];
        let mut north_cell = rows[0].cell.wrapping_add(1);
        let mut north = self.lattice_row::<PERLIN>(columns, north_cell);
        let mut at = 0;
        while at < rows.len() {
            let cell = rows[at].cell;
            if north_cell != cell.wrapping_add(1) {
                north = self.lattice_row::<PERLIN>(columns, cell.wrapping_add(1));
            }
            let (p, q) = self.lattice_row::<PERLIN>(columns, cell);
            let (mut r, mut s) = north;
            for lane in 0..LANES {
                r.0[lane] = r.0[lane] - s.0[lane] - p.0[lane];
                s.0[lane] -= q.0[lane];
            }
            while at < rows.len() && rows[at].cell == cell {
                let Row {
                    fraction: v,
                    weight,
                    ..
                } = rows[at];
                let mut sums = block[at];
                for lane in 0..LANES {
                    sums.0[lane] +=
                        (p.0[lane] + q.0[lane] * v) + weight * (r.0[lane] + s.0[lane] * v);
                }
                block[at] = sums;
                at += 1;
            }
            (north_cell, north) = (cell, (p, q));
        }
    }
}

pub fn fill(fractal: &Fractal, window: Window, out: &mut [f32]) {
    let octaves = fractal.octaves_at(window.grid.spacing_m());
    let present = octaves.iter().filter(|octave| octave.presence > 0.0);
    let tables: Vec<Tables> = present
        .map(|octave| Tables::new(fractal, octave, window))
        .collect();
    out.par_chunks_mut(STRIP_ROWS * window.width)
        .enumerate()
        .for_each(|(index, strip)| {
            let rows = strip.len() / window.width;
            let mut blocks = vec![Run([0.0; LANES]); RUNS_A_COPY * rows];
            for left in (0..window.width).step_by(RUNS_A_COPY * LANES) {
                let right = window.width.min(left + RUNS_A_COPY * LANES);
                for (run, block) in
                    (left / LANES..right.div_ceil(LANES)).zip(blocks.chunks_mut(rows))
                {
                    block.fill(Run([0.0; LANES]));
                    for octave in &tables {
                        match fractal.basis {
                            Basis::Perlin => {
                                vectorized!(octave.add::<true>(run, index * STRIP_ROWS, block))
                            }
                            _ => vectorized!(octave.add::<false>(run, index * STRIP_ROWS, block)),
                        }
                    }
                }
                vectorized!(
                    for (row, out) in strip.chunks_exact_mut(window.width).enumerate() {
                        let (runs, rest) = out[left..right].as_chunks_mut::<LANES>();
                        runs.iter_mut()
                            .enumerate()
                            .for_each(|(run, out)| *out = blocks[run * rows + row].0);
                        if !rest.is_empty() {
                            rest.copy_from_slice(&blocks[runs.len() * rows + row].0[..rest.len()]);
                        }
                    }
                );
            }
        });
}
