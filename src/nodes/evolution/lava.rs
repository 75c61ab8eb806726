//! The lava flows on a volcano's flanks: long tongues with levees, wrinkled crusts and steep fronts.

use super::ground::{Draw, Ground};
use super::land::Land;
use super::plane::{Plane, patch, slopes, update};
use super::runnels::{Manner, Tracer, starts};
use super::streams::share_of_level;
use crate::field::Window;
use crate::field::math::{length, lerp, max, min, random, smoothstep, split};

/// A level's vents are this many cells apart.
const SPACING: i32 = 14;
/// The least and the most of a flow's half width, length and thickness, in cells.
const HALF_WIDTHS: [f32; 2] = [2.5, 6.0];
const LENGTHS: [f32; 2] = [14.0, 45.0];
const THICKNESSES: [f32; 2] = [0.3, 0.8];
/// The cells from one wrinkle to the next.
const WRINKLE_CELLS: f32 = 3.9;

pub fn pour(ground: &Ground<'_>, land: &mut Land<Plane>) {
    // Flows of the usual size and of half of it are common, and smaller ones rare.
    let usual_cells = ground.regime.lava_m / ground.cell_m;
    let [large, middling, small] = [2.0, 4.0, 8.0].map(|cells| share_of_level(usual_cells, cells));
    let chance = 0.8 * (large + middling) + 0.25 * small;
    if chance == 0.0 {
        return;
    }

    let tracer = Tracer::new(ground.window, &land.surface, 2.5);
    let slope = slopes(ground.window, &ground.sketch);
    let lobes = ground.noise(8.0, 2, 1.0, Draw::Lobes);
    let mut depth_m = vec![0.0; land.height.len()];
    for vent in starts(ground, SPACING, Draw::Vents) {
        let draw = |index: u32| random(vent.seed, index);
        // Flows come in fields, and only on the flanks.
        let is_flank = (1.0 - ground.ruggedness[vent.at]) * smoothstep(0.03, 0.09, slope[vent.at]);
        let field = smoothstep(
            0.0,
            0.4,
            ground.strength[vent.at] - 0.5 * ground.mood[vent.at],
        );
        if draw(0) >= chance * field * is_flank {
            continue;
        }

        let manner = Manner {
            cells: lerp(LENGTHS[0], LENGTHS[1], draw(1)) as usize,
            inertia: 0.6,
            swing: 1.0,
        };
        let mut course = Vec::new();
        tracer.follow(&vent, manner, |place, _| course.push(place));
        let flow = Flow {
            course,
            half_width: lerp(HALF_WIDTHS[0], HALF_WIDTHS[1], draw(2) * draw(2)),
            thickness_m: ground.cell_m * lerp(THICKNESSES[0], THICKNESSES[1], draw(3)),
            levees: 0.8 * draw(4),
            wrinkles: 0.35 * draw(5),
        };
        flow.add_to(&mut depth_m, ground.window, &lobes);
    }

    land.add_banks(&depth_m, &ground.activity);
    let thin_m = THICKNESSES[0] * ground.cell_m;
    update(
        &mut land.lava,
        [&depth_m, &ground.activity],
        |lava, [depth_m, activity]| max(lava, smoothstep(0.0, thin_m, depth_m * activity)),
    );
}

struct Flow {
    /// Places about a cell apart.
    course: Vec<[f32; 2]>,
    /// At the snout, in cells.
    half_width: f32,
    thickness_m: f32,
    /// How far its middle has drained away, and the height of its wrinkles, against its thickness.
    levees: f32,
    wrinkles: f32,
}

impl Flow {
    fn add_to(&self, depth_m: &mut [f32], window: Window, lobes: &[f32]) {
        if self.course.is_empty() {
            return;
        }

        let mut corners = [[f32::MAX; 2], [0.0; 2]];
        for place in &self.course {
            corners = [
                [0, 1].map(|axis| min(corners[0][axis], place[axis])),
                [0, 1].map(|axis| max(corners[1][axis], place[axis])),
            ];
        }

        let centre = [0, 1].map(|axis| 0.5 * (corners[0][axis] + corners[1][axis]));
        let reach =
            [0, 1].map(|axis| corners[1][axis] - centre[axis] + 1.5 * self.half_width + 2.0);
        let [columns, rows] = patch(window, centre, reach);
        for row in rows {
            for column in columns.clone() {
                let at = row * window.width + column;
                depth_m[at] +=
                    self.thickness_m * self.section([column as f32, row as f32], lobes[at]);
            }
        }
    }

    /// Its share of its full thickness at a place.
    fn section(&self, place: [f32; 2], lobe: f32) -> f32 {
        let mut nearest = (f32::MAX, 0);
        for (index, step) in self.course.iter().enumerate() {
            let distance = length(place[0] - step[0], place[1] - step[1]);
            if distance < nearest.0 {
                nearest = (distance, index);
            }
        }

        let (distance, index) = nearest;
        let along = index as f32 / self.course.len() as f32;
        let half_width = self.half_width * lerp(0.45, 1.0, along) * (1.0 + 0.35 * along * lobe);
        let inside = half_width - distance;

        let channel = self.levees * smoothstep(0.9, 0.5, along) * smoothstep(0.5, 2.0, inside);
        // The crust is pushed up into arcs that bulge downstream.
        let turn =
            split((index as f32 + distance * distance / half_width + 2.0 * lobe) / WRINKLE_CELLS).1;
        let wrinkle =
            self.wrinkles * ((2.0 * turn - 1.0).abs() - 0.5) * smoothstep(0.3, 0.7, along);
        smoothstep(0.0, 0.3, along) * smoothstep(-1.4, 1.0, inside) * (1.0 - channel + wrinkle)
    }
}
