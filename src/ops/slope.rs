//! Slopes and normals. Each function takes a height with one cell of margin.

use crate::field::Field;
use crate::field::math::{length, slope_degrees};
use crate::field::rows::zip_rows;

/// Fills `N` fields from the rise per metre eastwards and northwards.
pub fn from_gradient<const N: usize>(
    height: &Field,
    values: impl Fn(f32, f32) -> [f32; N] + Sync,
) -> [Field; N] {
    let window = height.window().shrunk(1);
    let [per_east, per_north] = window.grid.cell_m().map(|cell_m| (0.5 / cell_m) as f32);
    let width = window.width;
    Field::several(window, |row, outs: &mut [&mut [f32]; N]| {
        let per_east = per_east * window.grid.crowding(window.y + row as i32);
        let north = &height.row(row)[1..][..width];
        let south = &height.row(row + 2)[1..][..width];
        let west = &height.row(row + 1)[..width];
        let east = &height.row(row + 1)[2..][..width];
        zip_rows(
            outs,
            [east, west, north, south],
            #[inline(always)]
            |[east, west, north, south]| {
                values((east - west) * per_east, (north - south) * per_north)
            },
        );
    })
}

/// Rise over run.
pub fn steepness(height: &Field) -> Field {
    let [steepness] = from_gradient(height, |east, north| [length(east, north)]);
    steepness
}

pub fn degrees(height: &Field) -> Field {
    let [degrees] = from_gradient(height, |east, north| [slope_degrees(length(east, north))]);
    degrees
}

/// East, north and up.
#[inline(always)]
pub fn normal(east: f32, north: f32) -> [f32; 3] {
    let up = 1.0 / (1.0 + east * east + north * north).sqrt();
    [-east * up, -north * up, up]
}

/// The channels of a tangent-space normal map, from 0 to 1. Red points east, and green north or
/// south.
pub fn normal_map(height: &Field, green_up: bool, strength: f32) -> [Field; 3] {
    let green = if green_up { strength } else { -strength };
    from_gradient(height, |east, north| {
        normal(east * strength, north * green).map(|part| 0.5 + 0.5 * part)
    })
}

/// The cosine between the ground's normal and a unit vector, or 0 where the ground faces away.
pub fn facing(height: &Field, toward: [f32; 3]) -> Field {
    let [facing] = from_gradient(height, |east, north| {
        let [x, y, z] = normal(east, north);
        [crate::field::math::unit(
            x * toward[0] + y * toward[1] + z * toward[2],
        )]
    });
    facing
}
