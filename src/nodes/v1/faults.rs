//! Fault formation: land raised on one side of each of many random lines.

use crate::field::math::{bearing, random, reseed, smoothstep};
use crate::field::{Field, Grid, Window};

#[derive(Clone, Copy, Debug)]
pub struct Fault {
    /// A unit vector, east and north, towards the raised side.
    pub normal: [f64; 2],
    /// The line's distance from the world's centre along `normal`.
    pub offset_m: f64,
    pub rise: f32,
}

/// Steps are summed in fixed point, so that the sum does not depend on where a row starts.
const FIXED_ONE: f32 = 16_777_216.0;

/// Lines through random points of the world, whose rise falls evenly from 1 to `last_rise`.
pub fn lines(grid: Grid, count: u32, last_rise: f32, seed: u32) -> Vec<Fault> {
    let line = |index: u32| {
        let draw = |which: u32| f64::from(random(reseed(seed, index), which));
        let normal = bearing(360.0 * draw(0));
        let offset_m = normal[0] * (draw(1) - 0.5) * grid.size_m[0]
            + normal[1] * (draw(2) - 0.5) * grid.size_m[1];
        Fault {
            normal,
            offset_m,
            rise: 1.0 + (last_rise - 1.0) * index as f32 / (count - 1).max(1) as f32,
        }
    };
    (0..count).map(line).collect()
}

/// The sum of the faults' steps, each spread over `width_m` (or one cell, against jagged edges).
pub fn sum(faults: &[Fault], width_m: f64, window: Window) -> Field {
    let half_m = width_m.max(window.grid.spacing_m()) / 2.0;
    let east_m: Vec<f64> = (0..window.width)
        .map(|column| window.east_m(column))
        .collect();
    Field::from_rows(window, |row, out| {
        let (mut steps, mut scarps) = (vec![0_i64; window.width + 1], vec![0_i64; window.width]);
        for fault in faults {
            let base_m = fault.normal[1] * window.north_m(row) - fault.offset_m;
            // Positive on whichever side lies to the east.
            let eastness =
                |east_m: f64| (fault.normal[0] * east_m + base_m) * fault.normal[0].signum();
            let start = east_m.partition_point(|&east_m| eastness(east_m) <= -half_m);
            let end = start
                + east_m[start..]
                    .iter()
                    .take_while(|&&east_m| eastness(east_m) < half_m)
                    .count();
            let whole = (fault.rise * FIXED_ONE) as i64;
            if fault.normal[0].is_sign_positive() {
                steps[end] += whole;
            } else {
                steps[0] += whole;
                steps[start] -= whole;
            }
            for column in start..end {
                let across = ((fault.normal[0] * east_m[column] + base_m) / half_m) as f32;
                scarps[column] += (fault.rise * FIXED_ONE * smoothstep(-1.0, 1.0, across)) as i64;
            }
        }
        let mut level = 0;
        for ((out, step), scarp) in out.iter_mut().zip(steps).zip(scarps) {
            level += step;
            *out = (level + scarp) as f32 / FIXED_ONE;
        }
    })
}
