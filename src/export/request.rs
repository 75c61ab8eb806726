//! What a build is asked for, and what it reports.

use std::path::{Path, PathBuf};
use std::time::Duration;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::Target;
use crate::document::examples;
use crate::io::path;
use crate::platform::free_memory_bytes;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Request {
    /// The folder, or with `node` the file.
    pub out: PathBuf,
    /// `None` for a graph that has never been saved.
    pub origin: Option<GraphOrigin>,
    /// The fingerprints of packages that this graph is known to have built, whatever they say.
    pub own_packages: Vec<String>,
    /// `"node"` or `"node.port"`, to build that alone.
    pub node: Option<String>,
    /// In place of each terrain node's own.
    pub target: Option<Target>,
    /// Columns and rows.
    pub tiles: Option<[u32; 2]>,
    /// The one tile to build, from the north-west.
    pub tile: Option<[u32; 2]>,
    /// Whether neighbouring tiles both hold the samples on their border. `None` for what the engine wants.
    pub shared_edges: Option<bool>,
    pub memory_bytes: usize,
}

impl Request {
    /// Everything, whole, in half of the memory that is free.
    pub fn into_folder(out: PathBuf) -> Self {
        Self {
            out,
            origin: None,
            own_packages: Vec::new(),
            node: None,
            target: None,
            tiles: None,
            tile: None,
            shared_edges: None,
            memory_bytes: free_memory_bytes() / 2,
        }
    }

    pub fn shares_edges(&self, target: Target) -> bool {
        // Unreal 5 sets tiles side by side, though Unreal 4 overlaps them.
        let chosen = self.shared_edges.unwrap_or(target != Target::Unreal);
        Self::fixed_edges(target).unwrap_or(chosen)
    }

    /// Whether a target's tiles share their edges, if that is no choice. Godot's regions never overlap,
    /// and Blender's meshes would not meet unless they did.
    pub fn fixed_edges(target: Target) -> Option<bool> {
        matches!(target, Target::Godot | Target::Blender).then_some(target == Target::Blender)
    }
}

/// Which graph a build is of. A package records it, so that a later build knows its own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum GraphOrigin {
    File(PathBuf),
    Example(String),
}

impl GraphOrigin {
    /// `graph` is as on the command line.
    pub fn of(graph: &Path) -> Self {
        match examples::named(graph) {
            Some(example) => Self::Example(example.name.to_owned()),
            None => Self::File(path::real(graph)),
        }
    }

    /// As a manifest in `folder` names it. A path is relative, so that it holds when a project is
    /// moved, and says nothing of the machine.
    pub(super) fn name_from(&self, folder: &Path) -> String {
        let file = match self {
            Self::Example(name) => return name.clone(),
            Self::File(file) => file,
        };
        let relative = path::relative_to(&path::real(folder), file);
        if Path::new(&relative).is_relative() {
            return relative;
        }

        // The hash tells it from another graph of the same name.
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        let hash = blake3::hash(relative.as_bytes()).to_hex();
        format!("{name} (elsewhere, {})", &hash[..8])
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Report {
    pub files: Vec<PathBuf>,
    /// The time that each node took, in the order they first ran.
    pub nodes: IndexMap<String, Duration>,
    /// What the user should know: sizes changed, guesses made, packages replaced.
    pub notes: Vec<String>,
    /// For each package, the steps and numbers to import it.
    pub instructions: Vec<String>,
    /// For each package, the fingerprint in its manifest.
    pub fingerprints: Vec<String>,
}
