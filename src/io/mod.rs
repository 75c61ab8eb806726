//! Files: heightmaps, images and meshes, and the care that any file needs.

pub mod atomic;
mod error;
pub mod geo;
mod held;
pub mod network;
pub mod path;
pub mod read;
pub mod text;
pub mod transaction;
pub mod write;

use std::path::Path;

use crate::platform::{SystemTime, fs};

pub use error::{FileError, WriteError};

/// The largest heightmap or image that is read.
pub const MAX_FILE_BYTES: u64 = 4 << 30;

/// A file's length and time of change: a quick way to notice that it has changed.
pub type Stamp = (u64, SystemTime);

pub fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
}
