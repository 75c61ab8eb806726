//! Between the canvas and the screen.

use std::sync::Arc;

use eframe::egui::{Pos2, Rect, Vec2, pos2, vec2};

use crate::document::Graph;
use crate::document::layout::{NODE_WIDTH, node_height};

/// Where the canvas is looking.
#[derive(Clone, Copy)]
pub struct Lens {
    /// The screen position of the canvas's origin.
    pub origin: Pos2,
    pub zoom: f32,
}

impl Lens {
    pub fn to_screen(self, place: [f32; 2]) -> Pos2 {
        self.origin + Vec2::from(place) * self.zoom
    }

    pub fn to_canvas(self, screen: Pos2) -> [f32; 2] {
        ((screen - self.origin) / self.zoom).into()
    }
}

/// Each node's box, in canvas units.
pub fn node_boxes(graph: &Graph) -> impl Iterator<Item = (&Arc<str>, Rect)> {
    graph.vertices().map(|(_, vertex)| {
        (
            &vertex.name,
            Rect::from_min_size(
                vertex.entry.position.unwrap_or_default().into(),
                vec2(NODE_WIDTH, node_height(vertex)),
            ),
        )
    })
}

pub fn rect_of(position: [f32; 2], size: [f32; 2]) -> Rect {
    Rect::from_min_size(pos2(position[0], position[1]), size.into())
}
