//! A node as part of a checked graph.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

pub use petgraph::graph::NodeIndex;

use super::{Entry, Part, Problem, ProblemKind, Resolved, WireError};
use crate::io::network::AllowedHosts;
use crate::node::role::WaterContents;
use crate::node::{
    Accepts, Bindings, InputSpec, Kind, Owner, Registry, Role, SettingFault, Spec, did_you_mean,
};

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

/// The use of a group that some vertices lie in, or `None` for the graph's own.
pub type Scope = Option<NodeIndex>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Input,
    Output,
}

/// An input of a node of any kind.
#[derive(Clone, Debug)]
pub struct Socket {
    pub name: Cow<'static, str>,
    pub accepts: Accepts,
    pub required: bool,
}

impl From<&InputSpec> for Socket {
    fn from(input: &InputSpec) -> Self {
        Self {
            name: input.name.into(),
            accepts: input.accepts,
            required: input.required,
        }
    }
}

/// What a use of a group has been expanded to.
#[derive(Clone, Debug)]
pub struct Expansion {
    pub inlet: NodeIndex,
    pub outlet: NodeIndex,
    /// The values of its variables, and of the graph's.
    pub bindings: Arc<Bindings>,
}

pub struct Vertex {
    pub name: Arc<str>,
    /// Its name after those of the uses that it lies in, as in `coast/beach`.
    pub path: Arc<str>,
    pub scope: Scope,
    /// With its formulas worked out.
    pub entry: Arc<Entry>,
    pub inputs: Vec<Socket>,
    /// The name of each output.
    pub outputs: Vec<Cow<'static, str>>,
    pub expansion: Option<Expansion>,
    /// Whether it is bypassed, or lies in a use that is.
    pub(super) is_inert: bool,
    /// For each input, the output it is wired to.
    pub wires: Vec<Option<Port>>,
    /// The same, looking through bypassed nodes, and with the water that needs no wire.
    pub sources: Vec<Option<Port>>,
    /// The outputs that are wired to something.
    pub read_outputs: Vec<usize>,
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
    pub(super) fn new(
        name: &Arc<str>,
        path: Arc<str>,
        entry: &Arc<Entry>,
        registry: &Registry,
    ) -> Self {
        let mut vertex = Self {
            name: name.clone(),
            path,
            scope: None,
            entry: entry.clone(),
            inputs: Vec::new(),
            outputs: Vec::new(),
            expansion: None,
            is_inert: false,
            wires: Vec::new(),
            sources: Vec::new(),
            read_outputs: Vec::new(),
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
                vertex.set_inputs(resolved.spec.inputs.iter().map(Socket::from).collect());
                vertex.outputs = resolved
                    .spec
                    .outputs
                    .iter()
                    .map(|output| output.name.into())
                    .collect();
                vertex.report_faults(resolved.faults.clone());
            }
            None if entry.part() == Part::Node => vertex.report_unknown(registry),
            None => {}
        }
        vertex
    }

    pub(super) fn set_inputs(&mut self, inputs: Vec<Socket>) {
        self.wires = vec![None; inputs.len()];
        self.sources = vec![None; inputs.len()];
        self.inputs = inputs;
    }

    pub fn part(&self) -> Part {
        self.entry.part()
    }

    /// Not so for a type or a group that is unknown, whose wires are kept as they are.
    pub fn has_known_ports(&self) -> bool {
        match self.part() {
            Part::Node => self.spec().is_some(),
            Part::Group => self.expansion.is_some(),
            _ => true,
        }
    }

    /// The index of an input, named in any letter case.
    pub fn find_input(&self, name: &str) -> Result<usize, WireError> {
        let names = || self.inputs.iter().map(|input| &*input.name);
        position_of(name, names).ok_or_else(|| WireError::NoInput {
            node: self.path.to_string(),
            name: name.to_owned(),
            hint: did_you_mean(name, names()),
        })
    }

    pub fn find_output(&self, name: &str) -> Result<usize, WireError> {
        let names = || self.outputs.iter().map(|output| &**output);
        position_of(name, names).ok_or_else(|| WireError::NoOutput {
            node: self.path.to_string(),
            name: name.to_owned(),
            hint: did_you_mean(name, names()),
        })
    }

    /// While it does, none of its files may be touched.
    pub fn awaits_a_host(&self) -> bool {
        self.awaited_hosts().next().is_some()
    }

    /// The computers whose files it names, and that the user has yet to allow.
    pub(super) fn awaited_hosts(&self) -> impl Iterator<Item = &str> {
        self.problems
            .iter()
            .filter_map(|problem| match &problem.kind {
                ProblemKind::HostNotAllowed { host, .. } => Some(host.as_str()),
                _ => None,
            })
    }

    pub(super) fn check_hosts(&mut self, allowed: &AllowedHosts, folder: &Path) {
        let files = self
            .resolved()
            .into_iter()
            .flat_map(|resolved| &resolved.files);
        let hosts: BTreeSet<String> = files
            .filter_map(|file| allowed.needed_for(file, folder))
            .collect();
        for host in hosts {
            let node = self.path.to_string();
            self.report("path", ProblemKind::HostNotAllowed { node, host });
        }
    }

    pub(super) fn report_faults(&mut self, faults: Vec<SettingFault>) {
        for fault in faults {
            self.report(
                fault.key(),
                fault.clone().of(Owner::Node(self.path.to_string())),
            );
        }
    }

    fn report_unknown(&mut self, registry: &Registry) {
        let node = self.path.to_string();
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
                registry
                    .every_version()
                    .iter()
                    .map(|spec| spec.id)
                    .chain(Part::TYPES.map(|(type_id, _)| type_id)),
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

/// A name that is spelled the same comes before one in another letter case.
fn position_of<'a, I: Iterator<Item = &'a str>>(
    name: &str,
    names: impl Fn() -> I,
) -> Option<usize> {
    let exact = names().position(|other| other == name);
    exact.or_else(|| names().position(|other| other.eq_ignore_ascii_case(name)))
}
