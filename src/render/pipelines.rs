//! The shader and the pipelines made from it.

use super::gpu::{COLOR_FORMAT, DEPTH_FORMAT, Gpu};

/// One module, so that every stage shares the same light and the same land.
pub const SHADER: &str = concat!(
    include_str!("../../shaders/scene.wgsl"),
    include_str!("../../shaders/atmosphere.wgsl"),
    include_str!("../../shaders/light.wgsl"),
    include_str!("../../shaders/material.wgsl"),
    include_str!("../../shaders/water.wgsl"),
    include_str!("../../shaders/terrain.wgsl"),
    include_str!("../../shaders/backdrop.wgsl"),
    include_str!("../../shaders/plants.wgsl"),
    include_str!("../../shaders/undergrowth.wgsl"),
);

pub struct Layouts {
    module: wgpu::ShaderModule,
    pub scene: wgpu::BindGroupLayout,
    /// Apart, since it cannot be bound while it is drawn to.
    pub plant_shadow: wgpu::BindGroupLayout,
}

pub struct Pipelines {
    pub ground: wgpu::RenderPipeline,
    pub sides: wgpu::RenderPipeline,
    pub sky: wgpu::RenderPipeline,
    pub globe: wgpu::RenderPipeline,
    pub near_plants: wgpu::RenderPipeline,
    pub far_plants: wgpu::RenderPipeline,
    pub grass: wgpu::RenderPipeline,
    pub ferns: wgpu::RenderPipeline,
    pub shrubs: wgpu::RenderPipeline,
    pub shrub_shadows: wgpu::RenderPipeline,
    pub stones: wgpu::RenderPipeline,
    pub stone_shadows: wgpu::RenderPipeline,
    pub near_shadows: wgpu::RenderPipeline,
    pub far_shadows: wgpu::RenderPipeline,
}

impl Layouts {
    pub fn new(gpu: &Gpu) -> Self {
        use wgpu::{
            BindingType, SamplerBindingType, TextureSampleType,
            TextureViewDimension::{D2, D2Array},
        };
        let texture = |sample_type: TextureSampleType, view_dimension| BindingType::Texture {
            sample_type,
            view_dimension,
            multisampled: false,
        };
        let exact = TextureSampleType::Float { filterable: false };
        let smooth = TextureSampleType::Float { filterable: true };
        let layout = |types: &[BindingType]| {
            let entry = |(binding, &ty): (u32, &BindingType)| wgpu::BindGroupLayoutEntry {
                binding,
                visibility: wgpu::ShaderStages::VERTEX_FRAGMENT,
                ty,
                count: None,
            };
            gpu.device
                .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                    label: None,
                    entries: &(0..).zip(types).map(entry).collect::<Vec<_>>(),
                })
        };
        let uniforms = BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let sampler = BindingType::Sampler(SamplerBindingType::Filtering);
        let land = [
            texture(exact, D2),
            texture(smooth, D2),
            texture(smooth, D2Array),
        ];
        let shared = [
            texture(smooth, D2),
            texture(smooth, D2Array),
            texture(smooth, D2),
            texture(exact, D2),
            texture(smooth, D2Array),
        ];
        Self {
            module: gpu
                .device
                .create_shader_module(wgpu::ShaderModuleDescriptor {
                    label: Some("scene"),
                    source: wgpu::ShaderSource::Wgsl(SHADER.into()),
                }),
            scene: layout(&[&[uniforms, sampler, sampler][..], &land, &land, &shared].concat()),
            plant_shadow: layout(&[
                texture(TextureSampleType::Depth, D2),
                BindingType::Sampler(SamplerBindingType::Comparison),
            ]),
        }
    }

    /// With no `fragment` stage it draws depth alone, for the plants' shadows.
    fn pipeline(
        &self,
        gpu: &Gpu,
        samples: u32,
        instance: Option<wgpu::VertexFormat>,
        [vertex, fragment]: [&str; 2],
        detail: bool,
    ) -> wgpu::RenderPipeline {
        let is_shadow = fragment.ends_with("shadow");
        let groups = [Some(&self.scene), Some(&self.plant_shadow)];
        let descriptor = wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &groups[..if is_shadow { 1 } else { 2 }],
            immediate_size: 0,
        };
        let attributes: Vec<_> = instance
            .iter()
            .map(|&format| wgpu::VertexAttribute {
                format,
                offset: 0,
                shader_location: 0,
            })
            .collect();
        let buffer = instance.map(|format| wgpu::VertexBufferLayout {
            array_stride: format.size(),
            step_mode: wgpu::VertexStepMode::Instance,
            attributes: &attributes,
        });
        let constants = [("DETAIL", f64::from(u8::from(detail)))];
        let options = || wgpu::PipelineCompilationOptions {
            constants: &constants,
            ..Default::default()
        };
        // The picture stays opaque, and alpha only softens the edges of leaves.
        let target = [Some(wgpu::ColorTargetState {
            write_mask: wgpu::ColorWrites::COLOR,
            ..COLOR_FORMAT.into()
        })];
        gpu.device
            .create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some(fragment),
                layout: Some(&gpu.device.create_pipeline_layout(&descriptor)),
                vertex: wgpu::VertexState {
                    module: &self.module,
                    entry_point: Some(vertex),
                    compilation_options: options(),
                    buffers: buffer.as_slice(),
                },
                primitive: wgpu::PrimitiveState {
                    cull_mode: (vertex == "patch_vertex").then_some(wgpu::Face::Back),
                    ..Default::default()
                },
                depth_stencil: Some(wgpu::DepthStencilState {
                    format: DEPTH_FORMAT,
                    depth_write_enabled: Some(true),
                    depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
                    stencil: Default::default(),
                    bias: Default::default(),
                }),
                multisample: wgpu::MultisampleState {
                    count: if is_shadow { 1 } else { samples },
                    alpha_to_coverage_enabled: samples > 1 && fragment.ends_with("plant"),
                    ..Default::default()
                },
                fragment: Some(wgpu::FragmentState {
                    module: &self.module,
                    entry_point: Some(fragment),
                    compilation_options: options(),
                    targets: if is_shadow { &[] } else { &target },
                }),
                multiview_mask: None,
                cache: None,
            })
    }

    pub fn pipelines(&self, gpu: &Gpu, samples: u32, detail: bool) -> Pipelines {
        let patch = Some(wgpu::VertexFormat::Float32x3);
        let plant = Some(wgpu::VertexFormat::Float32x4);
        let make = |instance: Option<wgpu::VertexFormat>, stages: [&str; 2]| {
            self.pipeline(gpu, samples, instance, stages, detail)
        };
        Pipelines {
            ground: make(patch, ["patch_vertex", "ground"]),
            sides: make(patch, ["patch_vertex", "side"]),
            sky: make(None, ["screen_vertex", "backdrop"]),
            globe: make(None, ["screen_vertex", "globe"]),
            near_plants: make(plant, ["near_plant_vertex", "near_plant"]),
            far_plants: make(plant, ["far_plant_vertex", "far_plant"]),
            grass: make(None, ["grass_vertex", "grass"]),
            ferns: make(None, ["fern_vertex", "near_plant"]),
            shrubs: make(None, ["shrub_vertex", "far_plant"]),
            shrub_shadows: make(None, ["shrub_shadow_vertex", "leafy_shadow"]),
            stones: make(None, ["stone_vertex", "near_plant"]),
            stone_shadows: make(None, ["stone_shadow_vertex", "leafy_shadow"]),
            near_shadows: make(plant, ["near_shadow_vertex", "leafy_shadow"]),
            far_shadows: make(plant, ["far_shadow_vertex", "leafy_shadow"]),
        }
    }
}
