//! What one frame is asked to show, and how much work it may take.

use glam::DVec2;

use super::gpu::Gpu;
use super::scene::Scene;
use crate::document::view::View;

/// How much work a frame may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Hash)]
pub enum Effort {
    /// With no textures of materials, undergrowth or plants' shadows.
    Least,
    Modest,
    /// With smooth edges.
    Full,
}

impl Effort {
    pub(super) fn quads(self) -> u32 {
        [16, 32, 64][self as usize]
    }

    pub(super) fn samples(self, gpu: &Gpu) -> u32 {
        if self == Self::Full {
            gpu.most_samples
        } else {
            1
        }
    }

    pub(super) fn has_detail(self) -> bool {
        self != Self::Least
    }

    /// The most plants that are drawn, and the height in pixels from which they get their detailed
    /// model.
    pub(super) fn plants(self) -> (u32, f64) {
        [(12_000, 400.0), (120_000, 130.0), (3_000_000, 70.0)][self as usize]
    }
}

pub struct FrameOptions<'a> {
    pub view: &'a View,
    pub size: [u32; 2],
    pub effort: Effort,
    /// A ring to draw on the ground: its centre and its radius.
    pub brush: Option<(DVec2, f64)>,
    /// Another land to place the camera by, so that two are seen from one place.
    pub camera_on: Option<&'a Scene>,
}
