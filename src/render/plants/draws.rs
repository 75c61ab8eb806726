//! Which plants a frame shows, and in how much detail.

use std::ops::Range;

use glam::{DVec2, Vec2, Vec3Swizzles};

use super::atlas::botany;
use super::forest::{Instance, Stand};
use crate::document::view::Travel;
use crate::ops::plants::models::FIGURE;
use crate::render::{Camera, FrameOptions, Scene};

/// The room that is left around the eye.
const ELBOW_ROOM_M: f64 = 0.8;
/// Anything smaller gets its model as soon as a plant of this height would.
const SMALLEST_M: f32 = 3.5;

#[derive(Default)]
pub struct PlantDraws {
    /// Drawn as models, in the order of those.
    pub near: Vec<Instance>,
    /// Drawn as pictures.
    pub far: Vec<Range<u32>>,
}

impl PlantDraws {
    pub fn is_empty(&self) -> bool {
        self.near.is_empty() && self.far.is_empty()
    }

    /// The vertices of each model that is drawn, and its run of `near`.
    pub fn models(&self) -> Vec<(u32, Range<u32>)> {
        let mut runs = Vec::new();
        let mut first = 0;
        for run in self.near.chunk_by(|a, b| a.model() == b.model()) {
            let end = first + run.len() as u32;
            runs.push((botany().extents[run[0].model()].vertices, first..end));
            first = end;
        }
        runs
    }

    fn add_far(&mut self, instances: Range<u32>) {
        match self.far.last_mut() {
            Some(run) if run.end == instances.start => run.end = instances.end,
            _ => self.far.push(instances),
        }
    }
}

struct Viewer<'a> {
    scene: &'a Scene,
    camera: &'a Camera,
    frame: &'a FrameOptions<'a>,
}

impl Viewer<'_> {
    fn place_m(&self, position_m: Vec2) -> DVec2 {
        position_m.as_dvec2() + self.scene.whole.centre_m()
    }

    /// How tall something looks, if it is `nearer_m` this side of a place.
    fn pixels(&self, size_m: f32, position_m: Vec2, nearer_m: f32) -> f64 {
        let place_m = self.place_m(position_m);
        let distance_m = self
            .camera
            .eye_m
            .distance(place_m.extend(self.scene.ground_m(place_m)))
            - f64::from(nearer_m);
        f64::from(size_m) / distance_m.max(1.0) * f64::from(self.frame.size[1])
            / (2.0 * self.camera.spread.y)
    }

    /// Whether the eye is in a plant, or the plant hides the walker.
    fn is_in_the_way(&self, instance: &Instance) -> bool {
        let eye_m = self.camera.eye_m;
        let place_m = self.place_m(instance.position_m.into());
        let mut nearest_m = eye_m.xy();
        if self.frame.view.camera == Travel::Walk {
            let sight = self.camera.anchor_m.xy() - nearest_m;
            nearest_m += sight
                * ((place_m - nearest_m).dot(sight) / sight.length_squared().max(1e-6))
                    .clamp(0.0, 1.0);
        }

        let (size_m, extent) = (
            f64::from(instance.size_m),
            botany().extents[instance.model()],
        );
        let crown_m = size_m * f64::from(extent.radius);
        let aside_m = place_m.distance(nearest_m) - ELBOW_ROOM_M;
        if aside_m > crown_m {
            return false;
        }
        let above_m = eye_m.z - self.scene.ground_m(place_m);
        let is_under_crown = above_m + ELBOW_ROOM_M < size_m * f64::from(extent.base);
        above_m < size_m + ELBOW_ROOM_M && (aside_m < 0.0 || !is_under_crown)
    }
}

/// Over budget, stands are thinned by how small they look, and the canopy on the ground stands in for
/// the rest. Returns how many of each to draw.
fn thinned(stands: &[(f64, &Stand)], most: u32) -> Vec<u32> {
    let mut full_pixels = 2.0;
    loop {
        let count = |(pixels, stand): &(f64, &Stand)| {
            (stand.instances.len() as f64 * (pixels / full_pixels).powi(2).min(1.0)) as u32
        };
        let counts: Vec<u32> = stands.iter().map(count).collect();
        if counts.iter().sum::<u32>() <= most {
            return counts;
        }
        full_pixels *= 1.3;
    }
}

pub fn plant_draws(
    scene: &Scene,
    camera: &Camera,
    frame: &FrameOptions<'_>,
    wanted: impl Fn(&Stand) -> bool,
) -> PlantDraws {
    let viewer = Viewer {
        scene,
        camera,
        frame,
    };
    let forest = &scene.whole.forest;
    let (most, model_pixels) = frame.effort.plants();

    let mut stands: Vec<(f64, &Stand)> = Vec::new();
    for stand in forest
        .stands
        .iter()
        .filter(|stand| frame.view.plants && wanted(stand))
    {
        let pixels = viewer.pixels(stand.tallest_m, stand.centre_m, stand.radius_m);
        if pixels > 0.8 {
            stands.push((pixels, stand));
        }
    }
    stands.sort_by(|a, b| b.0.total_cmp(&a.0));

    let mut draws = PlantDraws::default();
    for ((_, stand), count) in stands.iter().zip(thinned(&stands, most)) {
        let instances = stand.instances.start..stand.instances.start + count;
        let holds_eye = viewer.place_m(stand.centre_m).distance(camera.eye_m.xy())
            < 1.2 * f64::from(stand.radius_m);
        if !holds_eye
            && viewer.pixels(
                stand.tallest_m.max(SMALLEST_M),
                stand.centre_m,
                stand.radius_m,
            ) < model_pixels
        {
            draws.add_far(instances);
            continue;
        }

        for index in instances {
            let instance = forest.instances.0[index as usize];
            if holds_eye && viewer.is_in_the_way(&instance) {
                continue;
            }
            if viewer.pixels(
                instance.size_m.max(SMALLEST_M),
                instance.position_m.into(),
                0.0,
            ) >= model_pixels
            {
                draws.near.push(instance);
            } else {
                draws.add_far(index..index + 1);
            }
        }
    }

    if frame.view.camera == Travel::Walk {
        let turn = (-frame.view.heading / 360.0).rem_euclid(1.0).min(0.999) as f32;
        draws.near.push(Instance {
            position_m: (camera.anchor_m.xy() - scene.whole.centre_m())
                .as_vec2()
                .to_array(),
            size_m: 1.8,
            model_and_turn: FIGURE as f32 + turn,
        });
    }
    draws.near.sort_by_key(Instance::model);
    draws
}
