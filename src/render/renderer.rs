//! Keeps a scene on the graphics device, and draws it.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use glam::{DVec2, Vec3Swizzles};
use wgpu::BindingResource;
use wgpu::util::DeviceExt;

use super::daylight;
use super::forest::{Instance, Stand};
use super::models::{FAR_VERTICES, FIGURE, NEAR_VERTICES};
use super::pipelines::{COLOR_FORMAT, DEPTH_FORMAT, Layouts, Pipelines};
use super::textures::{self, Image};
use super::uniforms::{self, Uniforms};
use super::{Camera, Effort, FrameOptions, Gpu, LandTextures, RenderError, Scene, lod, models};
use crate::document::view::{Shading, Travel};
use crate::ops::light::Sun;

const PLANT_SHADOW_SIDE: u32 = 2048;
/// These match shaders/plants.wgsl.
const GRASS_TUFTS: u32 = 200 * 200;
const GRASS_VERTICES: u32 = 18;
const GRASS_REACH_M: f64 = 36.0;

/// A land's textures and plants, on the device.
#[derive(Clone)]
struct Loaded {
    land: Arc<LandTextures>,
    textures: [wgpu::TextureView; 3],
    plants: wgpu::Buffer,
}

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

/// Which instances to draw with the detailed models, and which with the simple ones.
#[derive(Default)]
struct PlantDraws {
    near: Vec<Instance>,
    far: Vec<Range<u32>>,
}

pub struct Renderer {
    gpu: Gpu,
    layouts: Layouts,
    pipelines: HashMap<Effort, Pipelines>,
    samplers: [wgpu::Sampler; 2],
    noise: wgpu::TextureView,
    models: wgpu::TextureView,
    plant_shadow: (wgpu::TextureView, wgpu::BindGroup),
    materials: Uploaded,
    maps: Vec<Loaded>,
    shade: Uploaded,
    target: Option<Framebuffer>,
    /// In the last frame.
    pub triangles: u64,
}

fn attachment(
    gpu: &Gpu,
    [width, height]: [u32; 2],
    format: wgpu::TextureFormat,
    sample_count: u32,
) -> wgpu::TextureView {
    let readable = if sample_count == 1 {
        wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_SRC
    } else {
        wgpu::TextureUsages::empty()
    };
    let (size, usage) = (
        wgpu::Extent3d {
            width,
            height,
            depth_or_array_layers: 1,
        },
        wgpu::TextureUsages::RENDER_ATTACHMENT | readable,
    );
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size,
        mip_level_count: 1,
        sample_count,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
    };
    gpu.device
        .create_texture(&descriptor)
        .create_view(&Default::default())
}

fn bind_group<'a>(
    gpu: &Gpu,
    layout: &wgpu::BindGroupLayout,
    resources: impl IntoIterator<Item = BindingResource<'a>>,
) -> wgpu::BindGroup {
    let entries: Vec<_> = (0..)
        .zip(resources)
        .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
        .collect();
    gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout,
        entries: &entries,
    })
}

/// Never empty, since an empty buffer cannot be bound.
fn buffer<T: bytemuck::Pod>(gpu: &Gpu, usage: wgpu::BufferUsages, items: &[T]) -> wgpu::Buffer {
    let contents = if items.is_empty() {
        &[0; 16]
    } else {
        bytemuck::cast_slice(items)
    };
    gpu.device
        .create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents,
            usage,
        })
}

fn cleared_depth(view: &wgpu::TextureView) -> Option<wgpu::RenderPassDepthStencilAttachment<'_>> {
    let depth_ops = Some(wgpu::Operations {
        load: wgpu::LoadOp::Clear(0.0),
        store: wgpu::StoreOp::Store,
    });
    Some(wgpu::RenderPassDepthStencilAttachment {
        view,
        depth_ops,
        stencil_ops: None,
    })
}

impl Renderer {
    pub fn new(gpu: Gpu) -> Self {
        let (layouts, linear) = (Layouts::new(&gpu), wgpu::FilterMode::Linear);
        let smooth = wgpu::SamplerDescriptor {
            mag_filter: linear,
            min_filter: linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            ..Default::default()
        };
        // A software adapter's anisotropic filter is very slow.
        let anisotropy_clamp = if gpu.is_software { 1 } else { 8 };
        let samplers = [wgpu::AddressMode::ClampToEdge, wgpu::AddressMode::Repeat].map(|mode| {
            gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                address_mode_u: mode,
                address_mode_v: mode,
                anisotropy_clamp,
                ..smooth.clone()
            })
        });
        let comparing = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            compare: Some(wgpu::CompareFunction::GreaterEqual),
            ..smooth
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
            models: models::image().upload(&gpu),
            materials: Uploaded::default(),
            plant_shadow: (shadow, shadow_group),
            pipelines: HashMap::new(),
            maps: Vec::new(),
            shade: Uploaded::default(),
            target: None,
            triangles: 0,
            samplers,
            layouts,
            gpu,
        }
    }

    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    /// Uploads whatever of the scene is new, and returns the bindings of all of it.
    fn load(&mut self, scene: &Scene, sun: Sun, uniforms: &Uniforms) -> wgpu::BindGroup {
        let gpu = &self.gpu;
        let load = |land: &Arc<LandTextures>| {
            let upload = || Loaded {
                land: land.clone(),
                textures: [&land.heights, &land.surface, &land.paint]
                    .map(|image| image.upload(gpu)),
                plants: buffer(gpu, wgpu::BufferUsages::VERTEX, &land.forest.instances),
            };
            self.maps
                .iter()
                .find(|loaded| Arc::ptr_eq(&loaded.land, land))
                .cloned()
                .unwrap_or_else(upload)
        };
        self.maps = std::iter::once(&scene.whole)
            .chain(&scene.close_up)
            .map(load)
            .collect();
        let (shade, materials) = (
            self.shade.view(gpu, scene.whole.shade(sun)),
            self.materials.view(gpu, scene.whole.material_image.clone()),
        );
        let uniforms = buffer(gpu, wgpu::BufferUsages::UNIFORM, &[*uniforms]);
        let maps = self.maps[0]
            .textures
            .iter()
            .chain(&self.maps[self.maps.len() - 1].textures);
        let views = maps
            .chain([&shade, &materials, &self.noise, &self.models])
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
        let (gpu, samples) = (&self.gpu, frame.effort.samples());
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
        let (view, quads) = (frame.view, frame.effort.quads());
        let camera = Camera::new(
            view,
            scene,
            f64::from(frame.size[0]) / f64::from(frame.size[1]),
        );
        let selection = lod::select(scene, &camera);
        let (area_centre, radius_m) = uniforms::plant_shadow_area(scene, &camera);
        let seen = plant_draws(scene, &camera, frame, |stand| {
            let centre = stand.centre_m.as_dvec2() + scene.whole.centre_m();
            let (middle, half) = (
                centre.extend(scene.ground_m(centre)),
                glam::DVec3::new(1.0, 1.0, 2.0) * f64::from(stand.radius_m),
            );
            camera.sees(middle - half, middle + half)
        });
        let casts = view.shadows && frame.effort.has_detail() && !view.globe;
        let casting = plant_draws(scene, &camera, frame, |stand| {
            casts && stand.centre_m.distance(area_centre.xy()) < 1.3 * radius_m + stand.radius_m
        });
        let has_plant_shadows = casts && !(casting.near.is_empty() && casting.far.is_empty());
        let bindings = self.load(
            scene,
            daylight::sun(view),
            &Uniforms::new(scene, &camera, frame, &selection, quads, has_plant_shadows),
        );
        self.prepare_target(frame);
        let (gpu, pipelines, target) = (
            &self.gpu,
            &self.pipelines[&frame.effort],
            self.target.as_ref().expect("it was just prepared"),
        );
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
            ops: Default::default(),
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
            let has_sides =
                !(scene.whole.is_endless || view.water && scene.whole.sea_level_m.is_some());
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
            if shows_grass(scene, &camera, frame) {
                pass.set_pipeline(&pipelines.grass);
                pass.draw(0..GRASS_VERTICES, 0..GRASS_TUFTS);
                triangles += u64::from(GRASS_VERTICES / 3 * GRASS_TUFTS);
            }
        }
        pass.set_pipeline(if view.globe {
            &pipelines.globe
        } else {
            &pipelines.sky
        });
        pass.draw(0..3, 0..1);
        drop(pass);
        gpu.queue.submit([encoder.finish()]);
        let picture = target.color.clone();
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
        pass.set_vertex_buffer(
            0,
            buffer(&self.gpu, wgpu::BufferUsages::VERTEX, &draws.near).slice(..),
        );
        pass.draw(0..NEAR_VERTICES as u32, 0..draws.near.len() as u32);
        pass.set_pipeline(far);
        pass.set_vertex_buffer(0, self.maps[0].plants.slice(..));
        draws
            .far
            .iter()
            .for_each(|instances| pass.draw(0..FAR_VERTICES as u32, instances.clone()));
        (NEAR_VERTICES * draws.near.len()
            + FAR_VERTICES * draws.far.iter().map(ExactSizeIterator::len).sum::<usize>())
            as u64
            / 3
    }

    /// Draws a frame and reads it back.
    pub fn picture(
        &mut self,
        scene: &Scene,
        frame: &FrameOptions<'_>,
    ) -> Result<image::RgbaImage, RenderError> {
        let limit = self.gpu.largest_texture().min(8192);
        if frame.size.iter().any(|&side| side as usize > limit) {
            return Err(RenderError::TooLarge { limit });
        }
        let view = self.draw(scene, frame);
        Ok(
            image::RgbaImage::from_raw(
                frame.size[0],
                frame.size[1],
                self.gpu.read(view.texture())?,
            )
            .expect("the texture is of the frame's size"),
        )
    }
}

fn plant_draws(
    scene: &Scene,
    camera: &Camera,
    frame: &FrameOptions<'_>,
    wanted: impl Fn(&Stand) -> bool,
) -> PlantDraws {
    let (forest, origin, (most, detailed_pixels)) = (
        &scene.whole.forest,
        scene.whole.centre_m(),
        frame.effort.plants(),
    );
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

fn shows_grass(scene: &Scene, camera: &Camera, frame: &FrameOptions<'_>) -> bool {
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
