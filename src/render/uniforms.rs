//! What every shader knows about a frame. `Uniforms` in shaders/scene.wgsl describes each field.

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, Mat4, Vec3, Vec3Swizzles, Vec4};

use super::daylight::{Daylight, sun};
use super::lod::{SPLIT_WITHIN, Selection};
use super::plants::STONE;
use super::{Camera, FrameOptions, LandTextures, Scene};
use crate::document::view::Shading;
use crate::ops::material::Surface;
use crate::ops::points::Species;
use crate::ops::splat::MAX_LAYERS;

/// Textures repeat within this distance, so that their coordinates stay precise far from the
/// world's centre.
const TEXTURE_PERIOD_M: f64 = 32_768.0;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Uniforms {
    clip_from_offset: Mat4,
    shadow_from_scene: Mat4,
    eye: Vec4,
    forward: Vec4,
    right: Vec4,
    up: Vec4,
    whole: Vec4,
    close_up: Vec4,
    levels: Vec4,
    lod: Vec4,
    sun: Vec4,
    sunlight: Vec4,
    zenith: Vec4,
    horizon: Vec4,
    glow: Vec4,
    ambient: Vec4,
    brush: Vec4,
    layers: [Vec4; MAX_LAYERS],
    rock_layers: u32,
    canopy_layers: u32,
    heath_layers: u32,
    surroundings_m: f32,
    stone_model: u32,
    fern_model: u32,
    shrub_models: [u32; 2],

    texture_origin: [f32; 2],
    layer_count: u32,
    flags: u32,
}

/// The patch of ground over which plants cast shadows: its centre in the scene, and its radius.
pub fn plant_shadow_area(scene: &Scene, camera: &Camera) -> (Vec3, f32) {
    let above_m = (camera.eye_m.z - scene.surface_m(camera.eye_m.xy())).max(0.0);
    let radius_m = (2.5 * above_m).clamp(128.0, 2048.0).log2().ceil().exp2();
    // Snapped, so that shadows do not crawl as the camera moves.
    let centre = ((camera.eye_m.xy() + camera.forward().xy() * 0.75 * radius_m) / (radius_m / 8.0))
        .round()
        * (radius_m / 8.0);
    (
        (centre - scene.whole.centre_m())
            .extend(scene.surface_m(centre))
            .as_vec3(),
        radius_m as f32,
    )
}

/// A round interval that gives about twenty contours.
fn contour_interval_m(relief_m: f32) -> f32 {
    let decade = 10.0_f32.powf((relief_m / 20.0).log10().floor());
    [5.0, 2.0, 1.0]
        .map(|step| step * decade)
        .into_iter()
        .find(|step| *step <= relief_m / 20.0)
        .unwrap_or(decade)
}

impl Uniforms {
    pub fn new(
        scene: &Scene,
        camera: &Camera,
        frame: &FrameOptions<'_>,
        selection: &Selection,
        quads: u32,
        plant_shadows: bool,
        is_anisotropic: bool,
    ) -> Self {
        let view = frame.view;
        let land = &scene.whole;
        let origin = scene.whole.centre_m();
        let bounds = |land: &LandTextures| {
            (land.low_m - origin)
                .extend(land.size_m().x)
                .extend(land.size_m().y)
                .as_vec4()
        };
        let toward_sun = Vec3::from(sun(view).direction());
        let light = Daylight::new(view.sun_elevation as f32, view.atmosphere);
        let (area_centre, radius) = plant_shadow_area(scene, camera);
        let up_for_sun = if toward_sun.z > 0.99 {
            Vec3::Y
        } else {
            Vec3::Z
        };
        let extent_m = land.size_m().max_element() as f32;
        // A small world is as clear as the same air would leave it, and a vast one must still be
        // visible.
        let haze_per_m = if view.atmosphere {
            (0.01 + view.haze * view.haze * 2.6) / extent_m.max(4000.0)
        } else {
            0.0
        };
        let sea_level_m = land.sea_level_m.filter(|_| view.water && !land.is_endless);
        let switches = [
            view.shadows,
            view.occlusion,
            view.water,
            view.contours,
            view.wireframe,
            view.shading == Shading::Clay || !land.has_color,
            matches!(view.shading, Shading::Slope | Shading::Walkable),
            view.baked_light && land.has_light,
            sea_level_m.is_some(),
            land.is_endless,
            scene.close_up.is_some(),
            plant_shadows,
            view.atmosphere,
            view.plants && !land.forest.instances.0.is_empty(),
            view.shading == Shading::Walkable,
            land.wrap.repeats(0),
            land.wrap.repeats(1),
            is_anisotropic,
        ];
        let layer = |index: usize| {
            land.layers.get(index).map_or(Vec4::ONE, |material| {
                Vec3::from(material.color.0).extend(material.tile_m)
            })
        };
        let layers_of = |surface: Surface| {
            let layers = (0..).zip(land.layers.iter());
            layers
                .map(|(bit, material)| u32::from(material.surface == surface) << bit)
                .sum()
        };
        Self {
            clip_from_offset: camera.clip_from_offset(),
            shadow_from_scene: Mat4::orthographic_rh(
                -radius,
                radius,
                -radius,
                radius,
                3.0 * radius,
                -3.0 * radius,
            ) * Mat4::look_to_rh(area_centre, -toward_sun, up_for_sun),
            eye: (camera.eye_m - origin.extend(0.0))
                .extend(2.0 * camera.spread.y / f64::from(frame.size[1]))
                .as_vec4(),
            forward: camera.forward().extend(0.0).as_vec4(),
            right: (camera.right() * camera.spread.x).extend(0.0).as_vec4(),
            up: (camera.up() * camera.spread.y).extend(0.0).as_vec4(),
            whole: bounds(land),
            close_up: bounds(scene.close_up.as_ref().unwrap_or(land)),
            levels: Vec4::new(
                land.range.low,
                land.range.span(),
                sea_level_m.unwrap_or(0.0),
                contour_interval_m(land.range.span()),
            ),
            lod: Vec4::new(
                quads as f32,
                SPLIT_WITHIN as f32,
                selection.clearance_m as f32,
                radius,
            ),
            sun: toward_sun.extend(view.walkable_slope),
            sunlight: light.sun.extend(view.exposure.exp2() * light.adaptation),
            zenith: light.zenith.extend(view.clouds),
            horizon: light.horizon.extend(haze_per_m),
            glow: light.glow.extend(0.0),
            ambient: light.ambient.extend(0.0),
            brush: frame.brush.map_or(Vec4::ZERO, |(position_m, radius_m)| {
                (position_m - origin).extend(radius_m).extend(0.0).as_vec4()
            }),
            layers: std::array::from_fn(layer),
            rock_layers: layers_of(Surface::Rock),
            canopy_layers: layers_of(Surface::Canopy),
            surroundings_m: selection.surroundings_m as f32,
            stone_model: STONE as u32,
            fern_model: Species::Fern as u32,
            heath_layers: layers_of(Surface::Heath),
            shrub_models: [Species::Sage as u32, Species::Bush as u32],
            texture_origin: (origin % DVec2::splat(TEXTURE_PERIOD_M))
                .as_vec2()
                .to_array(),
            layer_count: land.layers.len() as u32,
            flags: switches
                .iter()
                .enumerate()
                .map(|(bit, &on)| u32::from(on) << bit)
                .sum(),
        }
    }
}
