//! A document as a checked DAG, ready to evaluate.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use petgraph::visit::{Bfs, Reversed, Walker};

use super::format::NEWEST_FORMAT;
use super::view::View;
use super::{Document, NodeIndex, Port, Problem, ProblemKind, Vertex, WireError, World};
use crate::field::Wrap;
use crate::io::{path, read};
use crate::node::role::{LayerSummary, SplatRole};
use crate::node::{Checked, InputSpec, Kind, Owner, Params, Role, Spec, Yields, did_you_mean};

/// A message names at most this many nodes of a cycle.
const MOST_NAMED: usize = 8;
/// The nearest name is sought among at most this many nodes, which keeps a huge broken graph quick.
const MOST_SEARCHED: usize = 1000;

pub struct Graph {
    pub world: World,
    pub folder: PathBuf,
    /// Edges run from a node to those that read it.
    dag: DiGraph<Vertex, ()>,
    /// Every node after those it reads.
    order: Vec<NodeIndex>,
    /// The same with the hidden vertices, which are numbered after the nodes.
    full_order: Vec<NodeIndex>,
    by_name: HashMap<Arc<str>, NodeIndex>,
    /// Those that belong to no node.
    general_problems: Vec<Problem>,
}

impl std::ops::Index<NodeIndex> for Graph {
    type Output = Vertex;

    fn index(&self, index: NodeIndex) -> &Vertex {
        &self.dag[index]
    }
}

impl Graph {
    pub fn new(document: &Document) -> Self {
        let mut general_problems = file_problems(document);
        let mut graph = Self {
            world: World::read(&document.world, &mut general_problems),
            folder: document.folder.clone(),
            dag: DiGraph::new(),
            order: Vec::new(),
            full_order: Vec::new(),
            by_name: HashMap::new(),
            general_problems,
        };

        for (name, entry) in &document.nodes {
            let index = graph
                .dag
                .add_node(Vertex::new(name, entry, document.registry));
            graph.by_name.insert(name.clone(), index);
        }
        for index in graph.dag.node_indices() {
            graph.wire(index);
        }
        graph.sort();
        for index in graph.order.clone() {
            graph.infer(index);
        }
        graph
    }

    fn wire(&mut self, index: NodeIndex) {
        let entry = self[index].entry.clone();
        let Some(spec) = entry.spec() else { return };

        for (name, address) in &entry.inputs {
            match (
                find_input(&self[index].name, spec, name),
                self.port(address),
            ) {
                (Ok(input), Ok(source)) => {
                    self.dag[index].wires[input] = Some(source);
                    self.dag.add_edge(source.node, index, ());
                }
                (Err(error), _) => self.dag[index].report("inputs", error),
                (_, Err(cause)) => {
                    let kind = ProblemKind::BadAddress {
                        node: self[index].name.to_string(),
                        input: name.clone(),
                        address: address.clone(),
                        cause: Box::new(cause),
                    };
                    self.dag[index].report("inputs", kind);
                }
            }
        }
    }

    /// Orders the nodes, and marks those on a cycle.
    fn sort(&mut self) {
        for mut group in kosaraju_scc(&self.dag).into_iter().rev() {
            group.sort();
            if group.len() > 1 || self.dag.contains_edge(group[0], group[0]) {
                self.report_cycle(&group);
            }
            self.order.extend(group);
        }
    }

    fn report_cycle(&mut self, cycle: &[NodeIndex]) {
        let quoted = |&index: &NodeIndex| format!("\"{}\"", self[index].name);
        let names: Vec<String> = cycle.iter().take(MOST_NAMED).map(quoted).collect();
        for &index in cycle {
            let node = self[index].name.to_string();
            self.dag[index].report(
                "inputs",
                ProblemKind::OnCycle {
                    node,
                    through: names.join(", "),
                },
            );
        }
    }

    /// Settles a node's sources and kinds, once those of the nodes it reads are known.
    fn infer(&mut self, index: NodeIndex) {
        let Some(spec) = self[index].spec() else {
            return self.full_order.push(index);
        };
        let mut sources: Vec<Option<Port>> = self[index]
            .wires
            .iter()
            .map(|wire| self.through_bypass((*wire)?))
            .collect();
        self.supply_water(spec, &mut sources);
        let wired_kinds: Vec<Option<Kind>> =
            sources.iter().map(|source| self.kind((*source)?)).collect();
        // A world that wraps has no beyond.
        let endless_inputs = self.world.wrap == Wrap::None
            && sources
                .iter()
                .flatten()
                .all(|source| self[source.node].endless);

        let vertex = &mut self.dag[index];
        for (at, input) in spec.inputs.iter().enumerate() {
            let is_missing = sources[at].is_none() && input.required && !vertex.entry.bypass;
            if let Some(Err(cause)) = wired_kinds[at].map(|kind| check_kind(input, kind)) {
                let node = vertex.name.to_string();
                vertex.report("inputs", ProblemKind::WiredWrongly { node, cause });
            } else if is_missing && vertex.problems.is_empty() {
                let node = vertex.name.to_string();
                vertex.report(
                    "inputs",
                    ProblemKind::Unwired {
                        node,
                        input: input.name,
                    },
                );
            }
        }

        for output in spec.outputs {
            let like_input = match output.yields {
                Yields::LikeInput => {
                    wired_kinds[0].filter(|&kind| spec.inputs[0].accepts.admits(kind))
                }
                Yields::Always(_) | Yields::Water => None,
            };
            vertex
                .kinds
                .push(like_input.unwrap_or(output.yields.usual()));
        }
        vertex.sources = sources;
        vertex.endless = endless_inputs && !spec.bounded;
        vertex.endless_inputs = endless_inputs;
        self.full_order.push(index);
        self.hand_on_water(index, spec);
    }

    /// Adds a hidden vertex, after all that have been settled so far.
    pub(super) fn push(&mut self, vertex: Vertex) -> NodeIndex {
        let index = self.dag.add_node(vertex);
        self.full_order.push(index);
        index
    }

    pub(super) fn vertex_mut(&mut self, index: NodeIndex) -> &mut Vertex {
        &mut self.dag[index]
    }

    /// The output that really supplies `port`. A bypassed node hands on its first input, and
    /// nothing else.
    pub fn through_bypass(&self, port: Port) -> Option<Port> {
        let vertex = &self[port.node];
        if !vertex.entry.bypass {
            return Some(port);
        }
        // A splat leaves what was under it: its layers, or its colour.
        if let Role::Splat(SplatRole {
            under: Some(input), ..
        }) = vertex.role()
        {
            let under = (*vertex.sources.get(*input)?)?;
            let output = self[under.node]
                .kinds
                .iter()
                .position(|kind| Some(*kind) == self.kind(port))?;
            return Some(Port { output, ..under });
        }
        let source = (*vertex.sources.first()?)?;
        (port.output == 0 && self.kind(source) == self.kind(port)).then_some(source)
    }

    pub fn kind(&self, port: Port) -> Option<Kind> {
        self[port.node].kinds.get(port.output).copied()
    }

    /// The layers that a splat output carries, from the bottom up. Filters hand them on, and a splat
    /// adds its own to those under it.
    pub fn layers(&self, port: Port) -> Vec<&LayerSummary> {
        let mut layers = Vec::new();
        let mut source = Some(port);
        // A graph with a cycle must not keep this going for ever.
        for _ in &self.order {
            let Some(port) = source.and_then(|port| self.through_bypass(port)) else {
                break;
            };
            let vertex = &self[port.node];
            let mut input = Some(0);
            if let Role::Splat(splat) = vertex.role() {
                layers.splice(0..0, &splat.layers);
                input = splat.under;
            }
            source = input.and_then(|input| *vertex.sources.get(input)?);
        }
        layers
    }

    pub fn index_of(&self, name: &str) -> Option<NodeIndex> {
        self.by_name.get(name).copied()
    }

    /// Finds `"node"` or `"node.port"`.
    pub fn port(&self, address: &str) -> Result<Port, WireError> {
        let (name, port) = match address.rsplit_once('.') {
            Some((name, port)) if self.index_of(address).is_none() => (name, Some(port)),
            _ => (address, None),
        };
        let Some(node) = self.index_of(name) else {
            let names = self
                .dag
                .node_weights()
                .take(MOST_SEARCHED)
                .map(|vertex| &*vertex.name);
            return Err(WireError::NoNode {
                node: name.to_owned(),
                hint: did_you_mean(name, names),
            });
        };

        let output = match (self[node].spec(), port) {
            (Some(spec), _) if spec.outputs.is_empty() => {
                return Err(WireError::NoOutputs {
                    node: name.to_owned(),
                });
            }
            (Some(spec), Some(port)) => {
                spec.find_output(port).ok_or_else(|| WireError::NoOutput {
                    node: name.to_owned(),
                    name: port.to_owned(),
                    hint: did_you_mean(port, spec.outputs.iter().map(|output| output.name)),
                })?
            }
            _ => 0,
        };
        Ok(Port { node, output })
    }

    /// [`Self::port`], and then [`Self::through_bypass`]: what to evaluate for an address.
    pub fn supplier(&self, address: &str) -> Result<Port, WireError> {
        let port = self.through_bypass(self.port(address)?);
        port.ok_or_else(|| WireError::Bypassed {
            address: address.to_owned(),
        })
    }

    /// The inverse of [`Self::port`].
    pub fn address(&self, port: Port) -> String {
        let vertex = &self[port.node];
        match vertex.spec() {
            Some(spec) if port.output > 0 => {
                format!("{}.{}", vertex.name, spec.outputs[port.output].name)
            }
            _ => vertex.name.to_string(),
        }
    }

    /// Every node, after those it reads.
    pub fn order(&self) -> &[NodeIndex] {
        &self.order
    }

    /// The same with the hidden vertices: all that can be evaluated.
    pub fn full_order(&self) -> &[NodeIndex] {
        &self.full_order
    }

    /// Every node, in the order of the file.
    pub fn vertices(&self) -> impl Iterator<Item = (NodeIndex, &Vertex)> {
        self.dag
            .node_indices()
            .zip(self.dag.node_weights())
            .take(self.order.len())
    }

    /// A node and all that feeds it, nearest first.
    pub fn upstream(&self, node: NodeIndex) -> impl Iterator<Item = NodeIndex> {
        Bfs::new(Reversed(&self.dag), node).iter(Reversed(&self.dag))
    }

    /// Why `source` cannot be wired to an input, if it cannot.
    pub fn check_wire(
        &self,
        source: Port,
        target: NodeIndex,
        input: usize,
    ) -> Result<(), WireError> {
        if self.upstream(source.node).any(|node| node == target) {
            return Err(WireError::Cycle {
                from: self[source.node].name.to_string(),
                to: self[target].name.to_string(),
            });
        }
        match (self[target].spec(), self.kind(source)) {
            (Some(spec), Some(kind)) => check_kind(&spec.inputs[input], kind),
            _ => Ok(()),
        }
    }

    /// Whether the two differ in nothing but where their nodes stand.
    pub fn is_same_land(&self, other: &Self) -> bool {
        let alike = |(a, b): (&Vertex, &Vertex)| {
            a.name == b.name
                && a.wires == b.wires
                && a.entry.bypass == b.entry.bypass
                && a.problems == b.problems
                && a.entry.settings == b.entry.settings
        };
        self.world == other.world
            && self.folder == other.folder
            && self.order.len() == other.order.len()
            && self
                .dag
                .node_weights()
                .zip(other.dag.node_weights())
                .all(alike)
    }

    /// Each input that reads an output: the node and the input's index.
    pub fn readers(&self, port: Port) -> Vec<(NodeIndex, usize)> {
        let mut readers = Vec::new();
        for (node, vertex) in self.vertices() {
            for (input, wire) in vertex.wires.iter().enumerate() {
                if *wire == Some(port) {
                    readers.push((node, input));
                }
            }
        }
        readers
    }

    pub fn general_problems(&self) -> &[Problem] {
        &self.general_problems
    }

    pub fn problems(&self) -> impl Iterator<Item = &Problem> {
        let of_nodes = self.dag.node_weights().flat_map(|vertex| &vertex.problems);
        self.general_problems.iter().chain(of_nodes)
    }

    /// The problems that stop a build. A node that is only unfinished fails later, if it is used.
    pub fn faults(&self) -> impl Iterator<Item = &Problem> {
        self.problems().filter(|problem| !problem.is_unfinished())
    }

    /// The files that a node's settings name.
    pub fn files_named(&self, vertex: &Vertex) -> Vec<PathBuf> {
        let files = vertex
            .resolved()
            .map_or(&[][..], |resolved| &resolved.files);
        files
            .iter()
            .map(|file| path::resolve(&self.folder, file))
            .collect()
    }

    /// Those, the other images of a texture's set, and the headers that a heightmap's reader looks
    /// for, whether or not they exist.
    pub fn files_read(&self, vertex: &Vertex) -> Vec<PathBuf> {
        let mut files = Vec::new();
        for file in self.files_named(vertex) {
            match vertex.role() {
                Role::Splat(_) => files.extend(read::texture_set::companions(&file)),
                _ => files.extend(read::side_files(&file)),
            }
            files.push(file);
        }
        files
    }
}

/// The index of an input of the node named `node`.
pub(super) fn find_input(node: &str, spec: &Spec, name: &str) -> Result<usize, WireError> {
    spec.find_input(name).ok_or_else(|| WireError::NoInput {
        node: node.to_owned(),
        name: name.to_owned(),
        hint: did_you_mean(name, spec.inputs.iter().map(|input| input.name)),
    })
}

fn check_kind(input: &InputSpec, kind: Kind) -> Result<(), WireError> {
    if input.accepts.admits(kind) {
        Ok(())
    } else {
        Err(WireError::WrongKind {
            input: input.name,
            accepts: input.accepts,
            kind,
        })
    }
}

/// The faults at the top of the file, and in its view.
fn file_problems(document: &Document) -> Vec<Problem> {
    let top = &document.top;
    let mut problems = Vec::new();
    if top.index_of("format").is_none() {
        problems.push(Problem::new(Some(1), ProblemKind::NoFormat));
    }

    for (key, value) in &top.values {
        let kind = if key.eq_ignore_ascii_case("format") {
            match value
                .number()
                .filter(|format| format.fract() == 0.0 && *format >= 1.0)
            {
                Some(format) if format <= NEWEST_FORMAT as f64 => continue,
                Some(_) => ProblemKind::NewerFormat {
                    found: value.quoted(),
                },
                None => ProblemKind::BadFormat {
                    found: value.quoted(),
                },
            }
        } else {
            let hint = did_you_mean(key, ["format", "world", "view", "nodes", "frames"]);
            ProblemKind::UnknownKey {
                key: key.clone(),
                hint,
            }
        };
        problems.push(Problem::new(top.line(key), kind));
    }

    for fault in Checked::new(View::specs(), &document.view.values).faults {
        problems.push(Problem::new(
            document.view.line(fault.key()),
            fault.of(Owner::View),
        ));
    }
    problems
}
