//! What covers the land, and its colour: the engine of `biome`, and the facts about the ground that
//! `splat` and the masks share with it.
//!
//! Nothing here is drawn from noise alone. The land says where it is wet, sunny, cold and bare, those
//! choose among covers, and the same facts vary each cover's colour. Noise only roughens the borders.

mod climate;
mod climates;
mod geology;
mod lie;
mod paint;
mod runoff;
mod runs;
mod shares;
mod site;
mod spill;
mod tones;

pub use climate::{Climate, Weather};
pub use climates::ClimateKind;
pub use geology::Geology;
pub use lie::{Grade, Lie, Smoothing, wetness};
pub use paint::{Altitudes, Hints, Province, Scene};
pub use runoff::Runoff;
