//! A document as a checked DAG, ready to evaluate.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
pub use petgraph::graph::NodeIndex;
use petgraph::visit::{Bfs, Reversed, Walker};

use super::view::View;
use super::{Document, Entry, FORMAT, Problem, Resolved, World};
use crate::node::{Input, Kind, Params, Spec, Yields, did_you_mean};
use crate::nodes;
use crate::ops::Choice;

/// One output of one node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Port {
    pub node: NodeIndex,
    pub output: usize,
}

pub struct Vertex {
    pub name: Arc<str>,
    pub entry: Arc<Entry>,
    /// For each of the spec's inputs, the output it is wired to.
    pub wires: Vec<Option<Port>>,
    /// The same, looking through bypassed nodes.
    pub sources: Vec<Option<Port>>,
    /// The kind of each output.
    pub kinds: Vec<Kind>,
    /// Whether this node and all that feeds it are defined beyond the world's edge.
    pub endless: bool,
    pub endless_inputs: bool,
    /// While it has any, the node does not run.
    pub problems: Vec<Problem>,
}

impl Vertex {
    pub fn resolved(&self) -> Option<&Resolved> {
        self.entry.resolved().map(Arc::as_ref)
    }

    pub fn spec(&self) -> Option<&'static Spec> {
        self.entry.spec()
    }

    /// The node's parameters, if it is of type `N`.
    pub fn node<N: 'static>(&self) -> Option<&N> {
        (&*self.resolved()?.node as &dyn std::any::Any).downcast_ref()
    }

    pub fn source(&self, input: &str) -> Option<Port> {
        self.sources[self.spec()?.find_input(input).ok()?]
    }

    /// A problem at one of the node's keys.
    pub fn problem(&self, key: &str, reason: &str) -> Problem {
        Problem::new(self.entry.settings.table.line(key), format!("node \"{}\" {reason}", self.name))
    }

    fn report(&mut self, key: &str, reason: &str) {
        self.problems.push(self.problem(key, reason));
    }
}

pub struct Graph {
    pub world: World,
    pub folder: PathBuf,
    /// Edges run from a node to those that read it.
    dag: DiGraph<Vertex, ()>,
    /// Every node after those it reads.
    order: Vec<NodeIndex>,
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
        let world = World::read(&document.world, &mut general_problems);
        let (mut dag, mut by_name) = (DiGraph::new(), HashMap::new());
        for (name, entry) in &document.nodes {
            by_name.insert(name.clone(), dag.add_node(unwired_vertex(name, entry)));
        }
        let mut graph =
            Self { world, folder: document.folder.clone(), dag, order: Vec::new(), by_name, general_problems };
        graph.dag.node_indices().for_each(|index| graph.wire(index));
        graph.sort();
        graph.order.clone().into_iter().for_each(|index| graph.infer(index));
        graph
    }

    fn wire(&mut self, index: NodeIndex) {
        let entry = self[index].entry.clone();
        let Some(spec) = entry.spec() else { return };
        for (input, address) in &entry.inputs {
            let source = self
                .port(address)
                .map_err(|reason| format!("has its input \"{input}\" wired to \"{address}\", but {reason}"));
            match spec.find_input(input).and_then(|input| Ok((input, source?))) {
                Ok((input, source)) => {
                    self.dag[index].wires[input] = Some(source);
                    self.dag.add_edge(source.node, index, ());
                }
                Err(reason) => self.dag[index].report("inputs", &reason),
            }
        }
    }

    /// Orders the nodes, and marks those on a cycle.
    fn sort(&mut self) {
        for mut group in kosaraju_scc(&self.dag).into_iter().rev() {
            group.sort();
            if group.len() > 1 || self.dag.contains_edge(group[0], group[0]) {
                let names: Vec<String> =
                    group.iter().take(8).map(|&index| format!("\"{}\"", self[index].name)).collect();
                let reason = format!("is on a cycle through {}; remove one of its wires", names.join(", "));
                group.iter().for_each(|&index| self.dag[index].report("inputs", &reason));
            }
            self.order.extend(group);
        }
    }

    /// Settles a node's sources and kinds, once those of the nodes it reads are known.
    fn infer(&mut self, index: NodeIndex) {
        let Some(spec) = self[index].spec() else { return };
        let sources: Vec<Option<Port>> = self[index].wires.iter().map(|wire| self.through_bypass((*wire)?)).collect();
        let kinds: Vec<Option<Kind>> = sources.iter().map(|source| self.kind((*source)?)).collect();
        let endless_inputs = sources.iter().flatten().all(|source| self[source.node].endless);
        let vertex = &mut self.dag[index];
        for ((input, kind), source) in spec.inputs.iter().zip(&kinds).zip(&sources) {
            if let Some(Err(reason)) = kind.map(|kind| check_kind(input, kind)) {
                vertex.report("inputs", &format!("is wired wrongly: {reason}"));
            } else if source.is_none() && input.required && vertex.problems.is_empty() && !vertex.entry.bypass {
                vertex.report("inputs", &format!("needs its input \"{}\" wired", input.name));
                vertex.problems[0].unfinished = true;
            }
        }
        let like_input = || kinds[0].filter(|&kind| spec.inputs[0].accepts.admits(kind)).unwrap_or(Kind::Height);
        vertex.kinds = spec
            .outputs
            .iter()
            .map(|output| if let Yields::Always(kind) = output.yields { kind } else { like_input() })
            .collect();
        (vertex.sources, vertex.endless, vertex.endless_inputs) =
            (sources, endless_inputs && !spec.bounded, endless_inputs);
    }

    /// The output that really supplies `port`. A bypassed node hands on its first input, and nothing else.
    pub fn through_bypass(&self, port: Port) -> Option<Port> {
        let vertex = &self[port.node];
        if !vertex.entry.bypass {
            return Some(port);
        }
        vertex
            .sources
            .first()
            .copied()
            .flatten()
            .filter(|&source| port.output == 0 && self.kind(source) == self.kind(port))
    }

    pub fn kind(&self, port: Port) -> Option<Kind> {
        self[port.node].kinds.get(port.output).copied()
    }

    pub fn index_of(&self, name: &str) -> Option<NodeIndex> {
        self.by_name.get(name).copied()
    }

    /// Finds `"node"` or `"node.port"`.
    pub fn port(&self, address: &str) -> Result<Port, String> {
        let (name, port) = match address.rsplit_once('.') {
            Some((name, port)) if self.index_of(address).is_none() => (name, Some(port)),
            _ => (address, None),
        };
        let names = || self.dag.node_weights().take(1000).map(|vertex| &*vertex.name);
        let node =
            self.index_of(name).ok_or_else(|| format!("there is no node \"{name}\"{}", did_you_mean(name, names())))?;
        let output = match (self[node].spec(), port) {
            (Some(spec), _) if spec.outputs.is_empty() => return Err(format!("\"{name}\" has no outputs")),
            (Some(spec), Some(port)) => spec.find_output(port).map_err(|reason| format!("\"{name}\" {reason}"))?,
            _ => 0,
        };
        Ok(Port { node, output })
    }

    /// The inverse of [`Self::port`].
    pub fn address(&self, port: Port) -> String {
        let vertex = &self[port.node];
        match vertex.spec() {
            Some(spec) if port.output > 0 => format!("{}.{}", vertex.name, spec.outputs[port.output].name),
            _ => vertex.name.to_string(),
        }
    }

    /// Every node, after those it reads.
    pub fn order(&self) -> &[NodeIndex] {
        &self.order
    }

    /// Every node, in the order of the file.
    pub fn vertices(&self) -> impl Iterator<Item = (NodeIndex, &Vertex)> {
        self.dag.node_indices().zip(self.dag.node_weights())
    }

    /// A node and all that feeds it, nearest first.
    pub fn upstream(&self, node: NodeIndex) -> impl Iterator<Item = NodeIndex> {
        Bfs::new(Reversed(&self.dag), node).iter(Reversed(&self.dag))
    }

    /// Why `source` cannot be wired to an input, if it cannot.
    pub fn check_wire(&self, source: Port, target: NodeIndex, input: usize) -> Result<(), String> {
        if self.upstream(source.node).any(|node| node == target) {
            return Err(format!(
                "that would make a cycle: \"{}\" already depends on \"{}\"",
                self[source.node].name, self[target].name
            ));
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
        let (ours, theirs) = (self.dag.node_weights(), other.dag.node_weights());
        self.world == other.world
            && self.folder == other.folder
            && self.order.len() == other.order.len()
            && ours.zip(theirs).all(alike)
    }

    /// Each input that reads an output: the node and the input's index.
    pub fn readers(&self, port: Port) -> Vec<(NodeIndex, usize)> {
        let wires = self
            .vertices()
            .flat_map(|(node, vertex)| vertex.wires.iter().enumerate().map(move |(input, wire)| (node, input, *wire)));
        wires.filter(|wire| wire.2 == Some(port)).map(|(node, input, _)| (node, input)).collect()
    }

    pub fn general_problems(&self) -> &[Problem] {
        &self.general_problems
    }

    pub fn problems(&self) -> impl Iterator<Item = &Problem> {
        self.general_problems.iter().chain(self.dag.node_weights().flat_map(|vertex| &vertex.problems))
    }

    /// Every file that a node reads.
    pub fn files(&self) -> impl Iterator<Item = (&Vertex, PathBuf)> {
        self.dag.node_weights().flat_map(move |vertex| {
            let files = vertex.resolved().into_iter().flat_map(|resolved| &resolved.files);
            files.map(move |file| (vertex, crate::io::path::resolve(&self.folder, file)))
        })
    }
}

fn check_kind(input: &Input, kind: Kind) -> Result<(), String> {
    let hint = match (kind, input.accepts.usual()) {
        (Kind::Mask, Kind::Height) => "; put a \"to_height\" node between them",
        (Kind::Height, Kind::Color) => "; put a \"colorize\" node between them",
        (Kind::Color, Kind::Mask | Kind::Height) => "; put a \"split\" node between them",
        _ => "",
    };
    let refusal = || format!("the input \"{}\" takes {}, not {}{hint}", input.name, input.accepts.words(), kind.name());
    input.accepts.admits(kind).then_some(()).ok_or_else(refusal)
}

fn unwired_vertex(name: &Arc<str>, entry: &Arc<Entry>) -> Vertex {
    let wires = vec![None; entry.spec().map_or(0, |spec| spec.inputs.len())];
    let (name, sources) = (name.clone(), wires.clone());
    let mut vertex = Vertex {
        name,
        entry: entry.clone(),
        wires,
        sources,
        kinds: Vec::new(),
        endless: false,
        endless_inputs: false,
        problems: Vec::new(),
    };
    match (entry.resolved(), entry.type_id()) {
        (None, "") => vertex.report("type", "needs a \"type\" in quotes, such as \"fractal\""),
        (None, unknown) => {
            let hint = did_you_mean(unknown, nodes::all().iter().map(|spec| spec.id));
            vertex.report("type", &format!("has the unknown type \"{unknown}\"{hint}"));
        }
        (Some(resolved), _) => {
            for (key, reason) in &resolved.faults {
                let expected = match key.to_lowercase().as_str() {
                    "inputs" => Some("a table like { height = \"node\" }"),
                    "position" => Some("[x, y]"),
                    "bypass" => Some("true or false"),
                    "version" if entry.values().contains_key(key) => Some("a whole number from 1"),
                    _ => None,
                };
                vertex.report(
                    key,
                    &expected.map_or(reason.clone(), |expected| format!("has a bad \"{key}\": it must be {expected}")),
                );
            }
        }
    }
    vertex
}

fn file_problems(document: &Document) -> Vec<Problem> {
    let mut problems = Vec::new();
    for (key, value) in &document.top.values {
        let message = match (key.eq_ignore_ascii_case("format"), value.number()) {
            (true, Some(format)) if format == FORMAT as f64 => continue,
            (true, Some(format)) if format > FORMAT as f64 => {
                format!(
                    "the file is in format {value}, from a newer Orograph; this one reads format {FORMAT}, so update it"
                )
            }
            (true, _) => format!("\"format\" must be {FORMAT}, not {}", value.quoted()),
            (false, _) => {
                format!("a graph has no \"{key}\"{}", did_you_mean(key, ["format", "world", "view", "nodes", "frames"]))
            }
        };
        problems.push(Problem::new(document.top.line(key), message));
    }
    if !document.top.values.keys().any(|key| key.eq_ignore_ascii_case("format")) {
        problems.push(Problem::new(Some(1), format!("a graph starts with the line: format = {FORMAT}")));
    }
    let faults = document.view.accepted(View::specs()).1;
    problems
        .extend(faults.iter().map(|(key, reason)| Problem::new(document.view.line(key), format!("the view {reason}"))));
    problems
}
