//! The document: its nodes and wires, the edits that change it, undo, and the `.oro` file.

mod clipboard;
mod edit;
mod entry;
mod error;
pub mod examples;
mod format;
mod graph;
mod history;
pub mod layout;
mod model;
mod patch;
mod problem;
mod read;
mod relocate;
mod rows;
mod source;
mod table;
mod upgrade;
mod vertex;
pub mod view;
mod waters;
mod wiring;
mod world;
mod write;

pub use entry::{Entry, Resolved};
pub use error::{EditError, OpenError};
pub use graph::Graph;
pub use history::History;
pub use model::{Document, Frame};
pub use problem::{Problem, ProblemKind, WireError};
pub use rows::RowEdit;
pub use vertex::{NodeIndex, Port, Vertex, WaterOn};
pub use world::{MAX_RESOLUTION, MAX_SIZE_M, World};
