//! Content keys: two nodes with the same key give the same result.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::schedule::{Job, inputs_of_level};
use super::stage::Stage;
use crate::document::{Graph, NodeIndex, Vertex};
use crate::field::{Grid, Wrap};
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
    /// Of the world, its settings and its files, whatever is wired to it.
    pub own: Key,
    /// The same for a node with other strokes, and so the key of its checkpoint.
    pub without_strokes: Key,
    /// The same whatever strokes it and the nodes upstream have.
    pub undrawn: Key,
}

/// `own`, with the key of what is wired to each input that `is_read`.
fn with_inputs(
    own: Key,
    vertex: &Vertex,
    is_read: impl Fn(usize) -> bool,
    key_of: impl Fn(NodeIndex) -> Key,
) -> Key {
    let mut hasher = blake3::Hasher::new();
    hasher.update(own.as_bytes());
    hasher.update(&[vertex.endless_inputs.into()]);
    for (input, source) in vertex.sources.iter().enumerate() {
        match source.filter(|_| is_read(input)) {
            Some(port) => hasher
                .update(&[1, port.output as u8])
                .update(key_of(port.node).as_bytes()),
            None => hasher.update(&[0]),
        };
    }
    hasher.finalize()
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
    let unneeded = NodeKeys {
        result: none,
        own: none,
        without_strokes: none,
        undrawn: none,
    };
    let mut keys = vec![unneeded; is_needed.len()];

    for &node in graph
        .full_order()
        .iter()
        .filter(|node| is_needed[node.index()])
    {
        let vertex = &graph[node];
        let mut hasher = blake3::Hasher::new();
        hasher.update(world.as_bytes());
        // A faulty node must not share a key with the sound one that its valid settings make.
        hasher.update(&(vertex.problems.len() as u64).to_le_bytes());

        if let Some(files) = &mut files {
            for file in graph.files_read(vertex) {
                hasher.update(files.of(&file).unwrap_or(none).as_bytes());
            }
        }

        let settings = vertex.resolved().map_or([none; 2], |resolved| {
            [resolved.hash, resolved.hash_without_strokes]
        });
        let [own, bare] = settings.map(|hash| hasher.clone().update(hash.as_bytes()).finalize());
        let result_of = |source: NodeIndex| keys[source.index()].result;
        keys[node.index()] = NodeKeys {
            result: with_inputs(own, vertex, |_| true, result_of),
            own,
            without_strokes: with_inputs(bare, vertex, |_| true, result_of),
            undrawn: with_inputs(
                bare,
                vertex,
                |_| true,
                |source| keys[source.index()].undrawn,
            ),
        };
    }
    keys
}

/// What a job's result is kept under. A level leaves out the inputs that it does not read, so that a new
/// mask, say, costs no new erosion.
pub fn job_key(graph: &Graph, keys: &[NodeKeys], job: Job, survey: Grid) -> Key {
    let node_keys = keys[job.node.index()];
    match job.stage {
        Stage::Load => node_keys.own,
        Stage::Output => node_keys.result,
        Stage::Level => {
            let read = inputs_of_level(graph, job, survey);
            let result_of = |source: NodeIndex| keys[source.index()].result;
            with_inputs(
                node_keys.own,
                &graph[job.node],
                |input| read.contains(&input),
                result_of,
            )
        }
    }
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
