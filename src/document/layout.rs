//! Automatic layout: columns from sources to outputs, each node beside what it is wired to.

use super::{Document, Graph, NodeIndex, Vertex};
use crate::node::Role;

/// The width of a node on the canvas.
pub const NODE_WIDTH: f32 = 200.0;
pub const COLUMN_PITCH: f32 = NODE_WIDTH + 70.0;
/// Of one port.
pub const ROW_HEIGHT: f32 = 23.0;
pub const THUMBNAIL_HEIGHT: f32 = 92.0;
const TITLE_HEIGHT: f32 = 48.0;
const ROW_GAP: f32 = 24.0;

/// About how tall the canvas draws a node.
pub fn node_height(vertex: &Vertex) -> f32 {
    let ports = shown_inputs(vertex).len() + vertex.kinds.len();
    TITLE_HEIGHT + THUMBNAIL_HEIGHT + ROW_HEIGHT * ports as f32
}

/// The inputs worth a place on the canvas: all but the masks of layers that a splat does not have.
pub fn shown_inputs(vertex: &Vertex) -> Vec<usize> {
    let spare = match vertex.role() {
        Role::Splat(splat) => splat
            .mask_inputs
            .get(splat.layers.len()..)
            .unwrap_or_default(),
        _ => &[],
    };
    let is_shown = |input: &usize| !spare.contains(input) || vertex.wires[*input].is_some();
    (0..vertex.wires.len()).filter(is_shown).collect()
}

/// The index of each node that is wired to `node`.
fn feeds(graph: &Graph, node: NodeIndex) -> impl Iterator<Item = usize> {
    graph[node]
        .wires
        .iter()
        .flatten()
        .map(|wire| wire.node.index())
}

/// Each node's column, by its index.
fn columns(graph: &Graph) -> Vec<usize> {
    let mut columns = vec![0; graph.order().len()];
    for &node in graph.order() {
        let after_feeds = feeds(graph, node).map(|feed| columns[feed] + 1).max();
        columns[node.index()] = after_feeds.unwrap_or(0);
    }

    // Then pull each node as far right as its readers allow, so that side branches stay short.
    let mut limits: Vec<Option<usize>> = vec![None; columns.len()];
    for &node in graph.order().iter().rev() {
        let column = limits[node.index()].unwrap_or(columns[node.index()]);
        columns[node.index()] = column;
        for feed in feeds(graph, node) {
            let limit = limits[feed].unwrap_or(usize::MAX);
            limits[feed] = Some(limit.min(column.saturating_sub(1)));
        }
    }
    columns
}

fn positions(graph: &Graph) -> Vec<[f32; 2]> {
    let columns = columns(graph);
    let mut by_column: Vec<NodeIndex> = graph.vertices().map(|(node, _)| node).collect();
    by_column.sort_by_key(|node| columns[node.index()]);

    let mut places = vec![[0.0_f32; 2]; columns.len()];
    for column in by_column.chunk_by(|a, b| columns[a.index()] == columns[b.index()]) {
        // A node stands level with its first feed if there is room. Sources go below the rest.
        let mut wanted: Vec<(Option<f32>, NodeIndex)> = Vec::new();
        for &node in column {
            wanted.push((feeds(graph, node).next().map(|feed| places[feed][1]), node));
        }
        wanted.sort_by(|a, b| a.0.unwrap_or(f32::MAX).total_cmp(&b.0.unwrap_or(f32::MAX)));

        let mut free = 0.0_f32;
        for (level, node) in wanted {
            let top = level.map_or(free, |level| level.max(free));
            places[node.index()] = [columns[node.index()] as f32 * COLUMN_PITCH, top];
            free = top + node_height(&graph[node]) + ROW_GAP;
        }
    }
    places
}

/// Lays out every node.
pub fn arrange(document: &mut Document) {
    let graph = Graph::new(document);
    for ((_, vertex), position) in graph.vertices().zip(positions(&graph)) {
        document
            .place(&vertex.name, position)
            .expect("the graph's nodes are the document's");
    }
}

/// Lays out the nodes that have no position, below those that have.
pub fn place_missing(document: &mut Document) {
    let graph = Graph::new(document);
    let bottom = |vertex: &Vertex| Some(vertex.entry.position?[1] + node_height(vertex) + ROW_GAP);
    let top = graph
        .vertices()
        .filter_map(|(_, vertex)| bottom(vertex))
        .reduce(f32::max)
        .unwrap_or(0.0);
    for ((_, vertex), [x, y]) in graph.vertices().zip(positions(&graph)) {
        if vertex.entry.position.is_none() {
            document
                .place(&vertex.name, [x, y + top])
                .expect("the graph's nodes are the document's");
        }
    }
}

/// Moves all that stands right of `x` one column further right.
pub fn make_room(document: &mut Document, x: f32) {
    for entry in document.nodes.values_mut() {
        if let Some([left, top]) = entry.position.filter(|place| place[0] > x) {
            std::sync::Arc::make_mut(entry).position = Some([left + COLUMN_PITCH, top]);
        }
    }

    for frame in &mut document.frames {
        if frame.position[0] > x {
            frame.position[0] += COLUMN_PITCH;
        } else if frame.position[0] + frame.size[0] > x {
            frame.size[0] += COLUMN_PITCH;
        }
    }
}
