//! Joining a new node to the graph as the user most likely means it.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::layout::{self, COLUMN_GAP};
use super::{Document, EditError, Graph, NodeIndex, Part, Port, Side, Socket, Vertex};
use crate::node::{Accepts, Kind, Role};

/// Inputs that take an output of another name.
const ALSO_TAKES: [(&str, &str); 2] = [("density", "plants"), ("under", "splat")];

/// How a new node joins the graph.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Joint {
    Loose,
    /// It reads this output, of this kind.
    From(String, Kind),
    /// It feeds this input of this node.
    Into(String, String, Accepts),
    /// It goes into the chain after the last of these outputs, and reads the others if it can.
    After(Vec<String>),
}

/// The input that best takes a wire of some kind, among those that `is_free` allows.
pub fn input_for(inputs: &[Socket], kind: Kind, is_free: impl Fn(usize) -> bool) -> Option<usize> {
    let fitting = || (0..inputs.len()).filter(|&at| is_free(at) && inputs[at].accepts.admits(kind));
    // Every modifier has a mask, so that alone does not make a node a good fit for a height.
    let suits = |&at: &usize| {
        inputs[at].accepts.usual() == kind || inputs[at].required || kind == Kind::Mask
    };
    fitting().find(suits).or(fitting().find(|&at| at == 0))
}

/// The output that best feeds an input.
pub fn output_for(kinds: &[Kind], accepts: Accepts) -> Option<usize> {
    let exact = kinds.iter().position(|&kind| kind == accepts.usual());
    exact.or(kinds.iter().position(|&kind| accepts.admits(kind)))
}

/// Every output of some nodes and of all that feeds them, nearest first.
fn outputs_upstream(graph: &Graph, nodes: impl Iterator<Item = NodeIndex>) -> Vec<Port> {
    let mut seen = vec![false; graph.order().len()];
    let mut queue: VecDeque<NodeIndex> = nodes.collect();
    let mut ports = Vec::new();
    while let Some(node) = queue.pop_front() {
        if !std::mem::replace(&mut seen[node.index()], true) {
            ports.extend((0..graph[node].kinds.len()).map(|output| Port { node, output }));
            queue.extend(graph[node].wires.iter().flatten().map(|wire| wire.node));
        }
    }
    ports
}

/// What says where plants grow on the land of some outputs, though on another branch.
fn plants_beside(graph: &Graph, outputs: &[Port]) -> Vec<Port> {
    let mut found = Vec::new();
    for &land in outputs {
        for (node, _) in graph.readers(land) {
            let ports = (0..graph[node].kinds.len()).map(|output| Port { node, output });
            found.extend(ports.filter(|&port| {
                graph.output_label(port) == "plants" && graph.kind(port) == Some(Kind::Mask)
            }));
        }
    }
    found
}

/// Whether an output is what an input that need not be wired is for.
fn is_meant_for(graph: &Graph, port: Port, input: &Socket) -> bool {
    let name = graph.output_label(port);
    let is_named = input.name == name || ALSO_TAKES.contains(&(&input.name, name));
    let supplier = graph.through_bypass(port);
    // A mask would confine the node, and most water needs no wire.
    let is_travelling = supplier.is_some_and(|port| graph.water_contents(port).is_some());
    is_named && name != "mask" && !is_travelling && graph.kind(port) == Some(input.accepts.usual())
}

/// What each input of a new node reads. `chosen` are the outputs that the user has pointed at.
fn feeds(
    graph: &Graph,
    node: NodeIndex,
    chosen: &[Port],
    is_wired_by_hand: bool,
) -> Vec<Option<Port>> {
    let vertex = &graph[node];
    let inputs = &vertex.inputs;
    let mut feeds: Vec<Option<Port>> = vec![None; inputs.len()];
    let takes_land = |input: &Socket| input.accepts == Accepts::HEIGHT && input.name != "water";
    // A source's optional inputs are no place for the selected node.
    if !is_wired_by_hand
        && !inputs
            .iter()
            .any(|input| input.required || takes_land(input))
    {
        return feeds;
    }

    for &port in chosen {
        let Some(kind) = graph.kind(port) else {
            continue;
        };
        let by_name = (0..inputs.len())
            .find(|&at| feeds[at].is_none() && is_meant_for(graph, port, &inputs[at]));
        // Light is a mask, but nobody means it to confine a node.
        let is_light = graph.output_label(port) == "light";
        let is_likely =
            |at: usize| inputs[at].name != "water" && (!is_light || inputs[at].required);
        let is_open = |at: usize| feeds[at].is_none() && (is_wired_by_hand || is_likely(at));
        if let Some(at) = by_name.or(input_for(inputs, kind, is_open)) {
            feeds[at] = Some(port);
        }
    }

    let mut upstream = outputs_upstream(graph, chosen.iter().rev().map(|port| port.node));
    upstream.extend(plants_beside(graph, &upstream));
    for (at, input) in inputs.iter().enumerate() {
        let is_main = at == 0 && takes_land(input);
        let is_needed = is_main || (input.required && vertex.part() != Part::Group);
        let fits = |port: &&Port| match is_needed {
            true => {
                graph.kind(**port) == Some(input.accepts.usual())
                    && (port.output == 0 || input.accepts.usual() != Kind::Height)
            }
            false => is_meant_for(graph, **port, input),
        };
        let unused = upstream
            .iter()
            .filter(|port| !feeds.contains(&Some(**port)))
            .find(fits);
        feeds[at] = feeds[at].or(unused.copied());
    }
    feeds
}

/// Gives a terrain the last of each part that is made from its height, even on another branch.
fn gather_parts(graph: &Graph, vertex: &Vertex, feeds: &mut [Option<Port>]) {
    let Role::Terrain(terrain) = vertex.role() else {
        return;
    };
    let parts = terrain.inputs;
    let Some(height) = feeds[parts.height] else {
        return;
    };
    let land: Vec<NodeIndex> = graph.upstream(height.node).collect();
    let mut is_made_from_it = vec![false; graph.order().len()];

    for &node in graph
        .order()
        .iter()
        .filter(|&&node| graph[node].scope.is_none())
    {
        let reads_it = graph[node]
            .wires
            .iter()
            .flatten()
            .any(|wire| is_made_from_it[wire.node.index()]);
        is_made_from_it[node.index()] = reads_it || land.contains(&node);
        if !is_made_from_it[node.index()] || graph[node].entry.bypass {
            continue;
        }
        for (output, kind) in graph[node].kinds.iter().enumerate() {
            let port = Port { node, output };
            let part = match kind {
                Kind::Splat => parts.splat,
                Kind::Points => parts.plants,
                Kind::Mask if graph.output_label(port) == "light" => parts.light,
                Kind::Color if output == 0 && graph.readers(port).is_empty() => parts.color,
                _ => continue,
            };
            // What the user pointed at stays, unless this is made from it.
            if feeds[part]
                .is_none_or(|earlier| graph.upstream(node).any(|other| other == earlier.node))
            {
                feeds[part] = Some(port);
            }
        }
    }
    // A splat brings its own colour, and wired as the colour that would hide its textures.
    let is_splats = |color: &mut Port| graph[color.node].kinds.contains(&Kind::Splat);
    feeds[parts.color].take_if(is_splats);
}

impl Document {
    /// Wires a node that has just been added, and moves it to a place that is clear.
    pub fn join(&mut self, name: &str, joint: &Joint) -> Result<(), EditError> {
        let graph = Graph::new(self);
        let node = graph.member(None, name).ok_or(EditError::NoWire)?;
        match joint {
            Joint::Loose => {}
            Joint::From(source, _) => {
                let feeds = feeds(&graph, node, &[graph.port_in(None, source)?], true);
                self.feed(&graph, node, feeds)?;
            }
            Joint::Into(target, input, accepts) => {
                let output = output_for(&graph[node].kinds, *accepts).unwrap_or_default();
                self.connect(&graph.address(Port { node, output }), target, input)?;
            }
            Joint::After(sources) => {
                let chosen: Result<Vec<Port>, _> = sources
                    .iter()
                    .map(|source| graph.port_in(None, source))
                    .collect();
                let chosen = chosen?;
                let feeds = self.feed(&graph, node, feeds(&graph, node, &chosen, false))?;
                if let Some(&last) = chosen.last().filter(|_| feeds.iter().any(Option::is_some)) {
                    self.put_after(name, &graph, last, &feeds)?;
                }
            }
        }

        let graph = Graph::new(self);
        let area = layout::area_of(&graph, graph.member(None, name).expect("it is still there"));
        self.place(name, layout::free_place(self, area, Some(name)))
    }

    /// Returns what it has wired.
    fn feed(
        &mut self,
        graph: &Graph,
        node: NodeIndex,
        mut feeds: Vec<Option<Port>>,
    ) -> Result<Vec<Option<Port>>, EditError> {
        let vertex = &graph[node];
        gather_parts(graph, vertex, &mut feeds);
        for (input, feed) in vertex.inputs.iter().zip(&feeds) {
            if let Some(port) = feed {
                self.connect(&graph.address(*port), &vertex.name, &input.name)?;
            }
        }
        Ok(feeds)
    }

    /// Places a node after its feeds. If it makes the kind that it reads of `source`, it takes over
    /// all else that read that.
    fn put_after(
        &mut self,
        name: &str,
        before: &Graph,
        source: Port,
        feeds: &[Option<Port>],
    ) -> Result<(), EditError> {
        let after = Graph::new(self);
        let own = after.port_in(None, name).ok();
        let is_in_chain = feeds.contains(&Some(source))
            && own.is_some_and(|own| after.kind(own) == before.kind(source));
        let area = layout::area_of(before, source.node);

        let mut readers = Vec::new();
        let takes_over = is_in_chain && own.is_some_and(|own| after[own.node].part() != Part::Link);
        for (reader, input) in before.readers(source).into_iter().filter(|_| takes_over) {
            let reader = &before[reader];
            // One that the new node reads would make a cycle, and stays as it is.
            if self
                .connect(name, &reader.name, &reader.inputs[input].name)
                .is_ok()
            {
                readers.push(reader.name.to_string());
            }
        }

        let rights = feeds
            .iter()
            .flatten()
            .map(|feed| layout::area_of(before, feed.node).max[0]);
        let right = if is_in_chain {
            area.max[0]
        } else {
            rights.fold(area.max[0], f32::max)
        };
        let level = area.min[1] + layout::Ports::of(before, source.node).y_of(Side::Output, 0)
            - layout::TITLE_HEIGHT / 2.0;
        let corner = [right + COLUMN_GAP, level];
        if let Some(own) = own.filter(|_| takes_over) {
            // On top of its source, it is not in its own way.
            self.place(name, area.min)?;
            let wanted = layout::Area::new(corner, layout::area_of(&after, own.node).size());
            layout::make_room(self, wanted, layout::shifted(area.min, [1.0; 2]), &readers);
        }
        self.place(name, corner)
    }
}
