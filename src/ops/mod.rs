//! The algorithms: plain functions over fields, which know nothing of nodes or graphs.

pub mod blur;
pub mod cells;
mod choice;
pub mod color;
pub mod curve;
pub mod diamond_square;
pub mod distance;
pub mod erosion;
pub mod expression;
pub mod faults;
pub mod hydrology;
pub mod landform;
pub mod light;
pub mod material;
pub mod mesh;
pub mod noise;
pub mod planet;
pub mod relief;
pub mod repair;
pub mod scatter;
pub mod slope;
pub mod solid_texture;
pub mod splat;
pub mod stencil;
pub mod stroke;
pub mod thermal;
pub mod warp;
pub mod white_noise;

pub use choice::Choice;
pub(crate) use choice::choice;
