//! Which plants a frame shows, and in how much detail.

use std::ops::Range;

use glam::{DVec2, Vec3Swizzles};

use super::forest::{Instance, Stand};
use super::models::FIGURE;
use super::{Camera, FrameOptions, Scene};
use crate::document::view::{Shading, Travel};

/// This matches shaders/plants.wgsl.
const GRASS_REACH_M: f64 = 36.0;

/// Which instances to draw with the detailed models, and which with the simple ones.
#[derive(Default)]
pub struct PlantDraws {
    pub near: Vec<Instance>,
    pub far: Vec<Range<u32>>,
}

pub fn plant_draws(
    scene: &Scene,
    camera: &Camera,
    frame: &FrameOptions<'_>,
    wanted: impl Fn(&Stand) -> bool,
) -> PlantDraws {
    let forest = &scene.whole.forest;
    let origin = scene.whole.centre_m();
    let (most, detailed_pixels) = frame.effort.plants();
    let pixels = |size_m: f32, position_m: DVec2, nearer_m: f32| {
        let distance_m = camera
            .eye_m
            .distance((position_m + origin).extend(scene.ground_m(position_m + origin)))
            - f64::from(nearer_m);
        f64::from(size_m) / distance_m.max(1.0) * f64::from(frame.size[1]) / (2.0 * camera.spread.y)
    };
    let stands = forest
        .stands
        .iter()
        .filter(|stand| frame.view.plants && wanted(stand));
    let mut stands: Vec<(f64, &Stand)> = stands
        .map(|stand| {
            (
                pixels(stand.tallest_m, stand.centre_m.as_dvec2(), stand.radius_m),
                stand,
            )
        })
        .filter(|entry| entry.0 > 0.8)
        .collect();
    stands.sort_by(|a, b| b.0.total_cmp(&a.0));
    // Over budget, stands are thinned by how small they look, and the darkened ground stands in for
    // the rest.
    let count = |full_pixels: f64, (size, stand): &(f64, &Stand)| {
        (stand.instances.len() as f64 * (size / full_pixels).powi(2).min(1.0)) as u32
    };
    let mut thresholds = std::iter::successors(Some(2.0), |pixels| Some(pixels * 1.3));
    let full_pixels = thresholds
        .find(|&pixels| stands.iter().map(|entry| count(pixels, entry)).sum::<u32>() <= most)
        .unwrap_or(f64::MAX);
    let mut draws = PlantDraws::default();
    for entry @ (size, stand) in &stands {
        let instances = stand.instances.start..stand.instances.start + count(full_pixels, entry);
        if *size < detailed_pixels {
            draws.far.push(instances);
            continue;
        }
        for (index, instance) in instances.map(|index| (index, forest.instances[index as usize])) {
            match draws.far.last_mut() {
                _ if pixels(
                    instance.size_m.max(6.0),
                    glam::Vec2::from(instance.position_m).as_dvec2(),
                    0.0,
                ) >= detailed_pixels =>
                {
                    draws.near.push(instance)
                }
                Some(run) if run.end == index => run.end += 1,
                _ => draws.far.push(index..index + 1),
            }
        }
    }
    if frame.view.camera == Travel::Walk {
        let turn = (-frame.view.heading / 360.0).rem_euclid(1.0).min(0.999) as f32;
        draws.near.push(Instance {
            position_m: (camera.anchor_m.xy() - origin).as_vec2().to_array(),
            size_m: 1.8,
            model_and_turn: FIGURE as f32 + turn,
        });
    }
    draws
}

pub fn shows_grass(scene: &Scene, camera: &Camera, frame: &FrameOptions<'_>) -> bool {
    let near = camera.eye_m.z - scene.ground_m(camera.eye_m.xy()) < GRASS_REACH_M;
    let wanted =
        frame.view.plants && frame.view.shading == Shading::Natural && frame.effort.has_detail();
    near && wanted
        && scene
            .whole
            .materials
            .iter()
            .any(|material| material.is_grass)
}
