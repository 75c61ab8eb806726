//! Files: heightmaps, images and meshes, and the care that any file needs.

pub mod atomic;
pub mod path;
pub mod read;
pub mod text;
pub mod write;

/// The largest heightmap or image that is read.
pub const MAX_FILE_BYTES: u64 = 4 << 30;

/// A file's length and time of change: a quick way to notice that it has changed.
pub fn stamp(path: &std::path::Path) -> Option<(u64, std::time::SystemTime)> {
    let metadata = std::fs::metadata(path).ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
}
