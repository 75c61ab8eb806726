//! The sizes and speeds of rivers.

use crate::nodes::prelude::*;
use crate::ops::course::{Station, distance_m};

choice! {
    pub enum Mouths { Natural = "natural", Delta = "delta", Estuary = "estuary", Plain = "plain" }
}

#[derive(Clone, Copy, Debug)]
pub struct Rules {
    /// A river starts where this much land drains to it.
    pub source_m2: f32,
    /// At a source, as is the depth.
    pub width_m: f32,
    pub depth_m: f32,
    pub meander: f32,
    /// The deepest notch that a river cuts to leave a basin; below that it forms a lake.
    pub breach_m: f32,
    pub mouths: Mouths,
    pub seed: u32,
}

/// A river stops growing once it drains this many times what its source does.
const MOST_GROWTH: f32 = 1000.0;
/// Hydraulic geometry: width and depth grow as these powers of the catchment.
const WIDENING: f32 = 0.45;
const DEEPENING: f32 = 0.22;

impl Rules {
    fn growth(&self, catchment_m2: f32) -> f32 {
        (catchment_m2 / self.source_m2).clamp(1.0, MOST_GROWTH)
    }

    pub fn width_m(&self, catchment_m2: f32) -> f32 {
        self.width_m * pow(self.growth(catchment_m2), WIDENING)
    }

    pub fn depth_m(&self, catchment_m2: f32) -> f32 {
        self.depth_m * pow(self.growth(catchment_m2), DEEPENING)
    }

    /// How far from the water its banks are graded: enough for the sides of the deepest notch.
    pub fn reach_m(&self) -> f32 {
        (20.0 + 2.0 * self.width_m + 1.5 * self.breach_m).min(400.0)
    }
}

/// How far a river's surface lies below the ground that it crosses.
pub fn incision_m(depth_m: f32) -> f32 {
    0.2 + 0.35 * depth_m
}

/// By Manning's formula, within what a shader can show.
pub fn set_speeds(stations: &mut [Station]) {
    /// The roughness of a natural channel.
    const MANNING: f32 = 0.045;
    const LIMITS_M_PER_S: [f32; 2] = [0.3, 4.0];
    /// The slope is taken over this many stations on either side.
    const AROUND: usize = 3;

    for index in 0..stations.len() {
        let above = stations[index.saturating_sub(AROUND)];
        let below = stations[(index + AROUND).min(stations.len() - 1)];
        let run_m = distance_m(above.position_m, below.position_m) as f32;
        let slope = max(above.level_m - below.level_m, 0.0) / max(run_m, 0.01);
        let speed = pow(stations[index].depth_m, 2.0 / 3.0) * slope.sqrt() / MANNING;
        stations[index].speed_m_per_s = speed.clamp(LIMITS_M_PER_S[0], LIMITS_M_PER_S[1]);
    }
}
