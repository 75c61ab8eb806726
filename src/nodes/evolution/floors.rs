//! The floors that streams lay along their valleys.

use super::ground::{Draw, Ground};
use super::land::Land;
use super::plane::Plane;
use super::regime::Regime;
use super::streams::{Bends, share_of_level};
use super::valleys::Valleys;
use crate::field::math::{exp2, lerp, max, min, pow, smoothstep};
use crate::field::simd::vectorized;

/// How far from a stream its floor is laid, in cells.
const REACH: f32 = 7.0;
/// Floors widen as this power of their stream's size.
const WIDENING: f32 = 0.8;
/// The slope of a floor towards its stream, as a share of the regime's floor slope.
const DISH: f32 = 0.2;
/// The share of a floor's depth that is cut out of the rock, and not laid on top of it.
const SUNK: f32 = 0.5;
/// Beside a floor, its depth goes no further below 0 than this many slopes times cells.
const BELOW_FLOORS: f32 = 1.5;
/// A stream swings by this many half widths, in bends this many cells long.
const SWING: f32 = 2.3;
const BEND_CELLS: f32 = 14.0;
/// The slope of the bluffs that it cuts as it does, against the hillsides'.
const BLUFF: f32 = 2.5;

#[inline(always)]
pub fn half_width_m(regime: &Regime, size_m: f32) -> f32 {
    regime.floor_m * pow(max(size_m - regime.head_m, 0.0) / 1000.0, WIDENING)
}

/// What the floors of a block add up to.
struct Canvas {
    /// Their heights times their weights, and those weights.
    sum: Plane,
    weight: Plane,
    /// How far the rock is lowered under them, and cut back beside them.
    sinking_m: Plane,
    undercut_m: Plane,
}

pub fn lay(ground: &Ground<'_>, valleys: &Valleys, land: &mut Land<Plane>) {
    let canvas = paint(ground, valleys, &land.height);
    for at in 0..land.height.len() {
        let before = land.height[at];
        let side_m = ground.cell_m * ground.hillside[at];
        let mut rock = before - max(land.sediment[at], 0.0);
        let mut top = rock + land.sediment[at];

        let weight = canvas.weight[at];
        if weight > 1e-9 {
            // A floor never stands proud of the ground around it, nor ends in a step.
            let undercut_m = canvas.undercut_m[at];
            let room_m = 2.0 * min(valleys.hollow_m[at] + undercut_m, weight);
            let highest = before - undercut_m + room_m - 0.02 * side_m;
            let lowering_m = canvas.sinking_m[at] + undercut_m;
            rock -= lowering_m;
            top = max(top - lowering_m, min(canvas.sum[at] / weight, highest));
        }

        let activity = ground.activity[at];
        land.sediment[at] = max(
            lerp(land.sediment[at], top - rock, activity),
            -BELOW_FLOORS * side_m,
        );
        land.height[at] = lerp(before, max(top, rock), activity);
    }
}

fn paint(ground: &Ground<'_>, valleys: &Valleys, height: &[f32]) -> Canvas {
    let regime = ground.regime;
    let zeros = || vec![0.0; height.len()];
    let mut canvas = Canvas {
        sum: zeros(),
        weight: zeros(),
        sinking_m: zeros(),
        undercut_m: zeros(),
    };
    let mut bends = None;
    let dish_m = DISH * regime.floor_slope * ground.cell_m;

    for piece in valleys.streams.pieces() {
        let at = piece.at;
        let gentleness = smoothstep(2.5, 0.5, piece.from.slope / regime.floor_slope);
        if gentleness == 0.0 {
            continue;
        }
        let half_width = half_width_m(regime, piece.from.size_m) / ground.cell_m
            * exp2(-0.7 * ground.strength[at]);
        let share = gentleness * share_of_level(half_width, 1.5);
        if share == 0.0 {
            continue;
        }

        // A stream that has no valley spreads no floor.
        let side_m = ground.cell_m * ground.hillside[at];
        let depth_m = share * min(half_width * side_m, 2.0 * max(valleys.hollow_m[at], 0.0));
        let importance = depth_m + 1e-3 * ground.cell_m * share;

        // It swings against one side of its valley and then the other, and cuts a bluff there.
        let bends = bends.get_or_insert_with(|| Bends::new(ground, BEND_CELLS, Draw::Floors));
        let swung = bends.apply(piece, SWING * share * half_width);
        let [columns, rows] = swung.patch(ground, REACH);
        vectorized!(for row in rows {
            let run =
                row * ground.window.width + columns.start..row * ground.window.width + columns.end;
            let height = &height[run.clone()];
            let sums = &mut canvas.sum[run.clone()];
            let weights = &mut canvas.weight[run.clone()];
            let sinkings_m = &mut canvas.sinking_m[run.clone()];
            let undercuts_m = &mut canvas.undercut_m[run];
            for at in 0..height.len() {
                let (distance, bed_m) =
                    swung.section([(columns.start + at) as i32 as f32, row as f32]);
                let near = max(1.0 - distance * distance / (REACH * REACH), 0.0);
                let near = near * near;
                let weight = near * near * importance;
                weights[at] += weight;
                sums[at] += weight * (bed_m + (1.0 - SUNK) * depth_m + dish_m * distance);
                sinkings_m[at] = max(sinkings_m[at], SUNK * depth_m * near);

                let bluff_m = bed_m + BLUFF * side_m * max(distance - 0.5 * half_width, 0.0);
                let cut_m = min(height[at] - bluff_m, BLUFF * side_m);
                let cut_m = cut_m * min(2.0 * share, 1.0) * min(4.0 * near, 1.0);
                undercuts_m[at] = max(undercuts_m[at], cut_m);
            }
        });
    }
    canvas
}
