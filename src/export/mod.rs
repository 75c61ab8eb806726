//! Builds: from a graph to files, tiles and engine packages, within a memory limit.

mod batch;
mod content;
pub mod convert;
mod decode;
mod describe;
mod earlier;
mod error;
mod instructions;
pub mod manifest;
mod memory;
mod package;
mod plan;
mod product;
mod ranges;
mod records;
mod replacement;
mod request;
mod run;
mod sampler;
mod splines;
mod spool;
mod textures;
mod tile_files;
mod tiling;
pub mod verify;

pub use crate::node::role::Target;
pub use earlier::EarlierPackage;
pub use error::BuildError;
pub use memory::{bytes_text, free_memory_bytes};
pub use plan::BuildPlan;
pub use request::{GraphOrigin, Report, Request};
pub use run::build;
