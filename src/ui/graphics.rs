//! What the editor is told of the graphics that it draws with.

use eframe::egui_wgpu::RenderState;

use super::trial::Trial;
use crate::render::Gpu;

/// One device, as egui holds it and as the 3D view does.
#[derive(Clone)]
pub struct Graphics {
    pub state: RenderState,
    pub gpu: Gpu,
    pub trial: Option<Trial>,
    /// Whether the last device was lost, which frames that took too long may have caused.
    pub is_after_loss: bool,
}

/// The adapters of this machine, by name.
#[derive(Clone, Debug, Default)]
pub struct Adapters {
    pub available: Vec<String>,
    /// `None` when the processor paints the window.
    pub in_use: Option<String>,
    /// Those that are passed over, because they have failed.
    pub failed: Vec<String>,
}
