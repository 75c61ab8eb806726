//! Landscape evolution: how `erosion`, `landscape` and `glacier` turn a sketch into land.
//!
//! It works from coarse to fine, and does the same on every level; `block.rs` lists the steps. Water
//! is routed over the land, each sample moves towards the slope that its catchment gives it, and the
//! streams are then cut as smooth curves. Every other form, such as a floor, a channel or a lava
//! flow, is made on the levels where it is a few cells wide, and finer ones inherit it. The broad
//! shape is given back as it goes.
//!
//! Levels up to the outline's cover the whole world. Finer ones are cut into blocks that are fixed
//! to the world and solved alone, so they run side by side, and a tile equals the whole.

mod apron;
mod banks;
mod basins;
mod block;
mod blur;
mod caprock;
mod channels;
mod cones;
mod finish;
mod floors;
mod glaciers;
mod ground;
mod ice;
mod kinds;
mod lakes;
mod land;
mod lava;
mod layout;
mod levels;
mod masks;
mod outline;
mod overview;
mod plains;
mod plane;
mod regime;
mod rivers;
mod rock;
mod runnels;
mod shape;
mod sketch;
mod slopes;
mod soil;
mod start;
mod strata;
mod streams;
mod texture;
mod tree;
mod valleys;
mod walls;
mod warp;

pub use finish::{Finished, finish, finish_source};
pub use glaciers::Glaciers;
pub use ground::PREVIEW_CELLS;
pub use kinds::LandKind;
pub use land::Land;
pub use levels::{LevelInputs, coarse_levels, level_memory, level_sources, refine};
pub use outline::{OUTLINE_CELLS, Outline, Sketch};
pub use regime::Regime;
