//! A river along a drawn line.

use super::drawn::Drawn;
use super::valley::Valley;
use crate::nodes::prelude::*;
use crate::nodes::water::{Banks, falls, incision_m, set_speeds};
use crate::ops::course::{Course, CourseKind, Station, distance_m, left_of, moved};
use crate::ops::trace::{self, Knot};
use crate::ops::water::Water;

/// It falls by at least this slope, unless it is in a lake or held by its points' heights.
const LEAST_SLOPE: f32 = 0.0004;
/// It comes down to a point's own height, or leaves it, no more steeply than this.
const STEEPEST_APPROACH: f32 = 0.06;

/// What a river is told, besides its line.
#[derive(Clone, Copy)]
pub struct Character {
    pub is_reversed: bool,
    pub depth_m: f32,
    pub falloff_m: Option<f32>,
    /// From 0 for a canal to 1.
    pub wildness: f32,
    pub seed: u32,
}

#[derive(Serialize, Deserialize)]
pub struct River {
    pub course: Course,
    pub valley: Valley,
    wildness: f32,
    /// How far the ground at its mouth is above that at its source.
    pub climb_m: f32,
}

/// Pulls the levels to the heights that are pinned, and keeps them from rising downstream.
fn pin(levels: &mut [f32], pins: &[Option<f32>], step_m: f32) {
    let mut pinned: Vec<(usize, f32)> = Vec::new();
    for (index, pin) in pins.iter().enumerate() {
        let highest_m = pinned.last().map_or(f32::MAX, |last| last.1);
        pinned.extend(pin.map(|height_m| (index, min(height_m, highest_m))));
    }
    let (Some(&(first, first_m)), Some(&(last, last_m))) = (pinned.first(), pinned.last()) else {
        return;
    };

    for pair in pinned.windows(2) {
        let [(from, from_m), (to, to_m)] = [pair[0], pair[1]];
        for (steps, level_m) in levels[from..=to].iter_mut().enumerate() {
            *level_m = lerp(from_m, to_m, steps as f32 / (to - from) as f32);
        }
    }
    let leeway_m = |steps: usize| STEEPEST_APPROACH * step_m * steps as f32;
    for (steps, level_m) in levels[..=first].iter_mut().rev().enumerate() {
        *level_m = level_m.clamp(first_m, first_m + leeway_m(steps));
    }
    for (steps, level_m) in levels[last..].iter_mut().enumerate() {
        *level_m = level_m.clamp(last_m - leeway_m(steps), last_m);
    }
}

impl River {
    /// `water` covers the world. The river runs from the first point, unless it is reversed.
    pub fn new(drawn: &Drawn<'_>, water: &Water, character: Character) -> Self {
        let Character {
            depth_m,
            wildness,
            seed,
            ..
        } = character;
        let cell_m = water.window().grid.spacing_m();
        let spacing_m = (0.3 * f64::from(drawn.width_m)).clamp(0.2 * cell_m, 0.5 * cell_m);
        let mut knots = Drawn::spaced(&drawn.spline(), spacing_m);
        let mut pins = drawn.pins(&knots);
        let top = water.top();

        if character.is_reversed {
            knots.reverse();
            pins.reverse();
        }

        let levels = levels(&knots, &pins, water, depth_m, drawn.width_m);
        let station = |(knot, level_m): (&Knot<f32>, f32)| Station {
            position_m: knot.position_m,
            level_m,
            width_m: drawn.width_at(knot.load),
            depth_m,
            ..Station::default()
        };
        let mut stations: Vec<Station> = knots.iter().zip(levels).map(station).collect();
        open_spring(&mut stations, water);
        if wildness > 0.0 {
            let fixed: Vec<bool> = pins.iter().map(Option::is_some).collect();
            falls::break_into_steps(&mut stations, &fixed, reseed(seed, 6));
        }
        let valley = Valley::new(&stations, &top, character.falloff_m, seed);
        if wildness > 0.0 {
            falls::scour(&mut stations);
            vary_banks(&mut stations, &knots, drawn.width_m, wildness, seed);
        }
        set_speeds(&mut stations);

        let [source_m, mouth_m] =
            [0, knots.len() - 1].map(|end| top.anywhere(knots[end].position_m));
        Self {
            climb_m: mouth_m - source_m,
            course: Course {
                kind: CourseKind::River,
                stations,
            },
            valley,
            wildness,
        }
    }

    /// The water with this river in it, and the river's mask.
    pub fn cut(&self, water: &Water, seed: u32) -> (Water, Field) {
        let widths_m = self.course.stations.iter().map(|station| station.width_m);
        let banks = Banks {
            reach_m: 25.0 + widths_m.fold(0.0, max),
            raggedness: self.wildness,
            seed,
        };
        banks.cut(
            std::slice::from_ref(&self.course),
            &water.on(&self.valley.shape(water, seed)),
        )
    }
}

/// Moves each bank in and out by itself, so that the river swings about its line, widens to
/// shallows and narrows to pools. The line stays in the water.
fn vary_banks(
    stations: &mut [Station],
    knots: &[Knot<f32>],
    usual_m: f32,
    wildness: f32,
    seed: u32,
) {
    /// The lengths over which its width varies, in widths, and the share that each adds or takes.
    const REACHES: [(f32, f32); 3] = [(11.0, 0.35), (3.7, 0.3), (1.3, 0.11)];
    /// It swings from side to side and back in about this many widths, as rivers do.
    const BEND_WIDTHS: f32 = 12.0;
    /// The farthest that its middle goes from the line, as a share of its width there.
    const MOST_SWING: f32 = 0.32;

    let step = distance_m(knots[0].position_m, knots[1].position_m) as f32 / max(usual_m, 0.1);
    for (index, station) in stations.iter_mut().enumerate() {
        let widths = min(step * index as f32, 1e6);
        let mut size = 1.0;
        for (salt, (length, share)) in (20..).zip(REACHES) {
            size *= 1.0 + wildness * share * trace::wobble(reseed(seed, salt), widths / length);
        }
        let turns =
            widths / BEND_WIDTHS + 0.45 * trace::wobble(reseed(seed, 7), widths / BEND_WIDTHS);
        let swing = bearing(f64::from(360.0 * turns))[0] as f32 * wildness.sqrt();
        // It begins and ends on its line.
        let swing = swing
            * smoothstep(
                0.0,
                0.25 * BEND_WIDTHS,
                step * index.min(knots.len() - 1 - index) as f32,
            );
        // It is widest in its bends.
        size *= 1.0 + 0.4 * wildness * (swing * swing - 0.5);

        station.width_m *= size;
        station.depth_m /= size.sqrt();
        let side = left_of(trace::heading_at(knots, index));
        station.position_m = moved(
            station.position_m,
            side,
            f64::from(MOST_SWING * swing * station.width_m),
        );
    }
}

/// Narrows it to a spring, if it begins on dry land inside the world.
fn open_spring(stations: &mut [Station], water: &Water) {
    /// A spring starts at this share of the width, and has all of it after this many widths.
    const SPRING: [f32; 2] = [0.2, 16.0];

    let Station {
        position_m,
        width_m,
        ..
    } = stations[0];
    let size_m = water.window().grid.size_m;
    let is_inside =
        (0..2).all(|axis| position_m[axis].abs() + f64::from(width_m) < 0.5 * size_m[axis]);
    if !is_inside || water.surface.anywhere(position_m) > water.ground.anywhere(position_m) {
        return;
    }

    let step = distance_m(position_m, stations[1].position_m) as f32 / max(width_m, 0.1);
    for (index, station) in stations.iter_mut().enumerate() {
        let size = lerp(SPRING[0], 1.0, unit(step * index as f32 / SPRING[1]));
        station.width_m *= size;
        station.depth_m *= size.sqrt();
    }
}

/// The ground that the river must lie in, at each knot.
fn ground_along(knots: &[Knot<f32>], top: &Field, width_m: f32) -> Vec<f64> {
    /// Coming down a slope, it has worn down by this share of its fall over so many widths.
    const RAVINE: (f64, f64) = (0.2, 5.0);
    /// On a slope gentler than this it has not.
    const GENTLE: f64 = 0.04;

    // On a hillside it lies below its lower bank, and needs no dyke.
    let lowest_across = |(index, knot): (usize, &Knot<f32>)| {
        let side = left_of(trace::heading_at(knots, index));
        let across = [-1.0, 0.0, 1.0]
            .map(|widths| top.anywhere(moved(knot.position_m, side, widths * f64::from(width_m))));
        f64::from(across.into_iter().fold(f32::MAX, min))
    };
    let mut ground: Vec<f64> = knots.iter().enumerate().map(lowest_across).collect();
    // Smoothed, so that one pit does not sink all the river below it.
    trace::soften(&mut ground, 12);

    let step_m = distance_m(knots[0].position_m, knots[1].position_m).max(1e-3);
    let ahead = (RAVINE.1 * f64::from(width_m) / step_m) as usize;
    for index in 0..ground.len() {
        let fall_m = ground[index] - ground[index.saturating_add(ahead).min(ground.len() - 1)];
        ground[index] -= RAVINE.0 * (fall_m - GENTLE * RAVINE.1 * f64::from(width_m)).max(0.0);
    }
    ground
}

/// The water's level at each knot, from the source down.
fn levels(
    knots: &[Knot<f32>],
    pins: &[Option<f32>],
    water: &Water,
    depth_m: f32,
    width_m: f32,
) -> Vec<f32> {
    let step_m = distance_m(knots[0].position_m, knots[1].position_m) as f32;
    let (top, depths) = (water.top(), water.depth());
    let grid = top.window().grid;
    let meets = |knot: &Knot<f32>| {
        let [column, row] = grid
            .locate(grid.offset_m([0.0; 2], knot.position_m))
            .map(|at| at.round() as i32);
        (depths.nearest(column, row) > 0.0).then(|| top.nearest(column, row))
    };

    let ground = ground_along(knots, &top, width_m);
    let mut levels = Vec::with_capacity(knots.len());
    let mut level_m = f32::MAX;
    for (&z, pin) in ground.iter().zip(pins) {
        level_m = pin.unwrap_or(min(
            level_m - LEAST_SLOPE * step_m,
            z as f32 - incision_m(depth_m),
        ));
        levels.push(level_m);
    }
    pin(&mut levels, pins, step_m);

    // It is never below any water that it runs into, and it leaves a lake at the lake's level.
    let mut least_m = f32::MIN;
    for (level_m, knot) in levels.iter_mut().zip(knots).rev() {
        let joins_m =
            meets(knot).filter(|&other_m| other_m < *level_m + 4.0 * incision_m(depth_m) + 5.0);
        *level_m = max(max(*level_m, joins_m.unwrap_or(f32::MIN)), least_m);
        least_m = *level_m;
    }
    levels
}
