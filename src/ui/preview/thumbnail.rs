//! The small picture of a node.

use crate::document::{Graph, NodeIndex, Port};
use crate::eval::{Land, LandPorts};
use crate::ops::color::to_linear;
use crate::ui::background::Pixels;

/// Points are too small to see, so a node that places them shows its second output, their density.
pub fn ports(graph: &Graph, node: NodeIndex) -> LandPorts {
    let ports = LandPorts::of(graph, Port { node, output: 0 });
    let ports = match ports.plants {
        Some(points)
            if ports.splat.is_none()
                && graph[points.node].kinds.len() > 1
                && !graph[node].kinds.is_empty() =>
        {
            LandPorts::of(
                graph,
                Port {
                    output: 1,
                    ..points
                },
            )
        }
        _ => ports,
    };
    ports.without_plants()
}

pub fn pixels(land: &Land) -> Pixels {
    Pixels::of(&match &land.mask {
        Some(mask) => std::array::repeat(mask.map(to_linear)),
        None => land.picture(),
    })
}
