//! The land as its rivers see it: where water runs, and how low it may sink.

use super::fine;
use super::rules::Rules;
use crate::field::Edge;
use crate::nodes::prelude::*;
use crate::ops::hydrology::ponds::DRY;
use crate::ops::hydrology::{Drainage, world};
use crate::ops::water::Water;
use crate::ops::{blur, noise, slope};

/// Swells this steep and this many metres across make the streams of a plain gather and wander.
const SWELL_SLOPE: f32 = 0.002;
const SWELL_M: f32 = 250.0;
/// Rivers keep about this far from ground that they are kept out of.
const CLEARANCE_M: f64 = 30.0;
/// A river swings freely on ground gentler than the first slope, and not at all above the second.
const FLOOR_SLOPES: [f32; 2] = [0.03, 0.085];

pub struct Basin {
    pub(super) home: Window,
    pub(super) drainage: Drainage,
    pub(super) catchments_m2: Vec<f32>,
    /// The ground, or the water on it.
    pub(super) top: Field,
    pub(super) ground: Field,
    /// The level of standing water, and [`DRY`] elsewhere.
    pub(super) standing: Vec<f32>,
    /// The lowest that a river may be, given the lakes and the passes below it.
    pub(super) floors: Vec<f32>,
    /// Where no river may be seen.
    pub(super) is_closed: Vec<bool>,
    /// From 0 to 1: how freely a river moves sideways.
    pub(super) freedom: Field,
    /// Those that its rivers make, as a map of ponds.
    pub(super) lakes: Field,
}

/// Where rivers end: in a sea, or in a river that is there already.
fn sinks(water: &Water, still: &[f32]) -> Vec<f32> {
    let home = water.window().grid.home();
    let depths = world::samples(&water.depth());
    let mut sinks: Vec<f32> = (depths.iter().zip(still))
        .map(|(&depth_m, &still)| f32::from(depth_m > 0.0 && still == 0.0))
        .collect();
    for body in world::bodies(home, |at| still[at] > 0.0) {
        if fine::is_sea(home, &body) {
            for at in body {
                sinks[at] = 1.0;
            }
        }
    }
    sinks
}

impl Basin {
    /// Water finds its way over `routed`, and its rivers are laid on the water's own ground. `rain`
    /// is what each sample adds to a catchment. All cover the world.
    pub fn new(
        rules: &Rules,
        routed: &Field,
        water: &Water,
        rain_m2: &Field,
        keep_out: Option<&Field>,
    ) -> Self {
        let window = routed.window();
        let (grid, home) = (window.grid, window.grid.home());
        let near_closed = match keep_out {
            Some(mask) => blur::alone(mask, (CLEARANCE_M / grid.spacing_m()).max(1.0)),
            None => Field::constant(window, 0.0),
        };

        // Closed ground is raised by as much as a river will cut to go round it.
        let swells = noise::grainless(window, SWELL_M.into(), 3, 0.8, rules.seed);
        let bumpy = Field::zip([routed, &swells, &near_closed], |[z, swell, closed]| {
            z + SWELL_SLOPE * SWELL_M * swell + rules.breach_m * smoothstep(0.01, 0.3, closed)
        });
        let [heights, surface, still] =
            [routed, &water.surface, &water.still()].map(world::samples);
        let (drainage, spills) = route(
            rules,
            &bumpy,
            &heights,
            &surface,
            &still,
            sinks(water, &still),
        );
        let rain_m2 = Field::zip([rain_m2, &near_closed], |[rain, closed]| {
            rain * smoothstep(0.2, 0.1, closed)
        });
        let catchments_m2 = drainage.accumulate(world::samples(&rain_m2));

        let mut is_closed: Vec<bool> = (world::samples(&near_closed).iter())
            .map(|&closed| closed > 0.25)
            .collect();
        let mut floors: Vec<f32> = spills.iter().map(|spill| spill - rules.breach_m).collect();
        let top = world::samples(&water.top());
        for (at, depth_m) in world::samples(&water.depth()).into_iter().enumerate() {
            if depth_m > 0.0 {
                floors[at] = max(floors[at], surface[at]);
            }
        }
        for (at, receiver) in drainage.downstream().rev() {
            floors[at] = max(floors[at], floors[receiver]);
        }

        let mut lakes = fine::ponds(home, &top, &floors);
        lakes.retain(|lake| {
            lake.samples
                .iter()
                .any(|&at| catchments_m2[at] >= rules.source_m2)
        });
        // A lake cannot end at a mask's edge, so one that would reach it is left out whole.
        lakes.retain(|lake| {
            let is_open = !lake.samples.iter().any(|&at| is_closed[at]);
            for &at in &lake.samples {
                is_closed[at] = !is_open;
            }
            is_open
        });
        let lakes = fine::pond_levels(grid, &lakes);

        let mut standing = world::samples(&lakes);
        for at in (0..home.count()).filter(|&at| still[at] > 0.0) {
            standing[at] = max(standing[at], surface[at]);
        }

        let flooded = water.flooded(&lakes);
        Self {
            home,
            drainage,
            catchments_m2,
            top: flooded.top(),
            ground: water.ground.clone(),
            standing,
            floors,
            is_closed,
            freedom: freedom(&flooded, &near_closed, rules.seed),
            lakes: fine::with_shores(&lakes, &water.ground),
        }
    }

    /// The level of the standing water at a position, if there is any.
    pub(super) fn standing_at(&self, position_m: [f64; 2]) -> Option<f32> {
        let level_m = self.standing[world::nearest(self.home, position_m)?];
        (level_m > DRY).then_some(level_m)
    }

    pub(super) fn is_closed_at(&self, position_m: [f64; 2]) -> bool {
        world::nearest(self.home, position_m).is_some_and(|at| self.is_closed[at])
    }

    pub(super) fn cell_m(&self) -> f64 {
        self.home.grid.spacing_m()
    }
}

/// The drainage, and for each sample the highest ground on its way out. A lake that lies deeper
/// in its basin than a river will cut has no way out, and so becomes a sink too.
fn route(
    rules: &Rules,
    bumpy: &Field,
    heights: &[f32],
    surface: &[f32],
    still: &[f32],
    mut sinks: Vec<f32>,
) -> (Drainage, Vec<f32>) {
    let grid = bumpy.window().grid;
    let attempt = |sinks: &[f32]| {
        let drainage = fine::drain(bumpy, &world::field(grid, sinks.to_vec()), 0.3, rules.seed);
        let mut spills = heights.to_vec();
        for (at, receiver) in drainage.downstream().rev() {
            spills[at] = max(spills[at], spills[receiver]);
        }
        (drainage, spills)
    };

    let (drainage, spills) = attempt(&sinks);
    let mut is_final = true;
    for at in 0..sinks.len() {
        if still[at] > 0.0 && spills[at] - rules.breach_m > surface[at] {
            sinks[at] = 1.0;
            is_final = false;
        }
    }
    if is_final {
        (drainage, spills)
    } else {
        attempt(&sinks)
    }
}

fn freedom(water: &Water, near_closed: &Field, seed: u32) -> Field {
    /// Banks are soft in some stretches of about this length, and this much as free in the firmest.
    const STRETCH_M: f64 = 900.0;
    const FIRMEST: f32 = 0.35;

    let window = water.window();
    let smooth = blur::alone(&water.ground, 1.0).extended(window.grown(1), Edge::Slope);
    let planes = [
        &slope::steepness(&smooth),
        &blur::alone(&water.still(), 2.0),
        near_closed,
        &noise::grainless(window, STRETCH_M, 2, 0.8, reseed(seed, 1)),
    ];
    Field::zip(planes, |[slope, still, closed, softness]| {
        lerp(FIRMEST, 1.0, smoothstep(-0.5, 0.5, softness))
            * smoothstep(FLOOR_SLOPES[1], FLOOR_SLOPES[0], slope)
            * smoothstep(0.05, 0.0, max(still, closed))
    })
}
