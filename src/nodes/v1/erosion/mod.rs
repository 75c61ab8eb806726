//! Erosion as a cascade.
//!
//! Valleys and their floors are formed over the whole world on three fixed levels. Each finer level
//! then adds gullies, crags and scree within a bounded reach, and [`Erosion::finish`] draws the
//! result at any resolution.

mod alluvium;
mod bent_grid;
mod finish;
mod local;
mod state;
mod valleys;
mod world_wide;

pub use state::{Erosion, LevelState, Overview};
pub use world_wide::measure;
