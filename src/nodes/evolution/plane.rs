//! Arithmetic on the planes of one block, which are plain vectors, row after row.

use std::f32::consts::FRAC_1_SQRT_2;
use std::ops::Range;

use crate::field::math::{length, max};
pub use crate::field::rows::update;
use crate::field::{Edge, Field, Window};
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
        move |_, samples| value(samples),
    );
    out
}

/// A field of any grid, on `window`. It covers the whole world, or all that is read.
pub fn resampled(field: &Field, window: Window, edge: Edge) -> Plane {
    field.spread_over(window, edge).into_vec()
}

/// The part of a block's field that is in the world, continued past the world's edge.
pub fn continued(field: &Field, edge: Edge) -> Field {
    let window = field.window();
    field.crop(window.mirrored_inside()).extended(window, edge)
}

/// The columns and rows of a block that are within `reach` cells of a place, along each axis.
#[inline(always)]
pub fn patch(window: Window, centre: [f32; 2], reach: [f32; 2]) -> [Range<usize>; 2] {
    let span = |axis: usize, count: usize| {
        let end = ((centre[axis] + reach[axis] + 1.0) as usize).min(count);
        ((centre[axis] - reach[axis] + 1.0) as usize).min(end)..end
    };
    [span(0, window.width), span(1, window.height)]
}

/// The way down from a sample that is not on the last row, as a vector of length 1 or 0.
pub fn downhill(window: Window, height: &[f32], at: usize) -> [f32; 2] {
    let fall = [
        height[at] - height[at + 1],
        height[at] - height[at + window.width],
    ];
    fall.map(|part| part / max(length(fall[0], fall[1]), 1e-9))
}

pub fn noise(window: Window, feature_m: f32, octaves: u32, hurst: f64, seed: u32) -> Plane {
    noise::grainless(window, feature_m.into(), octaves, hurst, seed).into_vec()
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

/// How far the plane falls over one cell, to the east and to the south. It is 0 on the first and
/// last rows, and of no use in the first and last columns.
pub fn falls(window: Window, plane: &[f32]) -> [Plane; 2] {
    let tile = Tile { window };
    let sides = tile.around(plane).sides;
    [[WEST, EAST], [NORTH, SOUTH]].map(|[behind, ahead]| {
        let mut falls = tile.plane(0.0);
        update(
            tile.write(&mut falls),
            [sides[behind], sides[ahead]],
            |_, [behind, ahead]| 0.5 * (behind - ahead),
        );
        falls
    })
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

/// How far each sample falls over one cell, down its steepest side. Unlike [`slopes`], it is as
/// large on a crest as beside it. It is 0 in a pit and on the border.
pub fn drops(window: Window, plane: &[f32]) -> Plane {
    let tile = Tile { window };
    let [a, b, c, d, e, f, g, h] = tile.around(plane).sides;

    let mut out = tile.plane(0.0);
    let planes = [tile.read(plane), a, b, c, d, e, f, g, h];
    update(
        tile.write(&mut out),
        planes,
        #[inline(always)]
        |_, [own, a, b, c, d, e, f, g, h]| {
            let drop = |one: f32, opposite: f32| max(max(own - one, own - opposite), 0.0);
            let by_corners = FRAC_1_SQRT_2 * length(drop(e, f), drop(g, h));
            0.5 * (length(drop(a, b), drop(c, d)) + by_corners)
        },
    );

    for row in out.chunks_mut(window.width) {
        row[0] = 0.0;
        row[window.width - 1] = 0.0;
    }
    out
}

/// [`diffused`] by the same share everywhere.
pub fn softened(window: Window, plane: &[f32], share: f32) -> Plane {
    diffused(window, plane, &vec![share; plane.len()])
}
