//! What the canvas remembers between frames, and where it is looking.

use std::collections::HashMap;

use eframe::egui::{Pos2, Rect, Vec2, vec2};

use super::frames;
use super::geometry::{Lens, node_boxes};
use super::widget::{self, Widget};
use crate::document::layout::NODE_WIDTH;
use crate::document::{Document, Graph, Port};
use crate::ui::search::{Joint, Search};
use crate::ui::session::Session;

pub struct Canvas {
    pub(super) widget: Widget,
    /// From the panel's corner to the canvas's origin.
    pub(super) pan: Vec2,
    pub(super) zoom: f32,
    pub(super) rect: Rect,
    pub(super) needs_fit: bool,
    pub(super) search: Option<Search>,
    /// Where each node that is being dragged would be, were positions not rounded.
    pub(super) dragged: HashMap<String, Vec2>,
    /// Whether the wire in hand was pulled off an input.
    pub(super) unplugged: bool,
    pub(super) menu_at: Option<Pos2>,
    pub(super) pointer: Option<Pos2>,
}

impl Default for Canvas {
    fn default() -> Self {
        let widget = Widget::default();
        let dragged = HashMap::new();
        Self {
            widget,
            pan: Vec2::ZERO,
            zoom: 0.6,
            rect: Rect::ZERO,
            needs_fit: true,
            search: None,
            dragged,
            unplugged: false,
            menu_at: None,
            pointer: None,
        }
    }
}

impl Canvas {
    pub(super) fn lens(&self) -> Lens {
        Lens {
            origin: self.rect.min + self.pan,
            zoom: self.zoom,
        }
    }

    /// Where a node is on the screen.
    #[cfg(feature = "internals")]
    pub fn node_rect(&self, name: &str) -> Option<Rect> {
        self.widget.node_rect(name)
    }

    /// Where a port is on the screen.
    #[cfg(feature = "internals")]
    pub fn port_position(&self, name: &str, port: &str, is_output: bool) -> Option<Pos2> {
        self.widget.port_position(name, port, is_output)
    }

    pub(super) fn fit(&mut self, document: &Document, graph: &Graph) {
        let frames = document.frames.iter().map(frames::bounds);
        let bounds = node_boxes(graph)
            .map(|(_, rect)| rect)
            .chain(frames)
            .reduce(Rect::union)
            .unwrap_or(Rect::from_center_size(Pos2::ZERO, Vec2::splat(400.0)));
        self.zoom = ((self.rect.size() - Vec2::splat(24.0)) / bounds.size())
            .min_elem()
            .clamp(widget::ZOOM.0, 0.75);
        self.pan = self.rect.size() / 2.0 - bounds.center().to_vec2() * self.zoom;
    }

    /// Somewhere in view for a new node: under the pointer, or else near the middle and clear of
    /// the others.
    pub fn free_place(&self, session: &Session) -> [f32; 2] {
        if let Some(pointer) = self.pointer {
            return self.lens().to_canvas(pointer);
        }
        let size = vec2(NODE_WIDTH + 20.0, 240.0);
        let middle = Pos2::from(self.lens().to_canvas(self.rect.center())) - size / 2.0;
        let steps = (0..40).flat_map(|ring| {
            [
                vec2(0.0, 1.0),
                vec2(-1.0, 0.0),
                vec2(1.0, 0.0),
                vec2(0.0, -1.0),
            ]
            .map(|way| way * 60.0 * ring as f32)
        });
        let is_free = |place: &Pos2| {
            node_boxes(session.graph())
                .all(|(_, rect)| !rect.intersects(Rect::from_min_size(*place, size)))
        };
        steps
            .map(|step| middle + step)
            .find(is_free)
            .unwrap_or(middle)
            .into()
    }

    pub fn is_searching(&self) -> bool {
        self.search.is_some()
    }

    pub(super) fn open_search(&mut self, session: &Session, joint: Joint) {
        let screen = self
            .pointer
            .unwrap_or(self.rect.center_top() - vec2(190.0, 120.0));
        self.search = Some(Search::new(joint, self.free_place(session), screen));
    }

    pub(super) fn search_after_selection(&mut self, session: &Session) {
        let graph = session.graph();
        let port = session
            .selection
            .last()
            .and_then(|name| graph.index_of(name))
            .map(|node| Port {
                node,
                output: session.output,
            });
        self.open_search(
            session,
            port.filter(|&port| graph.kind(port).is_some())
                .map_or(Joint::Loose, |port| Joint::After(graph.address(port))),
        );
    }

    /// Pans until the selected node is in view.
    pub fn reveal(&mut self, session: &Session) {
        let Some((_, bounds)) = node_boxes(session.graph()).find(|(name, _)| {
            session
                .selection
                .last()
                .is_some_and(|last| **last == ***name)
        }) else {
            return;
        };
        let node = Rect::from_min_size(
            self.lens().to_screen(bounds.min.into()),
            bounds.size() * self.zoom,
        );
        let room = self.rect.shrink(10.0);
        self.pan += (room.max - node.max)
            .min(Vec2::ZERO)
            .max(room.min - node.min);
    }
}
