//! Plants as instances, in square stands that are culled and simplified together.

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, Vec2};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::field::math::{hash, unit};
use crate::field::stored::Run;
use crate::field::{Field, Window};
use crate::ops::points::{Point, Points, Species};
use crate::ops::{Choice, blur};

const STANDS_ACROSS: usize = 40;

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Instance {
    /// From the land's centre.
    pub position_m: [f32; 2],
    pub size_m: f32,
    /// The model's index, plus its turn as a share of a circle.
    pub model_and_turn: f32,
}

impl Instance {
    pub fn model(&self) -> usize {
        self.model_and_turn as usize
    }
}

/// Of trees or of lower things, which are lost to sight much sooner.
#[derive(Serialize, Deserialize)]
pub struct Stand {
    pub centre_m: Vec2,
    pub radius_m: f32,
    pub tallest_m: f32,
    /// In random order, so that drawing only the first few thins the stand evenly.
    pub instances: std::ops::Range<u32>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Forest {
    pub instances: Run<Instance>,
    pub stands: Vec<Stand>,
}

impl Forest {
    pub fn new(points: &Points, window: Window) -> Self {
        let (low, high) = window.bounds_m();
        let low = DVec2::from(low);
        let high = DVec2::from(high);
        let centre = (low + high) / 2.0;
        let side_m = (high - low).max_element() / STANDS_ACROSS as f64;
        let key = |point: &Point| {
            let stand = ((DVec2::from(point.position_m) - low) / side_m).as_uvec2();
            (
                [stand.x, stand.y, point.species.is_tree().into()],
                hash(
                    0,
                    (8.0 * point.position_m[0]) as i32,
                    (8.0 * point.position_m[1]) as i32,
                ),
            )
        };
        let mut sorted: Vec<(([u32; 3], u32), &Point)> = points
            .0
            .par_iter()
            .map(|point| (key(point), point))
            .collect();
        sorted.par_sort_unstable_by_key(|entry| entry.0);
        let mut forest = Self::default();
        for stand in sorted.chunk_by(|a, b| a.0.0 == b.0.0) {
            let first = forest.instances.0.len() as u32;
            forest.instances.0.extend(stand.iter().map(|(_, point)| {
                Instance {
                    position_m: (DVec2::from(point.position_m) - centre)
                        .as_vec2()
                        .to_array(),
                    size_m: point.size_m,
                    model_and_turn: f32::from(point.species as u8)
                        + (point.turn_deg / 360.0).min(0.999),
                }
            }));
            let centre_m =
                (low + (glam::UVec2::from_slice(&stand[0].0.0).as_dvec2() + 0.5) * side_m - centre)
                    .as_vec2();
            let tallest_m = stand
                .iter()
                .map(|(_, point)| point.size_m)
                .fold(0.0, f32::max);
            forest.stands.push(Stand {
                centre_m,
                radius_m: 0.71 * side_m as f32 + tallest_m,
                tallest_m,
                instances: first..forest.instances.0.len() as u32,
            });
        }
        forest
    }

    /// How much of the ground is under trees, on a grid centred like the land.
    pub fn canopy(&self, window: Window) -> Field {
        if self.instances.0.is_empty() {
            return Field::constant(window, 0.0);
        }
        let coarse = window.grid.within_reach(12.0, 1).whole();
        let mut cover = vec![0.0; coarse.count()];
        let cell_m2 = coarse.grid.cell_m().iter().product::<f64>() as f32;
        for tree in self
            .instances
            .0
            .iter()
            .filter(|instance| Species::ALL[instance.model()].is_tree())
        {
            let [column, row] = coarse
                .grid
                .locate(tree.position_m.map(f64::from))
                .map(|at| at.round() as usize);
            cover[row.min(coarse.height - 1) * coarse.width + column.min(coarse.width - 1)] +=
                0.45 * tree.size_m * tree.size_m / cell_m2;
        }
        blur::alone(&Field::new(coarse, cover), 0.9)
            .padded(3)
            .resampled(window)
            .map(unit)
    }
}
