//! What nodes have said, by their keys, since a result that comes from a cache says nothing.

use std::collections::HashMap;

use indexmap::IndexSet;

use crate::eval::{DiskCache, EntryName, Key, NodeKeys, NodeRun};

#[derive(Default)]
pub struct Notes(HashMap<Key, IndexSet<String>>);

fn entry_name(key: Key) -> EntryName {
    EntryName::new(&format!("notes of {key}"))
}

/// What a node says as it loads holds whatever is wired to it.
fn places(keys: &NodeKeys) -> [Key; 2] {
    [keys.own, keys.result]
}

impl Notes {
    pub fn add(&mut self, keys: &NodeKeys, run: NodeRun) {
        let key = if run.is_load { keys.own } else { keys.result };
        if !run.notes.is_empty() {
            self.0.entry(key).or_default().extend(run.notes);
        }
    }

    /// The disk is asked once for each key that nothing is known of.
    pub fn of(&mut self, keys: &NodeKeys, disk: Option<&DiskCache>) -> Vec<String> {
        let mut notes = IndexSet::new();
        for key in places(keys) {
            let stored = || disk?.read::<Vec<String>>(entry_name(key));
            let said = self
                .0
                .entry(key)
                .or_insert_with(|| stored().into_iter().flatten().collect());
            notes.extend(said.iter().cloned());
        }
        Vec::from_iter(notes)
    }

    /// Those of some nodes, as entries for the disk.
    pub fn entries(&self, nodes: &[NodeKeys]) -> Vec<(EntryName, Vec<String>)> {
        let mut entries = Vec::new();
        for key in nodes.iter().flat_map(places) {
            let said = self.0.get(&key).filter(|said| !said.is_empty());
            entries.extend(said.map(|said| (entry_name(key), said.iter().cloned().collect())));
        }
        entries
    }
}
