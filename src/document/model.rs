//! What a graph file holds, including whatever in it is not understood.

use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexMap;

use super::group::Nodes;
use super::source::{FileSource, Source};
use super::table::Table;
use super::view::View;
use super::{Entry, Frame, Group, Problem, Variable, World, variable};
use crate::io::network::AllowedHosts;
use crate::node::{Bindings, Checked, Owner, Params, Record, Registry, Setting, SettingFault};
use crate::nodes;

/// Cloning shares the nodes, so undo can keep a document for every step.
#[derive(Clone, Debug, PartialEq)]
pub struct Document {
    /// `format`, and anything at the top of the file that is not understood.
    pub(super) top: Table,
    pub(super) world: Table,
    pub(super) view: Table,
    pub(super) variables: Table,
    pub(super) groups: IndexMap<Arc<str>, Arc<Group>>,
    /// Those of the group that is entered, if one is. So every edit works in a group too.
    pub(super) nodes: Nodes,
    pub frames: Vec<Frame>,
    pub(super) outside: Option<Arc<Outside>>,
    pub snapshots: Vec<Snapshot>,
    /// What import paths are relative to.
    pub folder: PathBuf,
    /// Whose files it may read. This is the user's word, and so is never saved.
    pub allowed_hosts: AllowedHosts,
    /// The node types that it may use.
    pub registry: &'static Registry,
    pub(super) source: Source<FileSource>,
    pub(super) has_windows_line_ends: bool,
}

/// What a document has set aside while one of its groups is entered.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Outside {
    pub group: Arc<str>,
    pub nodes: Nodes,
    pub frames: Vec<Frame>,
}

/// A state of the graph that the user has kept.
#[derive(Clone, Debug, PartialEq)]
pub struct Snapshot {
    pub name: String,
    /// The path of the output that was in view.
    pub shown: String,
    /// The text of a graph file, in the same folder.
    pub(super) graph: Arc<str>,
}

impl Default for Document {
    fn default() -> Self {
        let world = World::default();
        let world = Record::from([
            ("size".to_owned(), Setting::from(world.size_m[0])),
            (
                "resolution".to_owned(),
                Setting::Integer(world.columns.into()),
            ),
            ("seed".to_owned(), Setting::Integer(world.seed)),
        ]);

        Self {
            top: Table::new(Record::from([("format".to_owned(), Setting::Integer(1))])),
            world: Table::new(world),
            view: Table::default(),
            nodes: IndexMap::new(),
            frames: Vec::new(),
            variables: Table::default(),
            groups: IndexMap::new(),
            outside: None,
            snapshots: Vec::new(),
            folder: PathBuf::new(),
            allowed_hosts: AllowedHosts::default(),
            registry: nodes::registry(),
            source: Source::default(),
            has_windows_line_ends: false,
        }
    }
}

impl Document {
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = (&str, &Entry)> {
        self.nodes.iter().map(|(name, entry)| (&**name, &**entry))
    }

    pub fn node(&self, name: &str) -> Option<&Entry> {
        self.nodes.get(name).map(Arc::as_ref)
    }

    pub fn world(&self) -> World {
        self.checked_world(&mut Vec::new())
    }

    pub(super) fn checked_world(&self, problems: &mut Vec<Problem>) -> World {
        let mut faults = Vec::new();
        let values = self
            .bindings_before_world()
            .values_for(&[], &self.world.values, &mut faults);
        for fault in faults {
            problems.push(Problem::new(
                self.world.line(fault.key()),
                fault.of(Owner::World),
            ));
        }
        World::read(
            &Table {
                values,
                ..self.world.clone()
            },
            problems,
        )
    }

    /// The variables that do not depend on the world's size, which may then depend on them.
    pub(super) fn bindings_before_world(&self) -> Arc<Bindings> {
        variable::bind(
            &self.variables,
            &Arc::default(),
            &Record::new(),
            &mut Vec::new(),
        )
    }

    /// The world's size, and the graph's variables.
    pub(super) fn graph_bindings(&self, faults: &mut Vec<SettingFault>) -> Arc<Bindings> {
        let [east_m, north_m] = self.world().size_m;
        let mut world = Bindings::default();
        for (name, metres) in
            variable::WORLD_NAMES
                .into_iter()
                .zip([east_m.max(north_m), east_m, north_m])
        {
            world.bind(name, metres.into());
        }
        variable::bind(&self.variables, &Arc::new(world), &Record::new(), faults)
    }

    /// What the formulas of [`Self::nodes`] may use. A group's variables are at their defaults.
    pub fn bindings(&self) -> Arc<Bindings> {
        self.bindings_of(self.entered_group(), &mut Vec::new())
    }

    /// The same for any group. `faults` gains those of its own variables.
    pub(super) fn bindings_of(
        &self,
        group: Option<&str>,
        faults: &mut Vec<SettingFault>,
    ) -> Arc<Bindings> {
        match group.and_then(|name| self.group(name)) {
            Some(group) => variable::bind(
                &group.variables,
                &self.graph_bindings(&mut Vec::new()),
                &Record::new(),
                faults,
            ),
            None => self.graph_bindings(faults),
        }
    }

    /// The graph's own, or those of a group.
    pub fn variables(&self, group: Option<&str>) -> Vec<Variable> {
        match group {
            Some(name) => self.group(name).map(Group::variables).unwrap_or_default(),
            None => Variable::all_in(&self.variables),
        }
    }

    pub fn groups(&self) -> impl Iterator<Item = (&str, &Group)> {
        self.groups.iter().map(|(name, group)| (&**name, &**group))
    }

    pub fn group(&self, name: &str) -> Option<&Group> {
        self.groups.get(name).map(Arc::as_ref)
    }

    pub fn entered_group(&self) -> Option<&str> {
        self.outside.as_ref().map(|outside| &*outside.group)
    }

    /// The world's settings as they are written.
    pub fn world_values(&self) -> &Record {
        &self.world.values
    }

    /// The view's valid settings.
    pub fn view_values(&self) -> Record {
        Checked::new(View::specs(), &self.view.values).values
    }

    pub fn view(&self) -> View {
        View::read(&self.view_values())
    }

    /// Splits `"node"` or `"node.port"`. A node's whole name wins, since a name may hold a dot.
    pub fn split_address<'a>(&self, address: &'a str) -> (&'a str, Option<&'a str>) {
        match address.rsplit_once('.') {
            Some((node, port)) if !self.nodes.contains_key(address) => (node, Some(port)),
            _ => (address, None),
        }
    }
}

/// The inverse of [`Document::split_address`].
pub(super) fn join_address(node: &str, port: Option<&str>) -> String {
    match port {
        Some(port) => format!("{node}.{port}"),
        None => node.to_owned(),
    }
}
