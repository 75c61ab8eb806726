//! Builds: from a graph to files, tiles and engine packages, within a memory limit.

mod content;
pub mod convert;
mod manifest;
mod package;
mod plan;
mod range;
mod resume;
mod run;
mod spool;
mod tile_files;
mod tiling;
mod verify;

use std::path::PathBuf;
use std::time::Duration;

pub use crate::nodes::output::terrain::Target;
pub use plan::BuildPlan;
pub use run::build;

#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    /// The folder, or with `node` the file.
    pub out: PathBuf,
    /// `"node"` or `"node.port"`, to build that alone.
    pub node: Option<String>,
    /// In place of each terrain node's own.
    pub target: Option<Target>,
    /// Columns and rows.
    pub tiles: Option<[u32; 2]>,
    /// The one tile to build, from the north-west.
    pub tile: Option<[u32; 2]>,
    /// Whether neighbouring tiles both hold the samples on their border.
    pub shared_edges: bool,
    pub memory_bytes: usize,
}

impl Request {
    /// Everything, whole, in half of the memory that is free.
    pub fn into_folder(out: PathBuf) -> Self {
        Self {
            out,
            node: None,
            target: None,
            tiles: None,
            tile: None,
            shared_edges: true,
            memory_bytes: free_memory_bytes() / 2,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Report {
    pub files: Vec<PathBuf>,
    /// The time that each node took, in the order they first ran.
    pub nodes: indexmap::IndexMap<String, Duration>,
    /// What the user should know: sizes changed, guesses made, checks passed.
    pub notes: Vec<String>,
    /// For each package, the steps and numbers to import it.
    pub instructions: Vec<String>,
}

/// What this process may still take, within any container's limit.
pub fn free_memory_bytes() -> usize {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    // A container counts its file cache as used, though that gives way, so only its limit is trusted.
    let free = system
        .cgroup_limits()
        .map_or(u64::MAX, |limits| limits.total_memory.saturating_sub(limits.rss))
        .min(system.available_memory());
    usize::try_from(free).unwrap_or(usize::MAX).max(512 << 20)
}

/// As people write it: `1.5 GiB`.
pub fn bytes_text(bytes: usize) -> String {
    match bytes {
        ..1_048_576 => format!("{} KiB", bytes.div_ceil(1024)),
        1_048_576..1_073_741_824 => format!("{} MiB", bytes.div_ceil(1 << 20)),
        _ => format!("{:.1} GiB", bytes as f64 / f64::from(1 << 30)),
    }
}
