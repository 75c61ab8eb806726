//! Keeping a state of the graph in the graph, and going back to it.

use super::group::free_name;
use super::source::Source;
use super::{Document, EditError, Snapshot};

impl Document {
    /// Keeps the graph as it is now. `shown` is the path of the output in view.
    pub fn take_snapshot(&mut self, shown: &str) -> &Snapshot {
        let mut state = self.entered(None);
        state.snapshots.clear();
        // The file's own comments are not part of a state.
        state.source = Source::default();

        let name = free_name("snapshot_1", |name| {
            self.snapshots.iter().any(|other| other.name == name)
        });
        self.snapshots.push(Snapshot {
            name,
            shown: shown.to_owned(),
            graph: state.to_text().into(),
        });
        &self.snapshots[self.snapshots.len() - 1]
    }

    /// The graph as it was.
    pub fn state_at(&self, snapshot: &Snapshot) -> Result<Self, EditError> {
        let state =
            Self::parse_with(&snapshot.graph, self.registry).map_err(EditError::BadSnapshot)?;
        Ok(Self {
            folder: self.folder.clone(),
            allowed_hosts: self.allowed_hosts.clone(),
            snapshots: Vec::new(),
            ..state
        })
    }

    /// Takes all but the view from a snapshot. The snapshots stay.
    pub fn go_back_to(&mut self, snapshot: &Snapshot) -> Result<(), EditError> {
        let state = self.state_at(snapshot)?;
        self.enter(None);
        self.world = state.world;
        self.variables = state.variables;
        self.groups = state.groups;
        self.nodes = state.nodes;
        self.frames = state.frames;
        Ok(())
    }
}
