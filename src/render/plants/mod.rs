//! Trees, shrubs and rocks: their models as the shaders read them, the flat pictures that stand in for
//! those at a distance, and which of them a frame draws.

mod atlas;
mod buffers;
mod draws;
mod forest;

pub use crate::ops::plants::models::STONE;
pub use atlas::botany;
pub use buffers::InstanceBuffers;
pub use draws::{PlantDraws, plant_draws};
pub use forest::Forest;
