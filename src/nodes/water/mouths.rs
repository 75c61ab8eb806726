//! How a river ends in a sea or a lake. It builds a delta out over a shallow floor, and opens into
//! an estuary on a deep one. Lengths here are in the river's widths.

use super::basin::Basin;
use super::channels::Channels;
use super::rules::{Mouths, Rules, set_speeds};
use crate::nodes::prelude::*;
use crate::ops::course::{Course, CourseKind, Station, distance_m, heading, left_of, moved};

/// How far a delta reaches, and the least that is worth building.
const DELTA: f64 = 20.0;
const LEAST_DELTA: f64 = 5.0;
/// It takes at most this share of the open water ahead, and needs a floor shallower than this.
const ROOM_SHARE: f64 = 0.4;
const SHALLOW: f32 = 0.9;
/// Each channel of a delta forks this many times, after these shares of the reach.
const FORKS: [f64; 4] = [0.06, 0.36, 0.32, 0.28];
/// The tide reaches this far up an estuary, if the river lies within this many of its depths of
/// the sea. At its mouth it is then this many times as wide.
const ESTUARY: f32 = 30.0;
const TIDAL_DEPTHS: f32 = 5.0;
const FLARE: f32 = 4.5;

/// Adds a reach to `channels`, with whatever its mouth makes.
pub fn finish(basin: &Basin, rules: &Rules, mut reach: Vec<Station>, channels: &mut Channels) {
    let mouth = reach[reach.len() - 1];
    if basin.standing_at(mouth.position_m).is_some() {
        let width_m = f64::from(mouth.width_m);
        let (seaward, room_m) = seaward(basin, &reach);
        let delta_m = (DELTA * width_m).min(ROOM_SHARE * room_m);
        let floor_m = basin
            .ground
            .anywhere(moved(mouth.position_m, seaward, 0.5 * delta_m));
        let is_shallow = mouth.level_m - floor_m < SHALLOW * mouth.width_m;
        let has_room = delta_m >= LEAST_DELTA * width_m;

        match rules.mouths {
            Mouths::Natural | Mouths::Delta
                if has_room && (is_shallow || rules.mouths == Mouths::Delta) =>
            {
                let delta = Delta {
                    basin,
                    reach_m: delta_m,
                };
                let seed = reseed(rules.seed, channels.courses.len() as u32);
                delta.grow(mouth, seaward, 0, seed, channels);
            }
            Mouths::Natural | Mouths::Estuary if has_room => drown(&mut reach),
            _ => {}
        }
    }
    set_speeds(&mut reach);
    channels.courses.push(Course {
        kind: CourseKind::River,
        stations: reach,
    });
}

fn turned(way: [f64; 2], radians: f64) -> [f64; 2] {
    let (sin, cos) = libm::sincos(radians);
    moved(way.map(|part| part * cos), left_of(way), sin)
}

/// The way from a mouth into open water, and how far that water goes on.
fn seaward(basin: &Basin, reach: &[Station]) -> ([f64; 2], f64) {
    let mouth = reach[reach.len() - 1];
    let arriving = heading(
        reach[reach.len().saturating_sub(6)].position_m,
        mouth.position_m,
    );
    let step_m = f64::from(mouth.width_m);
    let room_m = |way: [f64; 2]| {
        let is_wet = |step: &u32| {
            let ahead_m = moved(mouth.position_m, way, f64::from(*step) * step_m);
            basin.standing_at(ahead_m).is_some() && !basin.is_closed_at(ahead_m)
        };
        // A bar just off the shore is no end to the water.
        step_m * (2..=(DELTA / ROOM_SHARE) as u32).take_while(is_wet).count() as f64
    };

    let mut sum = arriving;
    for turn in -4..=4 {
        let way = turned(arriving, 0.35 * f64::from(turn));
        sum = moved(sum, way, room_m(way));
    }
    let way = heading([0.0; 2], sum);
    (way, room_m(way))
}

/// Lets the sea into the last of a reach, which widens as a funnel.
fn drown(reach: &mut [Station]) {
    let mouth = reach[reach.len() - 1];
    let mut distances_m = vec![0.0];
    for pair in reach.windows(2).rev() {
        let up_m = distances_m[distances_m.len() - 1]
            + distance_m(pair[0].position_m, pair[1].position_m) as f32;
        if up_m > ESTUARY * mouth.width_m
            || pair[0].level_m > mouth.level_m + TIDAL_DEPTHS * mouth.depth_m
        {
            break;
        }
        distances_m.push(up_m);
    }

    let length_m = max(distances_m[distances_m.len() - 1], 1e-3);
    let flare = lerp(1.0, FLARE, (length_m / (ESTUARY * mouth.width_m)).sqrt());
    for (station, up_m) in reach.iter_mut().rev().zip(distances_m) {
        let seaward = 1.0 - up_m / length_m;
        station.width_m *= pow(flare, seaward * seaward);
        station.depth_m *= 1.0 + 0.5 * seaward;
        station.level_m = lerp(
            station.level_m,
            mouth.level_m,
            smoothstep(0.0, 0.6, seaward),
        );
    }
}

struct Delta<'a> {
    basin: &'a Basin,
    reach_m: f64,
}

impl Delta<'_> {
    /// One channel with the land that it builds, and then those that it forks into.
    fn grow(
        &self,
        from: Station,
        mut way: [f64; 2],
        fork: usize,
        seed: u32,
        channels: &mut Channels,
    ) {
        const STEPS: u32 = 12;
        /// The width of the land along a channel, as a share of the delta's reach.
        const LOBE: f32 = 0.3;
        /// A channel cuts through a bar this high, and ends at any higher land.
        const BAR_M: f32 = 0.3;

        let luck = |index: u32| f64::from(random(seed, index));
        let is_last = fork + 1 == FORKS.len() || (fork == 2 && luck(0) < 0.3);
        let step_m = FORKS[fork] * self.reach_m * (0.6 + 0.8 * luck(1)) / f64::from(STEPS);
        let mut stations = vec![from];
        for step in 0..STEPS {
            way = turned(way, 0.11 * libm::sin(0.6 * f64::from(step) + 6.3 * luck(2)));
            let last = stations[stations.len() - 1];
            let position_m = moved(last.position_m, way, step_m);
            if self.basin.top.anywhere(position_m) > from.level_m + BAR_M {
                break;
            }
            stations.push(Station { position_m, ..last });
        }
        set_speeds(&mut stations);
        let end = stations[stations.len() - 1];
        let is_whole = stations.len() > STEPS as usize;

        // The land narrows to nothing short of a channel's end, which is then open to the sea.
        let mut land = stations.clone();
        for (index, station) in land.iter_mut().enumerate() {
            let left = if is_last || !is_whole {
                1.0 - index as f32 / stations.len() as f32
            } else {
                1.0
            };
            station.width_m = LOBE * self.reach_m as f32 * left;
        }
        land.truncate(if is_last {
            land.len() * 3 / 4
        } else {
            land.len()
        });
        channels.deltas.push(land);
        if stations.len() > 1 {
            channels.courses.push(Course {
                kind: CourseKind::River,
                stations,
            });
        }

        if is_last || !is_whole {
            return;
        }
        let share = 0.3 + 0.4 * luck(3);
        for (index, (side, share)) in (0..).zip([(1.0, share), (-1.0, 1.0 - share)]) {
            let branch = Station {
                width_m: end.width_m * share.sqrt() as f32,
                depth_m: 0.85 * end.depth_m,
                ..end
            };
            // The smaller turns the farther aside.
            let turn = side * (1.25 - 0.25 * fork as f64) * (1.05 - share);
            self.grow(
                branch,
                turned(way, turn),
                fork + 1,
                reseed(seed, 10 + index),
                channels,
            );
        }
    }
}
