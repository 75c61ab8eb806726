//! The valley of a drawn river: a floor, sides that rise until they meet the ground, and the gullies
//! that branch up them. It takes away only what is in the river's way.

use crate::nodes::prelude::*;
use crate::nodes::water::incision_m;
use crate::ops::course::{self, Station, distance_m, heading, left_of, moved, turned};
use crate::ops::noise;
use crate::ops::trace;
use crate::ops::trenches::{self, Roughness, Section, Trench};
use crate::ops::water::Water;

/// With no falloff given, its sides are this steep between their gullies.
const SIDE_SLOPE: f32 = 0.75;
/// A side may reach this many times as far as it would take to meet level ground.
const REACH: f32 = 2.6;
/// The floor on either side of the water, in the river's widths, in a gorge and in the open.
const FLOOR_WIDTHS: [f32; 2] = [0.35, 1.3];
/// Where the river runs above the ground, the bank that carries it has sides of this slope.
const FILL_SLOPE: f32 = 0.3;
/// Gullies leave the river about this share of their length apart.
const GULLY_SPACING: f32 = 0.33;
/// A gully's floor at its foot and at its head, against the slope of the valley's side.
const GULLY_SLOPES: [f32; 2] = [0.3, 1.1];
/// The same at the foot of its last branches.
const BRANCH_SLOPE: f32 = 0.7;
const GULLY_STEPS: u32 = 6;
/// A gully's branches are this share of its length, and it has them this many times over.
const BRANCH_SHARE: f32 = 0.38;
const BRANCHINGS: u32 = 2;
/// No gully is shorter than this many cells of the survey, which bounds how many there are.
const SHORTEST_CELLS: f32 = 2.0;

#[derive(Serialize, Deserialize)]
pub struct Valley {
    cuts: Vec<Trench>,
    /// Trenches in the land turned upside down.
    fills: Vec<Trench>,
    /// The size of the largest bumps on its sides.
    grain_m: f32,
}

impl Valley {
    /// `top` is the ground, or the water on it, over the whole world.
    pub fn new(stations: &[Station], top: &Field, falloff_m: Option<f32>, seed: u32) -> Self {
        let cell_m = top.window().grid.spacing_m();
        let widest_m = stations
            .iter()
            .map(|station| station.width_m)
            .fold(0.0, max);
        let line = course::thinned(stations, cell_m.max(0.5 * f64::from(widest_m)));
        let sections = sections(&line, top, falloff_m, seed);

        let mut gullies = Gullies {
            top,
            shortest_m: SHORTEST_CELLS * cell_m as f32,
            trenches: sections.windows(2).map(|pair| [pair[0], pair[1]]).collect(),
        };
        for (index, side) in (0..).zip([1.0, -1.0]) {
            gullies.along(&sections, side, reseed(seed, 10 + index));
        }
        Self {
            cuts: gullies.trenches,
            fills: fills(&sections, top),
            grain_m: 12.0 * cell_m as f32,
        }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Trench>() * (self.cuts.len() + self.fills.len())
    }

    /// The ground of `water`, with the valley in it.
    pub fn shape(&self, water: &Water, seed: u32) -> Field {
        /// The farthest that a side is pushed in or out, as a share of the grain.
        const SHIFT: f32 = 0.1;
        /// The share by which a side's height varies.
        const BUMPS: f32 = 0.16;

        let bumps = |index: u32, grains: f32, octaves: u32, hurst: f64| {
            let feature_m = f64::from(grains * self.grain_m);
            noise::grainless(
                water.window(),
                feature_m,
                octaves,
                hurst,
                reseed(seed, index),
            )
        };
        let most_shift_m = SHIFT * self.grain_m;
        let roughness = Roughness {
            shifts_m: [2, 3].map(|index| {
                bumps(index, 1.3, 6, 0.95).map(|bump| most_shift_m * (0.6 * bump).clamp(-1.0, 1.0))
            }),
            most_shift_m,
            steepening: bumps(4, 2.0, 3, 1.0).map(|bump| 1.0 + BUMPS * bump),
        };

        let sunk = trenches::dig(&water.ground.map(|z| -z), &self.fills, &roughness);
        // Nothing is built out into other water.
        let filled = Field::zip(
            [&sunk, &water.ground, &water.surface],
            |[sunk, z, surface]| {
                if surface > z { z } else { -sunk }
            },
        );
        trenches::dig(&filled, &self.cuts, &roughness)
    }
}

/// The valley at each station.
fn sections(line: &[Station], top: &Field, falloff_m: Option<f32>, seed: u32) -> Vec<Section> {
    /// A valley this many of its river's widths deep is a gorge.
    const GORGE_WIDTHS: f32 = 5.0;
    /// Its floor widens and narrows over this many stations.
    const BAY_STATIONS: f32 = 9.0;
    const GENTLEST: f32 = 0.02;

    let mut depths_m: Vec<f64> = (line.iter())
        .map(|station| max(top.anywhere(station.position_m) - station.level_m, 0.0).into())
        .collect();
    trace::soften(&mut depths_m, 40);
    let most_reach_m = 0.25 * top.window().grid.extent_m() as f32;

    let mut sections = Vec::with_capacity(line.len());
    for (index, station) in line.iter().enumerate() {
        let depth_m = depths_m[index] as f32;
        let (slope, reach_m) = match falloff_m {
            Some(falloff_m) => (
                max(REACH * depth_m / max(falloff_m, 1.0), GENTLEST),
                max(falloff_m, 1.0),
            ),
            None => (
                SIDE_SLOPE,
                min(
                    25.0 + 2.0 * station.width_m + REACH * depth_m / SIDE_SLOPE,
                    most_reach_m,
                ),
            ),
        };

        let fall = steepest_above(&line[..=index], reach_m);
        let openness = smoothstep(GORGE_WIDTHS * station.width_m, 0.0, depth_m);
        let bay = 1.0 + 0.7 * trace::wobble(reseed(seed, 5), index as f32 / BAY_STATIONS);
        let floor_widths =
            lerp(FLOOR_WIDTHS[0], FLOOR_WIDTHS[1], openness) * bay * smoothstep(0.25, 0.03, fall);
        sections.push(Section {
            position_m: station.position_m,
            floor_m: station.level_m + incision_m(station.depth_m),
            half_width_m: (0.4 + floor_widths) * station.width_m,
            // A side that was gentler than the river would undercut it upstream.
            slope: max(slope, min(1.4 * fall, 4.0)),
            reach_m,
        });
    }
    sections
}

/// The steepest that the river comes down to the last station of `line`, from within `reach_m`.
fn steepest_above(line: &[Station], reach_m: f32) -> f32 {
    let here = line[line.len() - 1];
    let mut steepest = 0.0;
    for above in line.iter().rev().skip(1) {
        let away_m = distance_m(above.position_m, here.position_m) as f32;
        steepest = max(steepest, (above.level_m - here.level_m) / max(away_m, 1e-3));
        if away_m > reach_m {
            break;
        }
    }
    steepest
}

/// The banks that carry the river where it runs above the ground.
fn fills(sections: &[Section], top: &Field) -> Vec<Trench> {
    let height_m = |section: &Section| section.floor_m - top.anywhere(section.position_m);
    let bank = |section: Section| Section {
        floor_m: -section.floor_m,
        slope: FILL_SLOPE,
        reach_m: 1.0 + REACH * max(height_m(&section), 0.0) / FILL_SLOPE,
        ..section
    };
    let raised = sections
        .windows(2)
        .filter(|pair| pair.iter().any(|end| height_m(end) > 0.0));
    raised.map(|pair| [pair[0], pair[1]].map(bank)).collect()
}

struct Gullies<'a> {
    top: &'a Field,
    shortest_m: f32,
    trenches: Vec<Trench>,
}

impl Gullies<'_> {
    /// Those up one side of the valley, which is 1 for the left and -1 for the right.
    fn along(&mut self, sections: &[Section], side: f64, seed: u32) {
        let mut gap_m = 0.0;
        for (index, pair) in (0..).zip(sections.windows(2)) {
            let [section, next] = [pair[0], pair[1]];
            gap_m -= distance_m(section.position_m, next.position_m) as f32;
            if gap_m > 0.0 {
                continue;
            }

            let seed = reseed(seed, index);
            let luck = |index: u32| random(seed, 100 + index);
            // Each leans a little upstream, as tributaries do.
            let outward =
                left_of(heading(section.position_m, next.position_m)).map(|part| side * part);
            let way = turned(outward, side * f64::from(0.7 * luck(0) - 0.15));
            let foot = Section {
                position_m: moved(section.position_m, way, f64::from(section.half_width_m)),
                half_width_m: 0.0,
                ..section
            };
            let length_m = self.room_m(foot, way) * (0.7 + 0.7 * luck(1) * luck(1));
            self.grow(foot, way, length_m, BRANCHINGS, seed);
            gap_m = GULLY_SPACING * length_m * (0.5 + luck(2));
        }
    }

    /// How far a gully would run before it came out on the ground.
    fn room_m(&self, foot: Section, way: [f64; 2]) -> f32 {
        let slope = foot.slope * 0.5 * (GULLY_SLOPES[0] + GULLY_SLOPES[1]);
        let mut room_m = 0.0;
        while room_m < 0.8 * foot.reach_m {
            let ahead_m = room_m + 0.5 * self.shortest_m;
            if self
                .top
                .anywhere(moved(foot.position_m, way, ahead_m.into()))
                < foot.floor_m + slope * ahead_m
            {
                break;
            }
            room_m = ahead_m;
        }
        room_m
    }

    /// One gully, and then its branches.
    fn grow(
        &mut self,
        foot: Section,
        mut way: [f64; 2],
        length_m: f32,
        branchings: u32,
        seed: u32,
    ) {
        /// How far a gully may turn at each step, and how far aside a branch sets out, in radians.
        const WANDER: f32 = 0.22;
        const FORK: f64 = 0.6;

        if length_m < self.shortest_m {
            return;
        }
        let step_m = length_m / GULLY_STEPS as f32;
        // Branches are steeper than their trunk, as they carry less water.
        let first_slope = lerp(
            BRANCH_SLOPE,
            GULLY_SLOPES[0],
            branchings as f32 / BRANCHINGS as f32,
        );
        let mut from = Section {
            reach_m: 0.7 * length_m,
            ..foot
        };
        for step in 0..GULLY_STEPS {
            let luck = |index: u32| random(seed, 4 * step + index);
            let along = (step as f32 + 0.5) / GULLY_STEPS as f32;
            way = turned(way, f64::from(WANDER * (2.0 * luck(0) - 1.0)));
            let to = Section {
                position_m: moved(from.position_m, way, step_m.into()),
                floor_m: from.floor_m
                    + step_m * foot.slope * lerp(first_slope, GULLY_SLOPES[1], along),
                ..from
            };
            self.trenches.push([from, to]);
            if to.floor_m > self.top.anywhere(to.position_m) {
                return;
            }

            for (index, side) in (1..).zip([1.0, -1.0]) {
                if branchings > 0 && luck(index) > 0.55 {
                    let branch_m = BRANCH_SHARE * length_m * (0.3 + luck(index));
                    self.grow(
                        to,
                        turned(way, side * FORK),
                        branch_m,
                        branchings - 1,
                        reseed(seed, 4 * step + index),
                    );
                }
            }
            from = to;
        }
    }
}
