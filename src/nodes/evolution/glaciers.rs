//! The glaciers that lie on finished land.
//!
//! Snow gathers above the snowline, flows down the valleys, and melts below it. The ice is the
//! thicker the more of it flows. It has one smooth surface, which runs on into the rock, so its edge
//! is sharp at any resolution.

use super::blur::blurred;
use super::plane::{Plane, slopes, zip};
use crate::field::Field;
use crate::field::math::{max, min, smoothstep};
use crate::ops::hydrology::{Drainage, Routing};

/// The share of the relief above the snowline at which all snow stays, and the most that melts
/// below it against that.
const SNOW_BAND: f32 = 0.12;
const MOST_MELT: f32 = 3.0;
/// The depth of a glacier a kilometre in size, against the width of a small one.
const DEPTH: f32 = 0.2;
/// Thinner ice than this, likewise, melts each summer. On a steep slope more of it slides off.
const THINNEST: f32 = 0.05;
/// The blur of its surface, likewise.
const STIFFNESS: f32 = 0.16;
/// The slopes over which moraines slide off a valley's side.
const MORAINE_SLOPES: [f32; 2] = [0.45, 0.8];

pub struct Glaciers {
    /// Of the whole world.
    bed: Field,
    smooth: Plane,
    drainage: Drainage,
    /// The height above the snowline at which all snow stays.
    band_m: f32,
    width_m: f32,
    sea_level_m: f32,
}

impl Glaciers {
    /// `width_m` is that of a small one.
    pub fn new(bed: Field, width_m: f32, sea_level_m: f32) -> Self {
        let window = bed.window();
        let sigma_cells = 0.5 * STIFFNESS * width_m / window.grid.spacing_m() as f32;
        let smooth = blurred(window, &bed.to_vec(), sigma_cells);
        let routing = Routing {
            sea_level_m,
            wander: 0.7,
            seed: 0,
        };
        Self {
            drainage: Drainage::new(&smooth, window, routing),
            band_m: SNOW_BAND * bed.range().span() + 1.0,
            bed,
            smooth,
            width_m,
            sea_level_m,
        }
    }

    /// The size of the flow through each sample: the square root of the area whose snow it carries.
    fn sizes_m(&self, snowline_m: f32) -> Plane {
        let cell_m = self.bed.window().grid.spacing_m() as f32;
        let mut flow_m2 = vec![0.0; self.smooth.len()];
        for &at in &self.drainage.order {
            let at = at as usize;
            let balance = ((self.smooth[at] - snowline_m) / self.band_m).clamp(-MOST_MELT, 1.0);
            // Snow falls on each cell, while a tongue melts over all its width.
            let tongue_m = self.width_m * (flow_m2[at] / 1e6_f32).sqrt().sqrt();
            let across_m = if balance < 0.0 {
                max(0.3 * tongue_m, cell_m)
            } else {
                cell_m
            };
            let is_dry = f32::from(self.smooth[at] > self.sea_level_m);
            flow_m2[at] = is_dry * max(flow_m2[at] + balance * across_m * cell_m, 0.0);

            let receiver = self.drainage.receivers[at] as usize;
            if receiver != at {
                flow_m2[receiver] += flow_m2[at];
            }
        }
        zip([&flow_m2], |[flow_m2]| flow_m2.sqrt())
    }

    /// It lies below the ground where there is no ice.
    pub fn surface(&self, snowline_m: f32) -> Field {
        let window = self.bed.window();
        let width_m = self.width_m;
        let sigma_cells = max(STIFFNESS * width_m / window.grid.spacing_m() as f32, 0.7);
        let blur = |plane: &[f32]| blurred(window, plane, sigma_cells);
        let depth_m = |size_m: f32| DEPTH * width_m * (size_m / 1000.0).sqrt();

        // The largest flow near a place sets the level there, so a glacier is flat across.
        let sizes_m = self.sizes_m(snowline_m);
        let weights = zip([&sizes_m], |[size_m]| size_m * size_m + 1.0);
        let levels = zip([&self.smooth, &sizes_m, &weights], |[z, size_m, weight]| {
            weight * (z + depth_m(size_m))
        });

        // It thins towards its snout and its sides, where less flows near by.
        let around = blur(&self.smooth);
        let planes = [
            &blur(&levels)[..],
            &blur(&weights),
            &around,
            &slopes(window, &around),
        ];
        let surface = zip(planes, |[levels, weights, around, slope]| {
            let near_m = (2.5 * sigma_cells * (weights - 1.0).max(0.0)).sqrt();
            min(levels / weights, around + depth_m(near_m))
                - THINNEST * width_m * (1.0 + slope * slope)
        });
        Field::new(window, blurred(window, &surface, 0.5 * sigma_cells))
    }

    /// How far inside the edge of those glaciers each place is, in metres, and how much rubble they
    /// left there, from 0 to 1.
    pub fn moraines(&self, snowline_m: f32) -> [Field; 2] {
        let window = self.bed.window();
        let depth_m = zip(
            [&self.surface(snowline_m).into_vec(), &self.smooth],
            |[ice, z]| ice - z,
        );
        let inside_m = zip([&depth_m, &slopes(window, &depth_m)], |[depth_m, slope]| {
            depth_m / max(slope, 0.12)
        });

        // Rubble comes to the surface where the ice melts.
        let rubble = zip(
            [&self.smooth, &slopes(window, &self.smooth)],
            |[z, slope]| {
                let is_gentle = smoothstep(MORAINE_SLOPES[1], MORAINE_SLOPES[0], slope);
                is_gentle * smoothstep(0.5, -0.3, (z - snowline_m) / self.band_m)
            },
        );
        [inside_m, rubble].map(|plane| Field::new(window, plane))
    }
}
