//! Landscape evolution: how `erosion`, `landscape` and `glacier` turn a sketch into land.
//!
//! It works from coarse to fine, and does the same on every level. Water is routed over the land,
//! each sample moves towards the slope that its catchment gives it, and the streams are then cut
//! as smooth curves, with their floors. The broad shape is given back as it goes.
//!
//! Levels up to the outline's cover the whole world. Finer ones are cut into blocks that are fixed
//! to the world and solved alone, so they run side by side, and a tile equals the whole.

mod block;
mod finish;
mod grooves;
mod ground;
mod ice;
mod kinds;
mod land;
mod layout;
mod levels;
mod outline;
mod plane;
mod regime;
mod slopes;
mod streams;
mod texture;
mod tree;

pub use finish::{Finished, finish, finish_source};
pub use kinds::LandKind;
pub use land::Land;
pub use levels::{LevelInputs, coarse_levels, level_sources, refine};
pub use outline::{OUTLINE_CELLS, Outline, Sketch};
pub use regime::Regime;
