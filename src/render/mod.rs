//! The 3D view, on wgpu. It knows nothing of the editor, and also draws with no window.

mod camera;
mod daylight;
mod frame;
mod gpu;
mod image;
mod land_textures;
mod lod;
mod pipelines;
mod plants;
mod renderer;
mod resources;
mod scene;
mod textures;
mod undergrowth;
mod uniforms;
mod windows;

pub use camera::Camera;
pub use frame::{Effort, FrameOptions};
pub use gpu::{Gpu, RenderError};
pub use land_textures::LandTextures;
#[cfg(feature = "internals")]
pub use pipelines::SHADER;
pub use renderer::Renderer;
pub use scene::Scene;
pub use windows::{close_up_window, roaming_window};
