//! The small things that shaders/undergrowth.wgsl strews around the eye.

use glam::Vec3Swizzles;

use super::pipelines::Pipelines;
use super::plants::{STONE, botany};
use super::{Camera, FrameOptions, Scene};
use crate::document::view::Shading;
use crate::ops::material::Surface;
use crate::ops::points::Species;

#[derive(Clone, Copy)]
pub enum Undergrowth {
    Grass,
    Ferns,
    Shrubs,
    Stones,
}

impl Undergrowth {
    pub const ALL: [Self; 4] = [Self::Stones, Self::Shrubs, Self::Ferns, Self::Grass];

    /// For it, and for its shadows if it casts any.
    pub fn pipelines(
        self,
        all: &Pipelines,
    ) -> (&wgpu::RenderPipeline, Option<&wgpu::RenderPipeline>) {
        match self {
            Self::Grass => (&all.grass, None),
            Self::Ferns => (&all.ferns, None),
            Self::Shrubs => (&all.shrubs, Some(&all.shrub_shadows)),
            Self::Stones => (&all.stones, Some(&all.stone_shadows)),
        }
    }

    /// The vertices of one, and how many there may be. These match the shader's grids.
    fn counts(self) -> (u32, u32) {
        let vertices = |model: usize| botany().extents[model].vertices;
        match self {
            Self::Grass => (24, 200 * 200),
            Self::Ferns => (vertices(Species::Fern as usize), 48 * 48),
            Self::Shrubs => (6, 180 * 180),
            Self::Stones => (vertices(STONE), 3 * 72 * 72),
        }
    }

    pub fn is_shown(self, scene: &Scene, camera: &Camera, frame: &FrameOptions<'_>) -> bool {
        let (surfaces, reach_m): (&[Surface], f64) = match self {
            Self::Grass => (&[Surface::Grass, Surface::Heath], 36.0),
            Self::Shrubs => (&[Surface::Heath], 250.0),
            Self::Ferns => (&[Surface::Canopy], 36.0),
            Self::Stones => (&[Surface::Stones, Surface::Rock], 250.0),
        };
        let is_near = camera.eye_m.z - scene.ground_m(camera.eye_m.xy()) < reach_m;
        let is_wanted = frame.view.plants
            && frame.view.shading == Shading::Natural
            && frame.effort.has_detail();
        let mut materials = scene.whole.layers.iter();
        is_near && is_wanted && materials.any(|material| surfaces.contains(&material.surface))
    }

    /// Returns the most triangles that it may have drawn.
    pub fn draw(self, pass: &mut wgpu::RenderPass<'_>, pipeline: &wgpu::RenderPipeline) -> u64 {
        let (vertices, instances) = self.counts();
        pass.set_pipeline(pipeline);
        pass.draw(0..vertices, 0..instances);
        u64::from(vertices / 3 * instances)
    }
}
