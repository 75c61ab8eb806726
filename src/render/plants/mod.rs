//! Trees, shrubs and rocks: their generated models, the flat pictures that stand in for those at a
//! distance, and which of them a frame draws.

mod atlas;
mod draws;
mod forest;
mod mesh;
mod models;
mod sprites;

pub use atlas::botany;
pub use draws::{PlantDraws, plant_draws};
pub use forest::Forest;
pub use models::STONE;
