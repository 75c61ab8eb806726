//! The 3D view, on wgpu. It knows nothing of the editor, and also draws with no window.

mod camera;
mod daylight;
mod forest;
mod gpu;
mod land_textures;
mod lod;
mod models;
mod pipelines;
mod renderer;
mod scene;
mod textures;
mod uniforms;

pub use camera::Camera;
pub use gpu::{Gpu, NO_ADAPTER};
pub use land_textures::LandTextures;
#[cfg(feature = "internals")]
pub use pipelines::SHADER;
pub use renderer::{Effort, FrameOptions, Renderer};
pub use scene::{Scene, close_up_window, roaming_window};
