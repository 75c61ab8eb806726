//! A river along a drawn line, and the valley that it lies in.

use super::drawn::Drawn;
use crate::nodes::prelude::*;
use crate::nodes::water::{Banks, incision_m, set_speeds};
use crate::ops::corridor::Corridor;
use crate::ops::course::{self, Course, CourseKind, Station, distance_m};
use crate::ops::noise;
use crate::ops::trace::{self, Knot};
use crate::ops::water::Water;

/// It falls by at least this slope, unless it is in a lake or held by its points' heights.
const LEAST_SLOPE: f32 = 0.0004;
/// It comes down to a point's own height, or leaves it, no more steeply than this.
const STEEPEST_APPROACH: f32 = 0.06;
/// With no falloff given, the sides of its valley are about this steep where it is deepest.
const VALLEY_SLOPE: f32 = 0.55;
/// The floor of its valley, on either side, in its own widths.
const FLOOR_WIDTHS: f32 = 0.9;

pub struct River {
    pub course: Course,
    /// From its edge to the rim of its valley.
    falloff_m: f32,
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
    pub fn new(
        drawn: &Drawn<'_>,
        water: &Water,
        is_reversed: bool,
        depth_m: f32,
        falloff_m: Option<f32>,
        seed: u32,
    ) -> Self {
        let cell_m = water.window().grid.spacing_m();
        let spacing_m = (0.3 * f64::from(drawn.width_m)).clamp(0.2 * cell_m, 0.5 * cell_m);
        let mut knots = Drawn::spaced(&drawn.spline(), spacing_m);
        let mut pins = drawn.pins(&knots);
        let top = water.top();

        if is_reversed {
            knots.reverse();
            pins.reverse();
        }

        let levels = levels(&knots, &pins, water, depth_m);
        let station = |(knot, level_m): (&Knot<f32>, f32)| Station {
            position_m: knot.position_m,
            level_m,
            width_m: drawn.width_at(knot.load),
            depth_m,
            ..Station::default()
        };
        let mut stations: Vec<Station> = knots.iter().zip(levels).map(station).collect();
        vary_widths(&mut stations, water, seed);
        set_speeds(&mut stations);

        let deepest_m = (stations.iter())
            .map(|station| (top.anywhere(station.position_m) - station.level_m).abs())
            .fold(0.0, max);
        let natural_m = max(deepest_m / VALLEY_SLOPE, 40.0 + 8.0 * drawn.width_m);
        let [source_m, mouth_m] =
            [0, knots.len() - 1].map(|end| top.anywhere(knots[end].position_m));
        Self {
            climb_m: mouth_m - source_m,
            course: Course {
                kind: CourseKind::River,
                stations,
            },
            falloff_m: falloff_m
                .unwrap_or(min(natural_m, 0.25 * water.window().grid.extent_m() as f32)),
        }
    }

    /// The water with this river in it, and the river's mask.
    pub fn cut(&self, water: &Water, seed: u32) -> (Water, Field) {
        let widths_m = self.course.stations.iter().map(|station| station.width_m);
        let banks = Banks {
            reach_m: 25.0 + widths_m.fold(0.0, max),
            seed,
        };
        banks.cut(
            std::slice::from_ref(&self.course),
            &water.on(&self.valley(water, seed)),
        )
    }

    fn valley(&self, water: &Water, seed: u32) -> Field {
        let spacing_m = self.falloff_m / 40.0;
        let line = course::thinned(&self.course.stations, spacing_m.into());
        let lines = [&line[..]];
        let corridor = Corridor::new(&lines, self.falloff_m).softened(spacing_m);
        let spurs = noise::grainless(
            water.window(),
            f64::from(self.falloff_m.max(1.0)),
            4,
            0.9,
            reseed(seed, 2),
        );

        let planes = [&water.ground, &water.surface, &spurs];
        let [ground, ..] = corridor.draw(planes, |[z, surface, spur], near| {
            let floor_m = min(
                2.0 * FLOOR_WIDTHS * near.half_width_m * (1.0 + 0.6 * *spur),
                0.3 * self.falloff_m,
            );
            let out = unit((near.beyond_m - floor_m) / (self.falloff_m - floor_m));
            // Spurs come forward and hollows go back, but the floor and the rim stay.
            let out = unit(out + 0.9 * *spur * out * (1.0 - out));
            let kept = lerp(out * (2.0 - out), smoothstep(0.0, 1.0, out), 0.55);
            let level_m = near.level_m + incision_m(near.depth_m);
            if *surface <= *z || level_m < *z {
                *z = blend(level_m, *z, kept);
            }
        });
        ground
    }
}

/// Gives it pools and narrows, and a spring if it begins on dry land inside the world.
fn vary_widths(stations: &mut [Station], water: &Water, seed: u32) {
    /// The share by which its width varies, and over how many widths.
    const VARIETY: f32 = 0.12;
    const POOL_WIDTHS: f32 = 3.0;
    /// A spring starts at this share of the width, and has all of it after this many widths.
    const SPRING: [f32; 2] = [0.35, 8.0];

    let Station {
        position_m,
        width_m,
        ..
    } = stations[0];
    let size_m = water.window().grid.size_m;
    let is_inside =
        (0..2).all(|axis| position_m[axis].abs() + f64::from(width_m) < 0.5 * size_m[axis]);
    let is_spring =
        is_inside && water.surface.anywhere(position_m) <= water.ground.anywhere(position_m);

    let step = distance_m(position_m, stations[1].position_m) as f32 / max(width_m, 0.1);
    for (index, station) in stations.iter_mut().enumerate() {
        let widths = step * index as f32;
        let grown = if is_spring {
            smoothstep(0.0, SPRING[1], widths)
        } else {
            1.0
        };
        station.width_m *= lerp(SPRING[0], 1.0, grown)
            * (1.0 + VARIETY * trace::wobble(seed, min(widths / POOL_WIDTHS, 1e6)));
    }
}

/// The water's level at each knot, from the source down.
fn levels(knots: &[Knot<f32>], pins: &[Option<f32>], water: &Water, depth_m: f32) -> Vec<f32> {
    let step_m = distance_m(knots[0].position_m, knots[1].position_m) as f32;
    let (top, depths) = (water.top(), water.depth());
    let grid = top.window().grid;
    let meets = |knot: &Knot<f32>| {
        let [column, row] = grid
            .locate(grid.offset_m([0.0; 2], knot.position_m))
            .map(|at| at.round() as i32);
        (depths.nearest(column, row) > 0.0).then(|| top.nearest(column, row))
    };

    // The ground is smoothed, so that one pit does not sink all the river below it.
    let mut ground: Vec<f64> = knots
        .iter()
        .map(|knot| top.anywhere(knot.position_m).into())
        .collect();
    trace::soften(&mut ground, 12);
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
