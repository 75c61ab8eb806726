//! The primitives that all nodes share: plain functions over fields, which know nothing of graphs.

pub mod beds;
pub mod blur;
mod choice;
pub mod color;
pub mod curve;
pub mod distance;
pub mod expression;
pub mod hydrology;
pub mod light;
pub mod maps;
pub mod material;
pub mod mesh;
pub mod noise;
pub mod points;
pub mod ramp;
pub mod relief;
pub mod repair;
pub mod sites;
pub mod slope;
pub mod solid_texture;
pub mod splat;
pub mod stencil;
pub mod stroke;
pub mod thermal;
pub mod tiling;
pub mod warp;

pub use choice::Choice;
pub(crate) use choice::choice;
