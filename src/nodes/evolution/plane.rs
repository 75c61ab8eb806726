//! Arithmetic on the planes of one block, which are plain vectors, row after row.

use crate::field::math::{length, lerp, split};
use crate::field::simd::vectorized;
use crate::field::{Edge, Field, Window};
use crate::ops::blur;
use crate::ops::noise;
use crate::ops::stencil::{EAST, NORTH, SOUTH, Tile, WEST};

pub type Plane = Vec<f32>;

/// Combines planes of one size, sample by sample.
#[inline(always)]
pub fn zip<const N: usize>(planes: [&[f32]; N], value: impl Fn([f32; N]) -> f32) -> Plane {
    let mut out = vec![0.0; planes[0].len()];
    update(
        &mut out,
        planes,
        #[inline(always)]
        |_, samples| value(samples),
    );
    out
}

/// Changes each sample of `out`, given the same sample of some other planes.
#[inline(always)]
pub fn update<const N: usize>(
    out: &mut [f32],
    planes: [&[f32]; N],
    value: impl Fn(f32, [f32; N]) -> f32,
) {
    vectorized!({
        let count = out.len();
        let mut parts = planes;
        for part in &mut parts {
            *part = &part[..count];
        }
        for at in 0..count {
            let mut samples = [0.0; N];
            for index in 0..N {
                samples[index] = parts[index][at];
            }
            out[at] = value(out[at], samples);
        }
    });
}

/// A field of any grid, on `window`. It covers the whole world, or all that is read.
pub fn resampled(field: &Field, window: Window, edge: Edge) -> Plane {
    let source = window.source_on(field.window().grid);
    field.extended(source, edge).resampled(window).to_vec()
}

pub fn blurred(window: Window, plane: &[f32], sigma_cells: f32) -> Plane {
    blur::alone(&Field::new(window, plane.to_vec()), sigma_cells.into()).to_vec()
}

pub fn noise(window: Window, feature_m: f32, octaves: u32, hurst: f64, seed: u32) -> Plane {
    noise::grainless(window, feature_m.into(), octaves, hurst, seed).to_vec()
}

/// Rise over run. The border repeats its neighbours.
pub fn slopes(window: Window, height: &[f32]) -> Plane {
    let tile = Tile { window };
    let sides = tile.around(height).sides;
    let per_metre = 0.5 / window.grid.spacing_m() as f32;

    let mut slopes = tile.plane(0.0);
    let around = [sides[EAST], sides[WEST], sides[SOUTH], sides[NORTH]];
    update(
        tile.write(&mut slopes),
        around,
        |_, [east, west, south, north]| length(east - west, south - north) * per_metre,
    );

    let width = window.width;
    for row in slopes.chunks_mut(width) {
        row[0] = row[1];
        row[width - 1] = row[width - 2];
    }
    let last_row = slopes.len() - width;
    slopes.copy_within(width..2 * width, 0);
    slopes.copy_within(last_row - width..last_row, last_row);
    slopes
}

/// Moves each sample by its share of the way to its neighbours' mean. The border stays.
pub fn diffused(window: Window, plane: &[f32], shares: &[f32]) -> Plane {
    let tile = Tile { window };
    let [a, b, c, d, e, f, g, h] = tile.around(plane).sides;

    let mut out = plane.to_vec();
    let planes = [a, b, c, d, e, f, g, h, tile.read(shares)];
    update(
        tile.write(&mut out),
        planes,
        |own, [a, b, c, d, e, f, g, h, share]| {
            // Sides count four times as much as corners, which spreads evenly in all directions.
            let sides = (a - own) + (b - own) + (c - own) + (d - own);
            let corners = (e - own) + (f - own) + (g - own) + (h - own);
            own + share * (4.0 * sides + corners) / 20.0
        },
    );

    for (out, row) in out.chunks_mut(window.width).zip(plane.chunks(window.width)) {
        out[0] = row[0];
        out[window.width - 1] = row[window.width - 1];
    }
    out
}

/// Where each sample of a block is taken from, when the land is pushed about.
pub struct Warp {
    width: usize,
    /// The sample to the north-west of each place, and how far past it the place is.
    places: Vec<(u32, [f32; 2])>,
}

impl Warp {
    /// The pushes are in cells, east and south.
    pub fn new(window: Window, pushes: [&[f32]; 2]) -> Self {
        let limits = [window.width, window.height].map(|count| count as i32 - 2);
        let mut places = Vec::with_capacity(window.count());
        for row in 0..window.height {
            for column in 0..window.width {
                let at = row * window.width + column;
                let (east, across) = split(pushes[0][at]);
                let (south, down) = split(pushes[1][at]);
                let x = (column as i32 + east).clamp(0, limits[0]);
                let y = (row as i32 + south).clamp(0, limits[1]);
                places.push(((y * window.width as i32 + x) as u32, [across, down]));
            }
        }
        Self {
            width: window.width,
            places,
        }
    }

    pub fn apply(&self, plane: &[f32]) -> Plane {
        let sample = |&(at, [across, down]): &(u32, [f32; 2])| {
            let square = &plane[at as usize..][..self.width + 2];
            let north = lerp(square[0], square[1], across);
            lerp(
                north,
                lerp(square[self.width], square[self.width + 1], across),
                down,
            )
        };
        self.places.iter().map(sample).collect()
    }

    /// The column and row, within the block, that a sample is taken from.
    pub fn origin(&self, at: usize) -> [f32; 2] {
        let (corner, [across, down]) = self.places[at];
        let corner = corner as usize;
        [
            (corner % self.width) as f32 + across,
            (corner / self.width) as f32 + down,
        ]
    }
}
