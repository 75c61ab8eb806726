//! The merging fans that bury the feet of desert ranges.
//!
//! They are one smooth surface, and the rock is another that runs on beneath it. The land is the
//! higher of the two, so the range front is sharp at any resolution.

use super::blur::blurred;
use super::ground::{Ground, SKETCH_CELLS};
use super::land::Land;
use super::plane::{Plane, resampled, zip};
use super::streams::{Streams, share_of_level};
use crate::field::Edge;
use crate::field::math::{max, min, smoothstep};

/// A fan's radius against its stream's size, and the slope that it adds to the apron's.
const FAN_RADIUS: f32 = 1.6;
const FAN_SLOPE: f32 = 0.06;
/// The radius, in cells, of the fans that a level makes best, and of the widest that fit in its margin.
const FAN_CELLS: [f32; 2] = [10.0, 22.0];
/// A stream has left its range where this share of the ground around it is buried.
const OPEN: f32 = 0.4;

/// Buries the rock wherever it is lower than the fans.
pub fn bury(ground: &Ground<'_>, land: &mut Land<Plane>) {
    let Some(apron) = ground
        .outline
        .apron
        .as_ref()
        .filter(|_| ground.sees_sketch())
    else {
        return;
    };
    let apron = resampled(apron, ground.window, Edge::Slope);
    for at in 0..apron.len() {
        let rock = land.height[at] - max(land.sediment[at], 0.0);
        let top = apron[at];
        land.sediment[at] = top - rock;
        land.height[at] = max(top, rock);
        land.surface[at] = max(land.surface[at], top);
    }
}

/// A stream that leaves a range drops its load in a cone, on top of the apron.
pub fn spread_fans(ground: &Ground<'_>, streams: &Streams, land: &mut Land<Plane>) {
    // A coarser level's would be levelled again, with the rest of the apron.
    if ground.outline.apron.is_none() || 2.0 * ground.kept_cells <= SKETCH_CELLS {
        return;
    }

    let buried = zip([&land.sediment], |[depth_m]| f32::from(depth_m > 0.0));
    let openness = blurred(ground.window, &buried, 3.0);
    let ranges = ground.mask(&ground.outline.ruggedness);
    let mut fan_m = vec![0.0; land.height.len()];
    for piece in streams.pieces() {
        if openness[piece.at] >= OPEN || openness[piece.below] < OPEN {
            continue;
        }
        let radius = FAN_RADIUS * piece.from.size_m / ground.cell_m;
        let share = if ground.sees_sketch() && radius > FAN_CELLS[0] {
            1.0
        } else {
            share_of_level(radius, FAN_CELLS[0])
        };
        let radius = min(radius, FAN_CELLS[1]);
        // A stream that only passes a knoll drops nothing.
        let share = share * smoothstep(1.0, 1.8, ranges[piece.at]);
        let apex_m = share * FAN_SLOPE * radius * ground.cell_m;
        if apex_m > 0.0 {
            piece.paint(ground, radius, |at, distance, _| {
                let left = max(1.0 - distance / radius, 0.0);
                fan_m[at] = max(fan_m[at], apex_m * left * left.sqrt());
            });
        }
    }

    for (at, fan_m) in fan_m.into_iter().enumerate() {
        let rock = land.height[at] - max(land.sediment[at], 0.0);
        land.sediment[at] += fan_m * ground.activity[at];
        land.height[at] = rock + max(land.sediment[at], 0.0);
    }
}
