//! The document: its nodes and wires, the edits that change it, undo, and the `.oro` file.

mod edit;
pub mod examples;
mod graph;
mod history;
pub mod layout;
mod model;
mod problem;
mod read;
mod table;
pub mod view;
mod world;
mod write;

pub use graph::{Graph, NodeIndex, Port, Vertex};
pub use history::History;
pub use model::{Document, Entry, FORMAT, Frame, Resolved};
pub use problem::Problem;
pub use world::{MAX_RESOLUTION, MAX_SIZE_M, World};
