//! A node as part of a checked graph.

use std::sync::Arc;

pub use petgraph::graph::NodeIndex;

use super::{Entry, Problem, ProblemKind, Resolved};
use crate::node::role::WaterContents;
use crate::node::{Kind, Owner, Registry, Role, Spec, did_you_mean};

/// One output of one node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Port {
    pub node: NodeIndex,
    pub output: usize,
}

/// The water on a height.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WaterOn {
    /// The output that made it.
    pub(super) origin: Port,
    /// The output that gives it as it lies on this height.
    pub port: Port,
}

pub struct Vertex {
    pub name: Arc<str>,
    pub entry: Arc<Entry>,
    /// For each of the spec's inputs, the output it is wired to.
    pub wires: Vec<Option<Port>>,
    /// The same, looking through bypassed nodes, and with the water that needs no wire.
    pub sources: Vec<Option<Port>>,
    /// The kind of each output.
    pub kinds: Vec<Kind>,
    /// Whether this node and all that feeds it are defined beyond the world's edge.
    pub endless: bool,
    pub endless_inputs: bool,
    /// The water on its first output.
    pub(super) water: Option<WaterOn>,
    /// What its water output holds, if it has one.
    pub(super) water_contents: WaterContents,
    /// For a terrain with water: the hidden vertex whose outputs are its depth and its flow map.
    pub water_maps: Option<NodeIndex>,
    /// Whether its type has a newer version.
    pub can_upgrade: bool,
    /// While it has any, the node does not run.
    pub problems: Vec<Problem>,
}

impl Vertex {
    /// With the faults of its type and settings, and no wires yet.
    pub(super) fn new(name: &Arc<str>, entry: &Arc<Entry>, registry: &Registry) -> Self {
        let input_count = entry.spec().map_or(0, |spec| spec.inputs.len());
        let mut vertex = Self {
            name: name.clone(),
            entry: entry.clone(),
            wires: vec![None; input_count],
            sources: vec![None; input_count],
            kinds: Vec::new(),
            endless: false,
            endless_inputs: false,
            water: None,
            water_contents: WaterContents::default(),
            water_maps: None,
            can_upgrade: entry
                .spec()
                .is_some_and(|spec| registry.successor(spec).is_some()),
            problems: Vec::new(),
        };

        match entry.resolved() {
            Some(resolved) => {
                for fault in &resolved.faults {
                    vertex.report(fault.key(), fault.clone().of(Owner::Node(name.to_string())));
                }
            }
            None => vertex.report_unknown(registry),
        }
        vertex
    }

    fn report_unknown(&mut self, registry: &Registry) {
        let node = self.name.to_string();
        let type_id = self.entry.type_id().to_owned();
        if type_id.is_empty() {
            self.report("type", ProblemKind::NoType { node });
        } else if registry.newest(&type_id).is_some() {
            let version = self.entry.version();
            self.report(
                "version",
                ProblemKind::NewerVersion {
                    node,
                    type_id,
                    version,
                },
            );
        } else {
            let hint = did_you_mean(
                &type_id,
                registry.every_version().iter().map(|spec| spec.id),
            );
            self.report(
                "type",
                ProblemKind::UnknownType {
                    node,
                    type_id,
                    hint,
                },
            );
        }
    }

    pub fn resolved(&self) -> Option<&Resolved> {
        self.entry.resolved()
    }

    pub fn spec(&self) -> Option<&'static Spec> {
        self.entry.spec()
    }

    pub fn role(&self) -> &Role {
        self.resolved()
            .map_or(&Role::Plain, |resolved| &resolved.role)
    }

    /// A problem at one of the node's keys.
    pub fn problem(&self, key: &str, kind: impl Into<ProblemKind>) -> Problem {
        Problem::new(self.entry.settings.table.line(key), kind)
    }

    pub(super) fn report(&mut self, key: &str, kind: impl Into<ProblemKind>) {
        self.problems.push(self.problem(key, kind));
    }
}
