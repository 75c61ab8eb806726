//! Straight cuts with sloping sides. Where they overlap the deepest wins, so sharp spurs are left
//! between them, and ground that is in no cut's way stays as it was.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::stroke::spans;
use crate::field::math::{length, lerp, max, min, smoothstep, unit};
use crate::field::simd::vectorized;
use crate::field::{Field, Window};

const BAND_ROWS: usize = 8;
/// A side that has not met the ground by this share of its reach begins to give way to it.
const FADE_FROM: f32 = 0.55;

/// The shape of a trench at one end.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Section {
    pub position_m: [f64; 2],
    pub floor_m: f32,
    pub half_width_m: f32,
    /// Of its sides.
    pub slope: f32,
    /// How far beyond its floor it has any effect.
    pub reach_m: f32,
}

pub type Trench = [Section; 2];

/// What keeps the sides from being planes.
pub struct Roughness {
    /// Each sample is shaped as if it lay this far to the east and north.
    pub shifts_m: [Field; 2],
    /// No shift is longer than this along either axis.
    pub most_shift_m: f32,
    /// What the rise of a side is multiplied by.
    pub steepening: Field,
}

/// A trench where it lies in a window, and the columns that it may reach.
#[derive(Clone)]
struct Placed<'a> {
    ends: &'a Trench,
    start_m: [f64; 2],
    columns: Range<usize>,
}

/// The trenches that may reach each band of rows.
fn bands(trenches: &[Trench], window: Window, margin_m: f32) -> Vec<Vec<Placed<'_>>> {
    let mut bands = vec![Vec::new(); window.height.div_ceil(BAND_ROWS)];
    for ends in trenches {
        let [one_m, other_m] = ends.map(|end| end.half_width_m + end.reach_m);
        let reach_m = f64::from(max(one_m, other_m) + margin_m);
        for (line_m, [columns, rows]) in spans(window, ends.map(|end| end.position_m), reach_m) {
            let placed = Placed {
                ends,
                start_m: line_m[0],
                columns,
            };
            for band in &mut bands[rows.start / BAND_ROWS..rows.end.div_ceil(BAND_ROWS)] {
                band.push(placed.clone());
            }
        }
    }
    bands
}

/// The ground with the trenches dug into it.
pub fn dig(ground: &Field, trenches: &[Trench], roughness: &Roughness) -> Field {
    let window = ground.window();
    let bands = bands(trenches, window, roughness.most_shift_m);
    let east_m: Vec<f64> = (0..window.width)
        .map(|column| window.east_m(column))
        .collect();

    let [dug] = Field::several(window, |row, [out]: &mut [&mut [f32]; 1]| {
        out.copy_from_slice(ground.row(row));
        for placed in &bands[row / BAND_ROWS] {
            let columns = placed.columns.clone();
            let planes = [
                ground,
                &roughness.shifts_m[0],
                &roughness.shifts_m[1],
                &roughness.steepening,
            ];
            vectorized!(dig_row(
                placed,
                &east_m[columns.clone()],
                window.north_m(row),
                planes.map(|plane| &plane.row(row)[columns.clone()]),
                &mut out[columns.clone()]
            ));
        }
    });
    dug
}

#[inline(always)]
fn dig_row(
    placed: &Placed<'_>,
    east_m: &[f64],
    north_m: f64,
    planes: [&[f32]; 4],
    out: &mut [f32],
) {
    let [from, to] = *placed.ends;
    let [run_x, run_y] = [0, 1].map(|axis| (to.position_m[axis] - from.position_m[axis]) as f32);
    let per_square = 1.0 / max(run_x * run_x + run_y * run_y, 1e-12);
    let north_m = (north_m - placed.start_m[1]) as f32;
    let count = out.len();
    let east_m = &east_m[..count];
    let [ground, shifts_x, shifts_y, steepening] = planes.map(|plane| &plane[..count]);

    for at in 0..count {
        let x = (east_m[at] - placed.start_m[0]) as f32 + shifts_x[at];
        let y = north_m + shifts_y[at];
        let t = unit((x * run_x + y * run_y) * per_square);
        let half_width_m = lerp(from.half_width_m, to.half_width_m, t);
        let beyond_m = max(length(x - t * run_x, y - t * run_y) - half_width_m, 0.0);

        // The foot of a side is rounded, over about the floor's own width.
        let out_m = length(beyond_m, half_width_m) - half_width_m;
        let side_m = lerp(from.floor_m, to.floor_m, t)
            + lerp(from.slope, to.slope, t) * steepening[at] * out_m;
        let reach_m = lerp(from.reach_m, to.reach_m, t);
        let share = smoothstep(reach_m, FADE_FROM * reach_m, beyond_m);
        out[at] = min(out[at], ground[at] - share * max(ground[at] - side_m, 0.0));
    }
}
