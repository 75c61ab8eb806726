//! The 3D view, on wgpu. It knows nothing of the editor, and also draws with no window.

pub mod adapters;
mod camera;
mod daylight;
mod frame;
mod gpu;
mod image;
mod land_textures;
mod lod;
mod paint;
mod pipelines;
mod plants;
mod quality;
mod readback;
mod renderer;
mod resources;
mod scene;
mod textures;
mod undergrowth;
mod uniforms;
mod windows;

pub use camera::Camera;
pub use daylight::sun;
pub use frame::{Effort, FrameOptions};
pub use gpu::{DeviceFault, Gpu, RenderError};
pub use land_textures::LandTextures;
#[cfg(feature = "internals")]
pub use pipelines::SHADER;
pub use quality::{DrawQuality, Governor, Grade};
pub use readback::Readback;
pub use renderer::Renderer;
pub use scene::Scene;
pub use windows::{close_up_window, roaming_window};
