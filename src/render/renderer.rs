//! Keeps a scene on the graphics device, and draws it.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use glam::Vec3Swizzles;
use wgpu::BindingResource;

use super::daylight;
use super::gpu::{COLOR_FORMAT, DEPTH_FORMAT};
use super::image::Image;
use super::pipelines::{Layouts, Pipelines};
use super::plants::{Forest, InstanceBuffers, PlantDraws, botany, plant_draws};
use super::resources::{attachment, bind_group, buffer, cleared_depth};
use super::textures;
use super::undergrowth::Undergrowth;
use super::uniforms::{self, Uniforms};
use super::{
    Camera, DrawQuality, Effort, FrameOptions, Gpu, LandTextures, Readback, RenderError, Scene, lod,
};
use crate::ops::light::Sun;
use crate::platform::Instant;

const ANISOTROPY: u16 = 8;
const PLANT_SHADOW_SIDE: u32 = 2048;
/// A far plant is a picture on two triangles.
const PICTURE_VERTICES: u32 = 6;

/// An image on the device, which is sent again only when it is another image.
#[derive(Default)]
struct Uploaded(Option<(Arc<Image>, wgpu::TextureView)>);

impl Uploaded {
    fn view(&mut self, gpu: &Gpu, image: Arc<Image>) -> wgpu::TextureView {
        self.0.take_if(|(held, _)| !Arc::ptr_eq(held, &image));
        self.0
            .get_or_insert_with(|| (image.clone(), image.upload(gpu)))
            .1
            .clone()
    }
}

struct Framebuffer {
    color: wgpu::TextureView,
    multisampled: Option<wgpu::TextureView>,
    depth: wgpu::TextureView,
}

pub struct Renderer {
    gpu: Gpu,
    layouts: Layouts,
    pipelines: HashMap<Effort, Pipelines>,
    quality: DrawQuality,
    samplers: [wgpu::Sampler; 2],
    noise: wgpu::TextureView,
    models: wgpu::TextureView,
    atlas: wgpu::TextureView,
    plant_shadow: (wgpu::TextureView, wgpu::BindGroup),
    materials: Uploaded,
    /// The heights, surface and paint of the whole land, and of the close-up.
    maps: [[Uploaded; 3]; 2],
    plants: Option<(Arc<Forest>, InstanceBuffers)>,
    shade: Uploaded,
    target: Option<Framebuffer>,
    /// In the last frame.
    pub triangles: u64,
    /// The last frame's time in choosing what to draw, and on the device once it is done. It is kept if
    /// the quality is automatic and that frame compiled no shaders.
    timing: Option<(Duration, Arc<OnceLock<Duration>>)>,
}

fn smooth() -> wgpu::SamplerDescriptor<'static> {
    wgpu::SamplerDescriptor {
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        mipmap_filter: wgpu::MipmapFilterMode::Linear,
        ..Default::default()
    }
}

/// One that clamps and one that repeats.
fn samplers(gpu: &Gpu, is_anisotropic: bool) -> [wgpu::Sampler; 2] {
    [wgpu::AddressMode::ClampToEdge, wgpu::AddressMode::Repeat].map(|mode| {
        gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            address_mode_u: mode,
            address_mode_v: mode,
            anisotropy_clamp: if is_anisotropic { ANISOTROPY } else { 1 },
            ..smooth()
        })
    })
}

impl Renderer {
    pub fn new(gpu: Gpu) -> Self {
        let layouts = Layouts::new(&gpu);
        let comparing = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            compare: Some(wgpu::CompareFunction::GreaterEqual),
            ..smooth()
        });
        let shadow = attachment(
            &gpu,
            [PLANT_SHADOW_SIDE.min(gpu.largest_texture() as u32); 2],
            DEPTH_FORMAT,
            1,
        );
        let shadow_group = bind_group(
            &gpu,
            &layouts.plant_shadow,
            [
                BindingResource::TextureView(&shadow),
                BindingResource::Sampler(&comparing),
            ],
        );
        Self {
            noise: textures::noise().upload(&gpu),
            models: botany().models.upload(&gpu),
            atlas: botany().atlas.upload(&gpu),
            materials: Uploaded::default(),
            plant_shadow: (shadow, shadow_group),
            pipelines: HashMap::new(),
            maps: Default::default(),
            plants: None,
            shade: Uploaded::default(),
            target: None,
            triangles: 0,
            timing: None,
            quality: DrawQuality::Automatic,
            samplers: samplers(&gpu, !gpu.is_software),
            layouts,
            gpu,
        }
    }

    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    pub fn set_quality(&mut self, quality: DrawQuality) {
        if quality != self.quality {
            self.quality = quality;
            self.samplers = samplers(&self.gpu, self.is_anisotropic());
        }
    }

    /// A software adapter's anisotropic filter is slow, so it must be asked for.
    pub fn is_anisotropic(&self) -> bool {
        !self.gpu.is_software
            || (self.quality == DrawQuality::High && !self.gpu.hangs_on_anisotropy)
    }

    /// If not, the next such frame compiles its shaders.
    pub fn has_drawn(&self, effort: Effort) -> bool {
        self.pipelines.contains_key(&effort)
    }

    /// The last frame's time, if it was timed and is done.
    pub fn took(&self) -> Option<Duration> {
        let (choosing, drawing) = self.timing.as_ref()?;
        Some(*choosing + *drawing.get()?)
    }

    /// Whether a frame that is being timed is still on the device, as it may be in a browser.
    pub fn is_drawing(&self) -> bool {
        let is_awaited = || self.timing.is_some() && self.took().is_none();
        is_awaited() && {
            self.gpu.wait();
            is_awaited()
        }
    }

    /// Uploads whatever of the scene is new, and returns the bindings of all of it.
    fn load(&mut self, scene: &Scene, sun: Sun, uniforms: &Uniforms) -> wgpu::BindGroup {
        let gpu = &self.gpu;
        let load = |land: &LandTextures, [heights, surface, paint]: &mut [Uploaded; 3]| {
            [
                heights.view(gpu, land.heights.clone()),
                surface.view(gpu, land.surface.clone()),
                paint.view(gpu, land.paint.clone()),
            ]
        };
        let whole = load(&scene.whole, &mut self.maps[0]);
        let close_up = match &scene.close_up {
            Some(land) => load(land, &mut self.maps[1]),
            None => {
                self.maps[1] = Default::default();
                whole.clone()
            }
        };

        let forest = &scene.whole.forest;
        self.plants.take_if(|(held, _)| !Arc::ptr_eq(held, forest));
        self.plants.get_or_insert_with(|| {
            (
                forest.clone(),
                InstanceBuffers::new(gpu, &forest.instances.0),
            )
        });

        let shade = self.shade.view(gpu, scene.whole.shade(sun));
        let materials = self.materials.view(gpu, scene.whole.material_image.clone());
        let uniforms = buffer(gpu, wgpu::BufferUsages::UNIFORM, &[*uniforms]);
        let views = whole
            .iter()
            .chain(&close_up)
            .chain([&shade, &materials, &self.noise, &self.models, &self.atlas])
            .map(BindingResource::TextureView);
        bind_group(
            gpu,
            &self.layouts.scene,
            std::iter::once(uniforms.as_entire_binding())
                .chain(self.samplers.iter().map(BindingResource::Sampler))
                .chain(views),
        )
    }

    fn prepare_target(&mut self, frame: &FrameOptions<'_>) {
        let gpu = &self.gpu;
        let samples = frame.effort.samples(gpu);
        self.pipelines.entry(frame.effort).or_insert_with(|| {
            self.layouts
                .pipelines(gpu, samples, frame.effort.has_detail())
        });
        let fits = |target: &Framebuffer| {
            [
                target.depth.texture().width(),
                target.depth.texture().height(),
            ] == frame.size
                && target.depth.texture().sample_count() == samples
        };
        self.target = self.target.take().filter(fits).or_else(|| {
            let multisampled =
                (samples > 1).then(|| attachment(gpu, frame.size, COLOR_FORMAT, samples));
            Some(Framebuffer {
                color: attachment(gpu, frame.size, COLOR_FORMAT, 1),
                multisampled,
                depth: attachment(gpu, frame.size, DEPTH_FORMAT, samples),
            })
        });
    }

    /// Draws a frame, and returns the texture that holds it.
    pub fn draw(&mut self, scene: &Scene, frame: &FrameOptions<'_>) -> wgpu::TextureView {
        let began = Instant::now();
        let view = frame.view;
        let quads = frame.effort.quads();
        let camera = Camera::new(
            view,
            frame.camera_on.unwrap_or(scene),
            f64::from(frame.size[0]) / f64::from(frame.size[1]),
        );
        let selection = lod::select(scene, &camera);
        let (area_centre, radius_m) = uniforms::plant_shadow_area(scene, &camera);
        let seen = plant_draws(scene, &camera, frame, |stand| {
            let centre = stand.centre_m.as_dvec2() + scene.whole.centre_m();
            let middle = centre.extend(scene.ground_m(centre));
            let half = glam::DVec3::new(1.0, 1.0, 2.0) * f64::from(stand.radius_m);
            camera.sees(middle - half, middle + half)
        });
        let undergrowth: Vec<Undergrowth> = Undergrowth::ALL
            .into_iter()
            .filter(|kind| kind.is_shown(scene, &camera, frame))
            .collect();
        let casts = view.shadows && frame.effort.has_detail() && !view.globe;
        let casting = plant_draws(scene, &camera, frame, |stand| {
            casts && stand.centre_m.distance(area_centre.xy()) < 1.3 * radius_m + stand.radius_m
        });
        let has_plant_shadows = casts && (!undergrowth.is_empty() || !casting.is_empty());
        let choosing = began.elapsed();
        let is_timed = self.quality == DrawQuality::Automatic && self.has_drawn(frame.effort);

        let bindings = self.load(
            scene,
            daylight::sun(view),
            &Uniforms::new(
                scene,
                &camera,
                frame,
                &selection,
                quads,
                has_plant_shadows,
                self.is_anisotropic(),
            ),
        );
        self.prepare_target(frame);
        let gpu = &self.gpu;
        let pipelines = &self.pipelines[&frame.effort];
        let target = self.target.as_ref().expect("it was just prepared");
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        if has_plant_shadows {
            let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                depth_stencil_attachment: cleared_depth(&self.plant_shadow.0),
                ..Default::default()
            });
            pass.set_bind_group(0, &bindings, &[]);
            self.draw_plants(
                &mut pass,
                &casting,
                [&pipelines.near_shadows, &pipelines.far_shadows],
            );
            for kind in &undergrowth {
                if let (_, Some(shadows)) = kind.pipelines(pipelines) {
                    kind.draw(&mut pass, shadows);
                }
            }
        }
        let (view_to_draw, resolve_target) = target
            .multisampled
            .as_ref()
            .map_or((&target.color, None), |multisampled| {
                (multisampled, Some(&target.color))
            });
        let color = Some(wgpu::RenderPassColorAttachment {
            view: view_to_draw,
            depth_slice: None,
            resolve_target,
            ops: wgpu::Operations {
                load: wgpu::LoadOp::Clear(wgpu::Color::BLACK),
                store: wgpu::StoreOp::Store,
            },
        });
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[color],
            depth_stencil_attachment: cleared_depth(&target.depth),
            ..Default::default()
        });
        pass.set_bind_group(0, &bindings, &[]);
        pass.set_bind_group(1, &self.plant_shadow.1, &[]);
        let mut triangles = 1;
        if !view.globe {
            let (ground, skirt) = lod::indices(quads);
            let has_sides = !(scene.whole.is_endless
                || selection.surroundings_m > 0.0
                || view.water && scene.whole.sea_level_m.is_some());
            for (pipeline, indices, patches) in [
                (&pipelines.ground, ground, &selection.patches[..]),
                (
                    &pipelines.sides,
                    skirt,
                    if has_sides { &selection.rim } else { &[] },
                ),
            ] {
                pass.set_pipeline(pipeline);
                pass.set_index_buffer(
                    buffer(gpu, wgpu::BufferUsages::INDEX, &indices).slice(..),
                    wgpu::IndexFormat::Uint32,
                );
                pass.set_vertex_buffer(
                    0,
                    buffer(gpu, wgpu::BufferUsages::VERTEX, patches).slice(..),
                );
                pass.draw_indexed(0..indices.len() as u32, 0, 0..patches.len() as u32);
                triangles += (indices.len() / 3 * patches.len()) as u64;
            }
            triangles += self.draw_plants(
                &mut pass,
                &seen,
                [&pipelines.near_plants, &pipelines.far_plants],
            );
            for kind in &undergrowth {
                triangles += kind.draw(&mut pass, kind.pipelines(pipelines).0);
            }
        }
        pass.set_pipeline(if view.globe {
            &pipelines.globe
        } else {
            &pipelines.sky
        });
        pass.draw(0..3, 0..1);
        drop(pass);

        let picture = target.color.clone();
        self.timing = if is_timed {
            Some((choosing, gpu.submit_timed(encoder.finish())))
        } else {
            gpu.queue.submit([encoder.finish()]);
            None
        };
        self.triangles = triangles;
        picture
    }

    /// Returns the number of triangles.
    fn draw_plants(
        &self,
        pass: &mut wgpu::RenderPass<'_>,
        draws: &PlantDraws,
        [near, far]: [&wgpu::RenderPipeline; 2],
    ) -> u64 {
        pass.set_pipeline(near);
        let models = InstanceBuffers::new(&self.gpu, &draws.near).draw(pass, draws.models());

        pass.set_pipeline(far);
        let pictures = draws.far.iter().map(|run| (PICTURE_VERTICES, run.clone()));
        let (_, plants) = self.plants.as_ref().expect("the scene is loaded");
        models + plants.draw(pass, pictures)
    }

    /// Draws a frame and starts to read it back.
    pub fn start_picture(
        &mut self,
        scene: &Scene,
        frame: &FrameOptions<'_>,
    ) -> Result<Readback, RenderError> {
        let limit = self.gpu.largest_picture();
        if frame.size.iter().any(|&side| side as usize > limit) {
            return Err(RenderError::TooLarge { limit });
        }
        let view = self.draw(scene, frame);
        Readback::start(&self.gpu, view.texture())
    }

    /// The same to its end, for where that can be waited for.
    pub fn picture(
        &mut self,
        scene: &Scene,
        frame: &FrameOptions<'_>,
    ) -> Result<image::RgbaImage, RenderError> {
        let picture = self.start_picture(scene, frame)?.finish();
        picture.unwrap_or(Err(RenderError::ReadBack(
            "the device did not finish".to_owned(),
        )))
    }
}
