//! A document as a checked DAG, ready to evaluate.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexMap;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use petgraph::visit::{Bfs, Reversed, Walker};

use super::file_problems::file_problems;
use super::vertex::Expansion;
use super::{
    Document, NodeIndex, Part, Port, Problem, ProblemKind, Scope, Socket, Vertex, WireError, World,
    expand,
};
use crate::field::Wrap;
use crate::io::{path, read};
use crate::node::role::{LayerSummary, SplatRole};
use crate::node::{Kind, Role, Yields};

/// A message names at most this many nodes of a cycle.
const MOST_NAMED: usize = 8;

pub struct Graph {
    pub world: World,
    pub folder: PathBuf,
    /// Edges run from a node to those that read it.
    dag: DiGraph<Vertex, ()>,
    /// Every node after those it reads.
    order: Vec<NodeIndex>,
    /// The same with the hidden vertices, which are numbered after the nodes.
    full_order: Vec<NodeIndex>,
    pub(super) by_name: HashMap<Scope, IndexMap<Arc<str>, NodeIndex>>,
    /// What it was made from, without the snapshots.
    document: Document,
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
            world: document.checked_world(&mut general_problems),
            folder: document.folder.clone(),
            dag: DiGraph::new(),
            order: Vec::new(),
            full_order: Vec::new(),
            by_name: HashMap::new(),
            document: Document {
                snapshots: Vec::new(),
                ..document.clone()
            },
            general_problems,
        };

        for mut vertex in expand::vertices(document, &mut graph.general_problems) {
            vertex.check_hosts(&document.allowed_hosts, &document.folder);
            let members = graph.by_name.entry(vertex.scope).or_default();
            members.insert(vertex.name.clone(), graph.dag.add_node(vertex));
        }
        graph.general_problems.sort_by_key(|problem| problem.line);
        for index in graph.dag.node_indices() {
            graph.wire(index);
        }
        graph.sort();
        for index in graph.order.clone() {
            graph.infer(index);
        }
        graph
    }

    pub fn document(&self) -> &Document {
        &self.document
    }

    fn wire(&mut self, index: NodeIndex) {
        let entry = self[index].entry.clone();
        if !self[index].has_known_ports() {
            return;
        }

        for (name, address) in &entry.inputs {
            if address.is_empty() && entry.part() == Part::Outlet {
                continue;
            }
            match (
                self[index].find_input(name),
                self.port_in(self[index].scope, address),
            ) {
                (Ok(input), Ok(source)) => {
                    self.dag[index].wires[input] = Some(source);
                    self.dag.add_edge(source.node, index, ());
                    let read = &mut self.dag[source.node].read_outputs;
                    if !read.contains(&source.output) {
                        read.push(source.output);
                    }
                }
                (Err(error), _) => self.dag[index].report("inputs", error),
                (_, Err(cause)) => {
                    let kind = ProblemKind::BadAddress {
                        node: self[index].path.to_string(),
                        input: name.clone(),
                        address: address.clone(),
                        cause: Box::new(cause),
                    };
                    self.dag[index].report("inputs", kind);
                }
            }
        }

        // A use comes after all that is in it, and that after all that the use reads.
        if let Some(Expansion { inlet, outlet, .. }) = self[index].expansion {
            self.dag[inlet].wires = self[index].wires.clone();
            for source in self[index].wires.clone().into_iter().flatten() {
                self.dag.add_edge(source.node, inlet, ());
            }
            self.dag.add_edge(outlet, index, ());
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
        let quoted = |&index: &NodeIndex| format!("\"{}\"", self[index].path);
        let names: Vec<String> = cycle.iter().take(MOST_NAMED).map(quoted).collect();
        for &index in cycle {
            let node = self[index].path.to_string();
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
        let mut sources: Vec<Option<Port>> = self[index]
            .wires
            .iter()
            .map(|wire| self.through_bypass((*wire)?))
            .collect();
        let Some(spec) = self[index].spec() else {
            self.dag[index].sources = sources;
            self.infer_part(index);
            return self.full_order.push(index);
        };
        self.supply_water(spec, &mut sources);
        let wired_kinds: Vec<Option<Kind>> = sources
            .iter()
            .zip(&self[index].wires)
            .map(|(&source, &wire)| self.kind_read(source, wire))
            .collect();
        // A world that wraps has no beyond.
        let endless_inputs = self.world.wrap == Wrap::None
            && sources
                .iter()
                .flatten()
                .all(|source| self[source.node].endless);

        let vertex = &mut self.dag[index];
        for (at, input) in spec.inputs.iter().enumerate() {
            let is_missing = sources[at].is_none() && input.required && !vertex.entry.bypass;
            if let Some(Err(cause)) =
                wired_kinds[at].map(|kind| check_kind(&vertex.inputs[at], kind))
            {
                let node = vertex.path.to_string();
                vertex.report("inputs", ProblemKind::WiredWrongly { node, cause });
            } else if is_missing && vertex.problems.is_empty() {
                let node = vertex.path.to_string();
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

    /// The kind that an input gets. A group that is open by itself has no sources for its inputs,
    /// and there it goes by the wire.
    fn kind_read(&self, source: Option<Port>, wire: Option<Port>) -> Option<Kind> {
        let declared = wire
            .filter(|wire| self[wire.node].scope.is_none() && self[wire.node].part() != Part::Node);
        self.kind(source.or(declared.filter(|_| self.document.entered_group().is_some()))?)
    }

    /// The kinds of a vertex that only hands on what others make.
    fn infer_part(&mut self, index: NodeIndex) {
        let vertex = &self[index];
        let handed = vertex
            .expansion
            .as_ref()
            .map_or(vertex, |expansion| &self[expansion.outlet]);
        let kind_at = |at: usize| {
            let kind = handed.sources[at]
                .or(handed.wires[at])
                .and_then(|port| self.kind(port));
            kind.unwrap_or(handed.inputs[at].accepts.usual())
        };
        let kinds = (0..vertex.outputs.len()).map(kind_at).collect();

        let mut causes = Vec::new();
        for (input, source) in vertex
            .inputs
            .iter()
            .zip(&vertex.sources)
            .filter(|_| vertex.part() == Part::Group)
        {
            causes.extend(source.and_then(|source| check_kind(input, self.kind(source)?).err()));
        }
        let vertex = &mut self.dag[index];
        vertex.kinds = kinds;
        for cause in causes {
            let node = vertex.path.to_string();
            vertex.report("inputs", ProblemKind::WiredWrongly { node, cause });
        }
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
    /// nothing else. Groups, dots and links hand on what is behind them.
    pub fn through_bypass(&self, port: Port) -> Option<Port> {
        let vertex = &self[port.node];
        if !vertex.entry.bypass {
            let behind = match &vertex.expansion {
                // Whatever reads it then fails with its problem.
                _ if vertex.part() == Part::Node || !vertex.problems.is_empty() => {
                    return Some(port);
                }
                Some(expansion) => &self[expansion.outlet],
                None => vertex,
            };
            return *behind.sources.get(port.output)?;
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

    /// Every node, after those it reads.
    pub fn order(&self) -> &[NodeIndex] {
        &self.order
    }

    /// The same with the hidden vertices: all that can be evaluated.
    pub fn full_order(&self) -> &[NodeIndex] {
        &self.full_order
    }

    /// Every node in the order of the file, and then those in each use of a group.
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
        self.kind(source)
            .map_or(Ok(()), |kind| check_kind(&self[target].inputs[input], kind))
    }

    /// Whether the two differ in nothing but where their nodes stand.
    pub fn is_same_land(&self, other: &Self) -> bool {
        let alike = |(a, b): (&Vertex, &Vertex)| {
            a.path == b.path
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
        for (node, vertex) in self.members(self[port.node].scope) {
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

    /// The computers that its nodes would read from, and that the user has yet to allow.
    pub fn awaited_hosts(&self) -> BTreeSet<&str> {
        self.dag
            .node_weights()
            .flat_map(Vertex::awaited_hosts)
            .collect()
    }

    /// The files that a node's settings name, and those in any folder of tiles.
    pub fn files_named(&self, vertex: &Vertex) -> Vec<PathBuf> {
        let files = vertex
            .resolved()
            .filter(|_| !vertex.awaits_a_host())
            .map_or(&[][..], |resolved| &resolved.files);
        let mut named = Vec::new();
        for file in files.iter().map(|file| path::resolve(&self.folder, file)) {
            let is_import = matches!(vertex.role(), Role::Import(_));
            let tiles = is_import
                .then(|| read::files_in(&file))
                .filter(|tiles| !tiles.is_empty());
            named.extend(tiles.unwrap_or(vec![file]));
        }
        named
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

    /// The same of every node.
    pub fn all_files_read(&self) -> Vec<PathBuf> {
        let vertices = self.vertices();
        vertices
            .flat_map(|(_, vertex)| self.files_read(vertex))
            .collect()
    }
}

fn check_kind(input: &Socket, kind: Kind) -> Result<(), WireError> {
    if input.accepts.admits(kind) {
        Ok(())
    } else {
        Err(WireError::WrongKind {
            input: input.name.to_string(),
            accepts: input.accepts,
            kind,
        })
    }
}
