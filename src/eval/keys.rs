//! Content keys: two nodes with the same key give the same result.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::document::{Graph, NodeIndex};
use crate::io::{self, path};

pub type Key = blake3::Hash;

/// The hashes of imported files, each kept until the file's length or time changes.
#[derive(Default)]
pub struct FileHashes(HashMap<PathBuf, ((u64, SystemTime), Key)>);

impl FileHashes {
    /// `None` for a file that cannot be read; the node that reads it will say why.
    fn of(&mut self, path: &Path) -> Option<Key> {
        let stamp = io::stamp(path)?;
        if let Some((_, hash)) = self.0.get(path).filter(|(known, _)| *known == stamp) {
            return Some(*hash);
        }
        let hash =
            blake3::Hasher::new().update_reader(io::atomic::open(path, io::MAX_FILE_BYTES).ok()?).ok()?.finalize();
        self.0.insert(path.to_owned(), (stamp, hash));
        Some(hash)
    }
}

/// The keys of `wanted` and of all that feeds them, by node index. Names and positions play no part.
pub fn keys(graph: &Graph, wanted: &[NodeIndex], survey_cells: u32, mut files: Option<&mut FileHashes>) -> Vec<Key> {
    let mut needed = vec![false; graph.order().len()];
    wanted.iter().for_each(|node| needed[node.index()] = true);
    for &node in graph.order().iter().rev() {
        if needed[node.index()] {
            graph[node].sources.iter().flatten().for_each(|source| needed[source.node.index()] = true);
        }
    }
    let world = format!("{:?} {} {survey_cells}", graph.world.size_m, graph.world.seed);
    let mut keys = vec![Key::from_bytes([0; 32]); needed.len()];
    for &node in graph.order().iter().filter(|node| needed[node.index()]) {
        let vertex = &graph[node];
        let mut hasher = blake3::Hasher::new();
        hasher.update(world.as_bytes());
        // A faulty node must not share a key with the sound one it would be without its faulty settings.
        hasher.update(&vertex.problems.len().to_le_bytes());
        if let Some(resolved) = vertex.resolved() {
            hasher.update(resolved.hash.as_bytes());
            for file in &resolved.files {
                let hash = files.as_mut().and_then(|files| files.of(&path::resolve(&graph.folder, file)));
                hasher.update(&hash.map_or([0; 32], Into::into));
            }
        }
        for source in &vertex.sources {
            match source {
                Some(port) => hasher.update(&[1, port.output as u8]).update(keys[port.node.index()].as_bytes()),
                None => hasher.update(&[0]),
            };
        }
        keys[node.index()] = hasher.finalize();
    }
    keys
}
