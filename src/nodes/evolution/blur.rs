//! A quick blur of a block's plane. A level takes a dozen of them, and they only guide other work,
//! so a wide one runs on a plane that is halved again and again.

use super::plane::{Plane, update};
use crate::field::Window;
use crate::field::math::exp;

/// A blur wider than this, in cells, runs on a halved plane.
const WIDEST_DIRECT: f32 = 1.6;
/// The variance that halving and doubling add between them, in squared cells.
const RESAMPLING_VARIANCE: f32 = 1.5;

/// About a Gaussian. Past the border, the plane repeats its last sample.
pub fn blurred(window: Window, plane: &[f32], sigma_cells: f32) -> Plane {
    blur(plane, window.width, sigma_cells)
}

fn blur(plane: &[f32], width: usize, sigma: f32) -> Plane {
    if sigma <= WIDEST_DIRECT || width < 8 || plane.len() < 8 * width {
        return direct(plane, width, sigma);
    }

    let sigma = 0.5 * (sigma * sigma - RESAMPLING_VARIANCE).sqrt();
    let small = blur(&halved(plane, width), width.div_ceil(2), sigma);
    doubled(&small, width, plane.len() / width)
}

fn row_of(plane: &[f32], width: usize, row: isize) -> &[f32] {
    let row = row.clamp(0, (plane.len() / width) as isize - 1) as usize;
    &plane[row * width..][..width]
}

/// Repeats the first and last of the samples that lie between two margins.
fn pad(line: &mut [f32], margin: usize) {
    let end = line.len() - margin;
    let [first, last] = [line[margin], line[end - 1]];
    line[..margin].fill(first);
    line[end..].fill(last);
}

fn direct(plane: &[f32], width: usize, sigma: f32) -> Plane {
    let reach = (2.5 * sigma) as usize + 1;
    let bell = |step: usize| exp(-0.5 * (step * step) as f32 / (sigma * sigma + 1e-3));
    let total = 1.0 + 2.0 * (1..=reach).map(bell).sum::<f32>();
    let weights: Vec<f32> = (1..=reach).map(|step| bell(step) / total).collect();

    let mut out = vec![0.0; plane.len()];
    let mut line = vec![0.0; width + 2 * reach];
    for (row, out) in out.chunks_mut(width).enumerate() {
        weigh(&mut line[reach..][..width], &weights, |step| {
            row_of(plane, width, row as isize + step)
        });
        pad(&mut line, reach);
        weigh(out, &weights, |step| {
            &line[reach.wrapping_add_signed(step)..]
        });
    }
    out
}

/// Blurs a line with those some steps to either side of it, by a weight for each step. It sums
/// differences from the centre, which keeps level ground exactly level.
#[inline(always)]
fn weigh<'a>(out: &mut [f32], weights: &[f32], line_at: impl Fn(isize) -> &'a [f32]) {
    out.copy_from_slice(&line_at(0)[..out.len()]);

    // Two steps at a time halve the trips through memory.
    let (pairs, last) = weights.as_chunks::<2>();
    for (step, &[near, far]) in (1..).step_by(2).zip(pairs) {
        let lines = [0, -step, step, -step - 1, step + 1].map(&line_at);
        update(out, lines, |sum, [own, a, b, c, d]| {
            (sum + near * ((a - own) + (b - own))) + far * ((c - own) + (d - own))
        });
    }
    for &weight in last {
        let step = weights.len() as isize;
        update(out, [0, -step, step].map(&line_at), |sum, [own, a, b]| {
            sum + weight * ((a - own) + (b - own))
        });
    }
}

/// Each new sample lies amid four old ones.
fn halved(plane: &[f32], width: usize) -> Plane {
    let mean = |a: f32, b: f32, c: f32, d: f32| 0.375 * (b + c) + 0.125 * (a + d);

    let mut out = Vec::with_capacity(plane.len() / 3);
    let mut line = vec![0.0; width + 4];
    for row in (0..(plane.len() / width) as isize).step_by(2) {
        let rows = [-1, 0, 1, 2].map(|step| row_of(plane, width, row + step));
        update(&mut line[2..][..width], rows, |_, [a, b, c, d]| {
            mean(a, b, c, d)
        });
        pad(&mut line, 2);

        let pairs = line[1..].chunks_exact(2).zip(line[3..].chunks_exact(2));
        out.extend(pairs.map(|(left, right)| mean(left[0], left[1], right[0], right[1])));
    }
    out
}

fn doubled(small: &[f32], width: usize, height: usize) -> Plane {
    let small_width = width.div_ceil(2);
    let towards = |own: f32, next: f32| own + 0.25 * (next - own);

    let mut out = Vec::with_capacity(width * height);
    let mut line = vec![0.0; small_width + 2];
    let mut wide = vec![0.0; 2 * small_width];
    for row in 0..height as isize {
        let rows = [0, 2 * (row % 2) - 1].map(|step| row_of(small, small_width, row / 2 + step));
        update(&mut line[1..][..small_width], rows, |_, [own, next]| {
            towards(own, next)
        });
        pad(&mut line, 1);

        for (pair, three) in wide.chunks_exact_mut(2).zip(line.windows(3)) {
            pair[0] = towards(three[1], three[0]);
            pair[1] = towards(three[1], three[2]);
        }
        out.extend_from_slice(&wide[..width]);
    }
    out
}
