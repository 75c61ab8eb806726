//! A road's own way between two points.
//!
//! It is a beam search over short straight steps: of all roads of one length, the most promising go
//! on by one more step. A state has a heading, so that bends are never too tight, and the road's
//! height, so that it climbs no faster than its grade and pays for every metre of cut and fill.
//! Switchbacks are what is cheapest on a slope.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::limits::{APRON_M, BETWEEN_SLOPE, Cost, Land, Limits};
use crate::field::Edge;
use crate::nodes::drawing::drawn::Drawn;
use crate::nodes::prelude::*;
use crate::ops::course::{distance_m, heading, moved};
use crate::ops::hydrology::world;
use crate::ops::trace::{self, Knot};
use crate::ops::{blur, slope};

const HEADINGS: i32 = 24;
/// The turns that a step may make, in headings. The sharpest is a hairpin of 1.3 steps' radius.
const TURNS: [i32; 7] = [0, -1, 1, -2, 2, -3, 3];
/// A step is this many of the road's widths long, and at least this many metres.
const STEP_WIDTHS: f64 = 1.3;
const LEAST_STEP_M: f64 = 9.0;
/// The search keeps to these shares of the limits, since rounding the corners costs a little.
const GRADE_SHARE: f64 = 0.86;
const EARTHWORK_SHARE: f64 = 0.7;

/// What is paid, in steps of plain road: for earthworks at their limit, for a sharpest turn, for
/// a bridge, and for each unit of slope of the ground beyond [`EASY_SIDE_SLOPE`].
const EARTHWORK_COST: f64 = 0.9;
const TURN_COST: f64 = 12.0;
const BRIDGE_COST: f32 = 8.0;
const SIDE_SLOPE_COST: f32 = 2.0;
const EASY_SIDE_SLOPE: f32 = 0.6;
/// Height that is gained beyond the limits costs this many times the road that would gain it.
const EXCESS_COST: f64 = 25.0;
/// What is left is expected to cost this many times its length.
const HASTE: f64 = 3.5;
/// How many roads go on at each step. A very long road has fewer, so that it has this many in all.
const BEAMS: [usize; 3] = [150, 500, 1800];
const MOST_STATES: usize = 900_000;
/// It gives up on a road that is this many times as long as the estimate.
const LONGEST: f64 = 2.5;
/// The cells of the grid on which what is left is estimated.
const GUIDE_CELLS: u32 = 256;

#[derive(Clone, Copy)]
struct State {
    position_m: [f64; 2],
    heading: i32,
    level_m: f64,
    ground_m: f64,
    cost_m: f64,
    /// The index of the state before, or its own at the start.
    previous: usize,
}

/// A field of the whole world, made ready to be read at very many positions.
struct Lookup<'a> {
    field: &'a Field,
    origin: [f64; 2],
    per_m: [f64; 2],
}

impl<'a> Lookup<'a> {
    fn new(field: &'a Field) -> Self {
        let grid = field.window().grid;
        let [east_m, north_m] = grid.cell_m();
        Self {
            field,
            origin: grid.locate([0.0; 2]),
            per_m: [1.0 / east_m, -1.0 / north_m],
        }
    }

    #[inline]
    fn at(&self, [east_m, north_m]: [f64; 2]) -> f32 {
        self.field.bilinear([
            self.origin[0] + east_m * self.per_m[0],
            self.origin[1] + north_m * self.per_m[1],
        ])
    }
}

/// What a step costs for the steepness of the ground, and for water.
fn tolls(land: &Land) -> Field {
    let whole = land.base.window();
    let slopes =
        slope::steepness(&blur::alone(&land.base, 1.0).extended(whole.grown(1), Edge::Slope));
    Field::zip([&slopes, &land.wet], |[slope, wet]| {
        BRIDGE_COST * wet + SIDE_SLOPE_COST * max(slope - EASY_SIDE_SLOPE, 0.0)
    })
}

struct Search<'a> {
    ground: Lookup<'a>,
    /// What each step there costs besides, in steps.
    tolls: Lookup<'a>,
    grade: f64,
    /// How far below and above the ground the road may be.
    leeway_m: [f64; 2],
    half_width_m: f64,
    step_m: f64,
    ways: Vec<[f64; 2]>,
    goal_m: [f64; 2],
    goal_level_m: Option<f64>,
    goal_ground_m: f64,
    /// About the length of road from each place to the goal.
    guide: Lookup<'a>,
    /// Half the world's size, less half the road's.
    room_m: [f64; 2],
}

/// The whole line. A span that `fits` as it is drawn is kept.
pub(super) fn find(
    drawn: &Drawn<'_>,
    land: &Land,
    limits: Limits,
    fits: impl Fn(&[Knot<f32>]) -> bool,
) -> Vec<Knot<f32>> {
    let spline = drawn.spline();
    if fits(&spline) {
        return spline;
    }

    let step_m = (STEP_WIDTHS * f64::from(drawn.width_m))
        .max(LEAST_STEP_M)
        .max(0.5 * land.base.window().grid.spacing_m());
    let grade = GRADE_SHARE * f64::from(limits.grade).max(1e-3);
    let tolls = tolls(land);
    let mut knots = vec![spline[0]];
    let mut level_m = drawn.point(0).height_m;
    for span in 0..drawn.points.len() - usize::from(!drawn.is_closed) {
        let first = spline.partition_point(|knot| knot.load < span as f32);
        let last = spline.partition_point(|knot| knot.load < (span + 1) as f32);
        let as_drawn = &spline[first..=last];
        let goal = drawn.point(span + 1);

        let found = (!fits(as_drawn)).then(|| {
            let guide = guide(&land.base, goal.position_m, grade);
            let half_width_m = 0.5 * f64::from(drawn.width_at(span as f32 + 0.5));
            let search = Search {
                ground: Lookup::new(&land.base),
                tolls: Lookup::new(&tolls),
                grade,
                leeway_m: [limits.cut_m, limits.fill_m]
                    .map(|limit_m| EARTHWORK_SHARE * f64::from(limit_m).max(0.1)),
                half_width_m,
                step_m,
                ways: (0..HEADINGS)
                    .map(|heading| bearing(360.0 * f64::from(heading) / f64::from(HEADINGS)))
                    .collect(),
                goal_m: goal.position_m,
                goal_level_m: goal.height_m,
                goal_ground_m: land.base.at_position(goal.position_m).into(),
                guide: Lookup::new(&guide),
                room_m: land
                    .base
                    .window()
                    .grid
                    .size_m
                    .map(|size_m| 0.5 * size_m - half_width_m),
            };
            // A wider beam is slower, and is tried only if a narrower one has failed.
            let mut found = None;
            for beam in BEAMS {
                found = search.run(&knots, level_m, beam).or(found);
                if found
                    .as_ref()
                    .is_some_and(|states| fits(&rounded(&knots_of(states, span), step_m)))
                {
                    break;
                }
            }
            found
        });
        match found.flatten() {
            Some(states) => {
                knots.extend(&knots_of(&states, span)[1..]);
                level_m = goal.height_m.or(states.last().map(|state| state.level_m));
            }
            None => {
                knots.extend(&as_drawn[1..]);
                level_m = goal.height_m;
            }
        }
    }

    let mut knots = rounded(&knots, step_m);
    ease_on_plains(&mut knots, land, limits, step_m);
    knots
}

fn knots_of(states: &[State], span: usize) -> Vec<Knot<f32>> {
    let knot = |(index, state): (usize, &State)| Knot {
        position_m: state.position_m,
        load: span as f32 + index as f32 / (states.len() - 1) as f32,
    };
    states.iter().enumerate().map(knot).collect()
}

/// Without the corners between its steps.
fn rounded(knots: &[Knot<f32>], step_m: f64) -> Vec<Knot<f32>> {
    let mut knots = Drawn::spaced(knots, 0.25 * step_m);
    trace::smooth(&mut knots, 14);
    knots
}

/// On level ground there is no reason for the bends that the search's headings leave. The user's
/// points stay.
fn ease_on_plains(knots: &mut [Knot<f32>], land: &Land, limits: Limits, step_m: f64) {
    let freedom = |knot: &Knot<f32>| {
        let around = [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]].map(|way| {
            land.base
                .anywhere(moved(knot.position_m, way, 2.0 * step_m))
        });
        let slope = length(around[0] - around[1], around[2] - around[3]) / (4.0 * step_m as f32);
        f64::from(smoothstep(0.8 * limits.grade, 0.4 * limits.grade, slope))
    };
    let mut freedoms: Vec<f64> = knots.iter().map(freedom).collect();
    for (index, pair) in knots.windows(2).enumerate() {
        if pair[0].load.floor() != pair[1].load.floor() {
            freedoms[index.saturating_sub(8)..(index + 8).min(knots.len())].fill(0.0);
        }
    }
    trace::soften(&mut freedoms, 30);
    trace::relax(knots, &freedoms, 600);
}

/// The length of road from each sample to the goal, if it could turn on the spot.
fn guide(base: &Field, goal_m: [f64; 2], grade: f64) -> Field {
    let grid = base
        .window()
        .grid
        .level(GUIDE_CELLS.min(base.window().grid.cells()))
        .flat();
    let home = grid.whole();
    let heights = base
        .placed(base.window().grid.flat().whole())
        .spread_over(home, Edge::Slope)
        .to_vec();
    let [column, row] = grid.locate(goal_m);
    let goal = (row.round().max(0.0) as usize).min(home.height - 1) * home.width
        + (column.round().max(0.0) as usize).min(home.width - 1);

    let mut lengths = vec![f64::MAX; heights.len()];
    let mut queue = BinaryHeap::from([Reverse((Cost(0.0), goal))]);
    lengths[goal] = 0.0;
    while let Some(Reverse((Cost(length_m), at))) = queue.pop() {
        if length_m > lengths[at] {
            continue;
        }
        for side in world::neighbours(home, at) {
            let run_m = distance_m(world::position_m(home, at), world::position_m(home, side));
            let total_m =
                length_m + run_m.max(f64::from(heights[side] - heights[at]).abs() / grade);
            if total_m < lengths[side] {
                lengths[side] = total_m;
                queue.push(Reverse((Cost(total_m), side)));
            }
        }
    }
    Field::new(
        home,
        lengths
            .into_iter()
            .map(|length_m| length_m as f32)
            .collect(),
    )
}

impl Search<'_> {
    fn ground_m(&self, position_m: [f64; 2]) -> f64 {
        self.ground.at(position_m).into()
    }

    /// The state at `position_m`, come to from another. `turn` is from 0 to 1.
    fn step(&self, from: &State, position_m: [f64; 2], turn: f64) -> State {
        let run_m = distance_m(from.position_m, position_m);
        let ground_m = self.ground_m(position_m);
        let inner_share = (1.0 - turn * self.half_width_m / self.step_m).max(0.1);
        let rise_m = self.grade * run_m * inner_share;
        let graded_m = ground_m.clamp(from.level_m - rise_m, from.level_m + rise_m);
        let level_m = graded_m.clamp(ground_m - self.leeway_m[0], ground_m + self.leeway_m[1]);

        let earthworks = (level_m - ground_m) / self.leeway_m[usize::from(level_m > ground_m)];
        let steps = 1.0
            + EARTHWORK_COST * earthworks * earthworks
            + TURN_COST * turn * (0.25 + 0.75 * turn)
            + f64::from(self.tolls.at(position_m));
        State {
            position_m,
            level_m,
            ground_m,
            cost_m: from.cost_m
                + steps * run_m
                + EXCESS_COST * (level_m - graded_m).abs() / self.grade,
            ..*from
        }
    }

    /// The last step, if the goal lies close ahead.
    fn arrive(&self, from: &State) -> Option<State> {
        let ahead = self.ways[from.heading as usize];
        let turn = distance_m(ahead, heading(from.position_m, self.goal_m));
        if distance_m(from.position_m, self.goal_m) > 2.0 * self.step_m || turn > 0.8 {
            return None;
        }
        let mut state = self.step(from, self.goal_m, turn);
        let missed_m = self
            .goal_level_m
            .map_or(0.0, |level_m| (level_m - state.level_m).abs());
        state.cost_m += 3.0 * missed_m / self.grade;
        Some(state)
    }

    /// About the length of road from a state to the goal. The guide knows only the ground, and a road
    /// in a cutting has not climbed as far as that.
    fn left_m(&self, state: &State) -> f64 {
        let goal_m = self.goal_level_m.unwrap_or(self.goal_ground_m);
        let behind_m = (goal_m - state.level_m).abs() - (goal_m - state.ground_m).abs();
        f64::from(self.guide.at(state.position_m)) + behind_m / self.grade
    }

    /// Whether a state is so near an earlier stretch of its own road that no bank fits between them.
    fn is_crowded(&self, states: &[State], own: &State) -> bool {
        /// The steps back that a hairpin takes, and the most that are looked at.
        const STEPS: [usize; 2] = [3, 40];

        let earlier = std::iter::successors(Some(own.previous), |&at| {
            Some(states[at].previous).filter(|&before| before != at)
        });
        earlier.take(STEPS[1]).skip(STEPS[0]).any(|at| {
            let bank_m = (own.level_m - states[at].level_m).abs() / BETWEEN_SLOPE;
            distance_m(own.position_m, states[at].position_m)
                < 2.0 * self.half_width_m + 2.5 * APRON_M + bank_m
        })
    }

    /// States that share this are taken for the same, and only the cheapest goes on.
    fn key(&self, state: &State) -> [i32; 3] {
        let [x, y] = state
            .position_m
            .map(|metres| (metres / (2.0 * self.step_m)).floor() as i32);
        [x, y, state.heading / 2]
    }

    /// From the end of the road so far, which lies at `level_m` if that is known.
    fn run(&self, so_far: &[Knot<f32>], level_m: Option<f64>, beam: usize) -> Option<Vec<State>> {
        let position_m = so_far[so_far.len() - 1].position_m;
        let arriving = trace::heading_at(so_far, so_far.len() - 1);
        let mut headings: Vec<i32> = (0..HEADINGS).collect();
        if so_far.len() > 1 {
            let apart = |heading: &i32| Cost(distance_m(self.ways[*heading as usize], arriving));
            headings = headings.into_iter().min_by_key(apart).into_iter().collect();
        }
        let start = |(previous, heading): (usize, i32)| State {
            position_m,
            heading,
            level_m: level_m.unwrap_or_else(|| self.ground_m(position_m)),
            ground_m: self.ground_m(position_m),
            cost_m: 0.0,
            previous,
        };
        let mut states: Vec<State> = headings.into_iter().enumerate().map(start).collect();

        let most_steps =
            (LONGEST * self.left_m(&states[0]) / self.step_m) as usize + 2 * HEADINGS as usize;
        let width = beam.min((LONGEST * MOST_STATES as f64) as usize / most_steps);
        let mut beam = 0..states.len();
        let mut best: Option<State> = None;
        for _ in 0..most_steps {
            let mut next = Vec::new();
            for index in beam {
                let from = State {
                    previous: index,
                    ..states[index]
                };
                let arrival = self.arrive(&from);
                best = best
                    .into_iter()
                    .chain(arrival)
                    .min_by_key(|state| Cost(state.cost_m));
                self.add_steps(&from, &mut next);
            }
            next.retain(|(_, state)| {
                best.is_none_or(|best| state.cost_m + self.left_m(state) < best.cost_m)
            });
            next.sort_by_key(|(promise, _)| *promise);

            let first = states.len();
            let mut taken = HashSet::new();
            for (_, state) in next {
                if states.len() < first + width
                    && !taken.contains(&self.key(&state))
                    && !self.is_crowded(&states, &state)
                {
                    taken.insert(self.key(&state));
                    states.push(state);
                }
            }
            beam = first..states.len();
        }
        states.push(best?);
        Some(trail(&states, states.len() - 1))
    }

    /// Each step that can follow a state, with what its whole road is expected to cost.
    fn add_steps(&self, from: &State, next: &mut Vec<(Cost, State)>) {
        // It stays in the world, or comes no further out of it than it must.
        let limit_m = [0, 1].map(|axis| {
            self.room_m[axis]
                .max(from.position_m[axis].abs())
                .max(self.goal_m[axis].abs())
        });
        for turn in TURNS {
            let heading = (from.heading + turn).rem_euclid(HEADINGS);
            let position_m = moved(from.position_m, self.ways[heading as usize], self.step_m);
            if (0..2).all(|axis| position_m[axis].abs() <= limit_m[axis]) {
                let state = State {
                    heading,
                    ..self.step(from, position_m, f64::from(turn.abs()) / 3.0)
                };
                next.push((Cost(state.cost_m + HASTE * self.left_m(&state)), state));
            }
        }
    }
}

/// The states from the start to the one at `index`.
fn trail(states: &[State], mut index: usize) -> Vec<State> {
    let mut trail = vec![states[index]];
    while states[index].previous != index {
        index = states[index].previous;
        trail.push(states[index]);
    }
    trail.reverse();
    trail
}
