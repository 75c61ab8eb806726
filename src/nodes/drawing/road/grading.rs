//! The heights of a road.
//!
//! Every limit is of one form: two stations may differ by at most so much. Neighbours are linked by
//! the grade, and stations that meet at a crossing by nothing at all. The highest surface that keeps
//! such limits under some ceilings is a shortest-path problem, and the mean, the higher or the lower
//! of two surfaces that keep them keeps them too.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::limits::{APRON_M, BETWEEN_SLOPE, Cost, Land, Limits};
use crate::nodes::drawing::drawn::Drawn;
use crate::nodes::prelude::*;
use crate::ops::course::{Mark, Station, distance_m};
use crate::ops::nearby::Nearby;
use crate::ops::trace::{self, Knot};

/// It keeps to this share of its grade, which leaves room for the rounding of a heightmap.
const GRADE_SHARE: f64 = 0.96;
/// Two stations are on different stretches if the way between them is this many times the gap.
const DETOUR: f64 = 1.25;
/// Where it cannot keep its grade, it is eased towards the ground's own in this many steps.
const EASINGS: u32 = 12;
const TOLERANCE_M: f64 = 0.02;
const UNBOUNDED_M: f64 = 1e12;

/// The most that stations may differ by.
struct Links {
    /// From each to the next.
    along_m: Vec<f64>,
    /// From each to those on other stretches.
    across: Vec<Vec<(usize, f64)>>,
}

impl Links {
    /// The highest levels that are nowhere above `ceilings`.
    fn under(&self, ceilings: &[f64]) -> Vec<f64> {
        let mut levels = ceilings.to_vec();
        let mut queue: BinaryHeap<Reverse<(Cost, usize)>> = (levels.iter().enumerate())
            .map(|(index, &level)| Reverse((Cost(level), index)))
            .collect();
        while let Some(Reverse((Cost(level), index))) = queue.pop() {
            if level > levels[index] {
                continue;
            }
            let before = index
                .checked_sub(1)
                .map(|other| (other, self.along_m[other]));
            let after = self.along_m.get(index).map(|&most_m| (index + 1, most_m));
            for (other, most_m) in before
                .into_iter()
                .chain(after)
                .chain(self.across[index].iter().copied())
            {
                if level + most_m < levels[other] {
                    levels[other] = level + most_m;
                    queue.push(Reverse((Cost(levels[other]), other)));
                }
            }
        }
        levels
    }

    /// The lowest levels that are nowhere below the first of each pair, and the highest that are
    /// nowhere above the second.
    fn bounds(&self, ranges: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let sunk: Vec<f64> = ranges.iter().map(|range| -range[0]).collect();
        let ceilings: Vec<f64> = ranges.iter().map(|range| range[1]).collect();
        let pairs = self.under(&sunk).into_iter().zip(self.under(&ceilings));
        pairs.map(|(low, high)| [-low, high]).collect()
    }
}

/// Where the bounds cross there is no way to keep both, and it takes the middle.
fn confine(levels: &mut [f64], bounds: &[[f64; 2]]) {
    for (level, &[low, high]) in levels.iter_mut().zip(bounds) {
        let middle = 0.5 * (low + high);
        *level = level.clamp(low.min(middle), high.max(middle));
    }
}

fn links(
    stations: &[Station],
    knots: &[Knot<f32>],
    land: &Land,
    grade: f64,
    is_closed: bool,
) -> Links {
    let step_m = trace::length_m(knots) / (knots.len() - 1) as f64;
    let half_m = |index: usize| 0.5 * f64::from(stations[index].width_m);
    // The inner edge of a bend is shorter than the middle, and must not be too steep either.
    let inner_share = |index: usize| {
        (1.0 - 1.3 * half_m(index) * trace::curvature_at(knots, index).abs()).max(0.1)
    };
    let along_m = (0..knots.len() - 1).map(|index| {
        let run_m = distance_m(knots[index].position_m, knots[index + 1].position_m);
        GRADE_SHARE * grade * run_m * inner_share(index).min(inner_share(index + 1))
    });

    let mut nearby = Nearby::new(land.base.window().grid);
    for (index, station) in stations.iter().enumerate() {
        nearby.insert(station.position_m, index);
    }
    let last = stations.len() - 1;
    let widest_m = 2.0 * (0..=last).map(half_m).fold(0.0, f64::max);
    let mut across = vec![Vec::new(); stations.len()];
    for (index, station) in stations.iter().enumerate() {
        for (way_m, &other) in nearby.within(station.position_m, 2.0 * widest_m + APRON_M) {
            let steps = index.abs_diff(other);
            let steps = if is_closed {
                steps.min(last - steps)
            } else {
                steps
            };
            let gap_m = distance_m([0.0; 2], way_m);
            let touching_m = half_m(index) + half_m(other) + APRON_M;
            if steps as f64 * step_m > DETOUR * gap_m + 2.0 * touching_m {
                across[index].push((other, BETWEEN_SLOPE * (gap_m - touching_m).max(0.0)));
            }
        }
    }
    if is_closed {
        across[0].push((last, 0.0));
        across[last].push((0, 0.0));
    }
    Links {
        along_m: along_m.collect(),
        across,
    }
}

/// The heights that stations must have: the user's own, and those of earlier roads that they meet.
fn pins(
    drawn: &Drawn<'_>,
    stations: &[Station],
    knots: &[Knot<f32>],
    land: &Land,
    earlier: &[&[Station]],
) -> Vec<Option<f64>> {
    let mut others = Nearby::new(land.base.window().grid);
    for other in earlier.iter().copied().flatten() {
        others.insert(other.position_m, other);
    }
    let widest_m = earlier
        .iter()
        .copied()
        .flatten()
        .map(|other| other.width_m)
        .fold(0.0, max);

    let meeting = |station: &Station| {
        let apron_m = f64::from(drawn.width_m).max(APRON_M);
        let near = others.within(station.position_m, f64::from(0.5 * widest_m) + apron_m);
        let gaps = near
            .into_iter()
            .map(|(way_m, other)| (distance_m([0.0; 2], way_m), other));
        let (gap_m, other) = gaps.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (gap_m < 0.5 * f64::from(other.width_m) + apron_m).then_some(other.level_m)
    };
    let own = drawn.pins(knots).into_iter().zip(stations);
    own.map(|(pin, station)| pin.or_else(|| meeting(station)).map(f64::from))
        .collect()
}

/// `knots` are evenly spaced, and `earlier` are the roads that are on the land already.
pub(super) fn stations(
    drawn: &Drawn<'_>,
    knots: &[Knot<f32>],
    land: &Land,
    limits: Limits,
    earlier: &[&[Station]],
) -> Vec<Station> {
    let station = |knot: &Knot<f32>| Station {
        position_m: knot.position_m,
        width_m: drawn.width_at(knot.load),
        mark: if land.wet.anywhere(knot.position_m) > 0.25 {
            Mark::Bridge
        } else {
            Mark::None
        },
        ..Station::default()
    };
    let mut stations: Vec<Station> = knots.iter().map(station).collect();
    let is_whole = knots[knots.len() - 1].load - knots[0].load >= drawn.points.len() as f32;
    let strict = links(
        &stations,
        knots,
        land,
        limits.grade.into(),
        drawn.is_closed && is_whole,
    );
    let pins = pins(drawn, &stations, knots, land, earlier);

    let ground: Vec<f64> = knots
        .iter()
        .map(|knot| land.base.anywhere(knot.position_m).into())
        .collect();
    let allowed = |(z, station): (&f64, &Station)| {
        let cut_m = if station.mark == Mark::Bridge {
            0.0
        } else {
            limits.cut_m
        };
        [z - f64::from(cut_m), z + f64::from(limits.fill_m)]
    };
    let allowed: Vec<[f64; 2]> = ground.iter().zip(&stations).map(allowed).collect();
    let ranges: Vec<[f64; 2]> = (allowed.iter().zip(&pins))
        .map(|(&allowed, pin)| pin.map_or(allowed, |pin_m| [pin_m; 2]))
        .collect();
    let (links, bounds) = eased(strict, &ranges, &ground);

    // As near the smoothed ground as the limits let it be, cutting and filling equally.
    let mut smooth = ground.clone();
    trace::soften(&mut smooth, 120);
    let near = links.bounds(&smooth.iter().map(|&z| [z; 2]).collect::<Vec<[f64; 2]>>());
    let mut levels: Vec<f64> = near.iter().map(|[low, high]| 0.5 * (low + high)).collect();
    confine(&mut levels, &bounds);
    let pinned = pins
        .iter()
        .map(|pin| pin.map_or([-UNBOUNDED_M, UNBOUNDED_M], |pin_m| [pin_m; 2]));
    confine(
        &mut levels,
        &links.bounds(&pinned.collect::<Vec<[f64; 2]>>()),
    );

    for (index, station) in stations.iter_mut().enumerate() {
        let is_steep = |other: usize| {
            let run_m = distance_m(knots[index].position_m, knots[other].position_m);
            (levels[other] - levels[index]).abs() > 1.001 * f64::from(limits.grade) * run_m + 1e-6
        };
        let [low, high] = allowed[index];
        station.level_m = levels[index] as f32;
        if is_steep(index.saturating_sub(1))
            || is_steep((index + 1).min(knots.len() - 1))
            || !(low - TOLERANCE_M..=high + TOLERANCE_M).contains(&levels[index])
        {
            station.mark = Mark::Trouble;
        }
    }
    stations
}

/// The links, loosened where no road could stay within `ranges` otherwise, and the bounds that they
/// give. A steep stretch is easier to see and to mend than a wall across a valley.
fn eased(mut links: Links, ranges: &[[f64; 2]], ground: &[f64]) -> (Links, Vec<[f64; 2]>) {
    let strict_m = links.along_m.clone();
    let mut bounds = links.bounds(ranges);
    for easing in 1..=EASINGS {
        let is_crossed = |index: usize| bounds[index][0] > bounds[index][1] + TOLERANCE_M;
        if !(0..ranges.len()).any(is_crossed) {
            break;
        }
        let share = f64::from(easing) / f64::from(EASINGS);
        for index in (0..strict_m.len()).filter(|&index| is_crossed(index) || is_crossed(index + 1))
        {
            let own_m = (ground[index + 1] - ground[index]).abs();
            links.along_m[index] = strict_m[index].max(share * own_m);
        }
        bounds = links.bounds(ranges);
    }
    (links, bounds)
}
