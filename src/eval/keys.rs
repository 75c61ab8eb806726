//! Content keys: two nodes with the same key give the same result.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::document::{Graph, NodeIndex};
use crate::field::Wrap;
use crate::io::{self, Stamp};

pub type Key = blake3::Hash;

/// The hashes of imported files, each kept until the file's length or time changes.
#[derive(Default)]
pub struct FileHashes(HashMap<PathBuf, (Stamp, Key)>);

impl FileHashes {
    /// `None` for a file that cannot be read; if that matters, the node that reads it will say why.
    fn of(&mut self, path: &Path) -> Option<Key> {
        let stamp = io::stamp(path)?;
        if let Some((known, hash)) = self.0.get(path)
            && *known == stamp
        {
            return Some(*hash);
        }

        let file = io::atomic::open(path, io::MAX_FILE_BYTES).ok()?;
        let hash = blake3::Hasher::new().update_reader(file).ok()?.finalize();
        self.0.insert(path.to_owned(), (stamp, hash));
        Some(hash)
    }
}

#[derive(Clone, Copy)]
pub struct NodeKeys {
    pub result: Key,
    /// The same for a node with other strokes, and so the key of its checkpoint.
    pub without_strokes: Key,
}

/// The keys of `wanted` and of all that feeds them, by node index. Names and positions play no
/// part. Without `files`, neither does the content of imports.
pub fn keys(
    graph: &Graph,
    wanted: &[NodeIndex],
    survey_cells: u32,
    mut files: Option<&mut FileHashes>,
) -> Vec<NodeKeys> {
    let is_needed = needed(graph, wanted);
    let mut world = format!(
        "{:?} {} {survey_cells}",
        graph.world.size_m, graph.world.seed
    );
    // What feeds an old version is worked on a flat grid, which does not tell of the wrap.
    if graph.world.wrap != Wrap::None {
        world += &format!(" {:?}", graph.world.wrap);
    }
    let none = Key::from_bytes([0; 32]);
    let mut keys = vec![
        NodeKeys {
            result: none,
            without_strokes: none
        };
        is_needed.len()
    ];

    for &node in graph
        .full_order()
        .iter()
        .filter(|node| is_needed[node.index()])
    {
        let vertex = &graph[node];
        let mut hasher = blake3::Hasher::new();
        hasher.update(world.as_bytes());
        // A faulty node must not share a key with the sound one that its valid settings make.
        hasher.update(&vertex.problems.len().to_le_bytes());

        if let Some(files) = &mut files {
            for file in graph.files_read(vertex) {
                hasher.update(files.of(&file).unwrap_or(none).as_bytes());
            }
        }
        for source in &vertex.sources {
            match source {
                Some(port) => {
                    let key = keys[port.node.index()].result;
                    hasher
                        .update(&[1, port.output as u8])
                        .update(key.as_bytes())
                }
                None => hasher.update(&[0]),
            };
        }

        let with = |settings: Option<Key>| {
            hasher
                .clone()
                .update(settings.unwrap_or(none).as_bytes())
                .finalize()
        };
        keys[node.index()] = NodeKeys {
            result: with(vertex.resolved().map(|resolved| resolved.hash)),
            without_strokes: with(
                vertex
                    .resolved()
                    .map(|resolved| resolved.hash_without_strokes),
            ),
        };
    }
    keys
}

/// For each node, whether it is wanted or feeds one that is.
fn needed(graph: &Graph, wanted: &[NodeIndex]) -> Vec<bool> {
    let mut is_needed = vec![false; graph.full_order().len()];
    for node in wanted {
        is_needed[node.index()] = true;
    }
    for &node in graph.full_order().iter().rev() {
        if is_needed[node.index()] {
            for source in graph[node].sources.iter().flatten() {
                is_needed[source.node.index()] = true;
            }
        }
    }
    is_needed
}
