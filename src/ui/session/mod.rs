//! The open document, its history, and what in it is selected and shown.

mod file_kinds;
mod groups;
mod imports;
mod notices;
mod state;
mod upgrades;

pub use file_kinds::{is_graph, is_heightmap, is_picture};
pub use state::Session;
