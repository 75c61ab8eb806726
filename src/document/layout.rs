//! Automatic layout: columns from sources to outputs, each node beside what it is wired to.

use super::{Document, Graph, NodeIndex, Vertex};

/// The width of a node on the canvas.
pub const NODE_WIDTH: f32 = 200.0;
pub const COLUMN_PITCH: f32 = NODE_WIDTH + 70.0;
/// Of one port.
pub const ROW_HEIGHT: f32 = 23.0;
pub const THUMBNAIL_HEIGHT: f32 = 92.0;
const ROW_GAP: f32 = 24.0;

/// About how tall the canvas draws a node.
pub fn node_height(vertex: &Vertex) -> f32 {
    48.0 + THUMBNAIL_HEIGHT + ROW_HEIGHT * (shown_inputs(vertex).len() + vertex.kinds.len()) as f32
}

/// The inputs worth a place on the canvas: all but the masks of layers that a splat does not have.
pub fn shown_inputs(vertex: &Vertex) -> Vec<usize> {
    let layers = vertex.node::<crate::nodes::surface::splat::Splat>().map_or(usize::MAX, |splat| splat.layers.0.len());
    (0..vertex.wires.len()).filter(|&input| input <= layers || vertex.wires[input].is_some()).collect()
}

fn positions(graph: &Graph) -> Vec<[f32; 2]> {
    let count = graph.order().len();
    let feeds = |node: NodeIndex| graph[node].wires.iter().flatten().map(|wire| wire.node.index());
    let mut columns = vec![0; count];
    for &node in graph.order() {
        columns[node.index()] = feeds(node).map(|feed| columns[feed] + 1).max().unwrap_or(0);
    }
    // Then pull each node as far right as its readers allow, so that side branches stay short.
    let mut room: Vec<Option<usize>> = vec![None; count];
    for &node in graph.order().iter().rev() {
        let column = room[node.index()].unwrap_or(columns[node.index()]);
        columns[node.index()] = column;
        feeds(node).for_each(|feed| room[feed] = Some(room[feed].unwrap_or(usize::MAX).min(column.saturating_sub(1))));
    }
    let mut by_column: Vec<NodeIndex> = graph.vertices().map(|(node, _)| node).collect();
    by_column.sort_by_key(|node| columns[node.index()]);
    let mut places = vec![[0.0_f32; 2]; count];
    for column in by_column.chunk_by(|a, b| columns[a.index()] == columns[b.index()]) {
        let wish = |node: NodeIndex| feeds(node).next().map_or(f32::MAX, |feed| places[feed][1]);
        let mut wishes: Vec<(f32, NodeIndex)> = column.iter().map(|&node| (wish(node), node)).collect();
        wishes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut free = 0.0_f32;
        for (wish, node) in wishes {
            let top = if wish == f32::MAX { free } else { wish.max(free) };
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
        document.place(&vertex.name, position).expect("the graph's nodes are the document's");
    }
}

/// Lays out the nodes that have no position, below those that have.
pub fn place_missing(document: &mut Document) {
    let graph = Graph::new(document);
    let bottom = |vertex: &Vertex| Some(vertex.entry.position?[1] + node_height(vertex) + ROW_GAP);
    let top = graph.vertices().filter_map(|(_, vertex)| bottom(vertex)).reduce(f32::max).unwrap_or(0.0);
    for ((_, vertex), [x, y]) in graph.vertices().zip(positions(&graph)) {
        if vertex.entry.position.is_none() {
            document.place(&vertex.name, [x, y + top]).expect("the graph's nodes are the document's");
        }
    }
}

/// Moves all that stands right of `x` one column further right.
pub fn make_room(document: &mut Document, x: f32) {
    let moved: Vec<(String, [f32; 2])> = document
        .nodes()
        .filter_map(|(name, entry)| Some((name.to_owned(), entry.position.filter(|place| place[0] > x)?)))
        .collect();
    for (name, [left, top]) in moved {
        document.place(&name, [left + COLUMN_PITCH, top]).expect("the node was just listed");
    }
    for frame in &mut document.frames {
        if frame.position[0] > x {
            frame.position[0] += COLUMN_PITCH;
        } else if frame.position[0] + frame.size[0] > x {
            frame.size[0] += COLUMN_PITCH;
        }
    }
}
