//! The node canvas: a view of the document, which turns each gesture into an edit.

mod frames;
mod selection;
mod widget;
mod wiring;

use std::collections::HashMap;
use std::sync::Arc;

use eframe::egui::{self, Key, PointerButton, Pos2, Rect, Vec2, pos2, vec2};
use egui_node_graph::NodeResponse;

use super::commands::Command;
use super::preview::Preview;
use super::search::{Joint, Search};
use super::session::Session;
use super::{menu, theme};
use crate::document::layout::{NODE_WIDTH, node_height};
use crate::document::{Document, Graph, Port};
use widget::Widget;

/// Where the canvas is looking.
#[derive(Clone, Copy)]
struct Lens {
    /// The screen position of the canvas's origin.
    origin: Pos2,
    zoom: f32,
}

impl Lens {
    fn to_screen(self, place: [f32; 2]) -> Pos2 {
        self.origin + Vec2::from(place) * self.zoom
    }

    fn to_canvas(self, screen: Pos2) -> [f32; 2] {
        ((screen - self.origin) / self.zoom).into()
    }
}

pub struct Canvas {
    widget: Widget,
    /// From the panel's corner to the canvas's origin.
    pan: Vec2,
    zoom: f32,
    rect: Rect,
    needs_fit: bool,
    search: Option<Search>,
    /// Where each node that is being dragged would be, were positions not rounded.
    dragged: HashMap<String, Vec2>,
    /// Whether the wire in hand was pulled off an input.
    unplugged: bool,
    menu_at: Option<Pos2>,
    pointer: Option<Pos2>,
}

impl Default for Canvas {
    fn default() -> Self {
        let (widget, dragged) = (Widget::default(), HashMap::new());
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

/// Each node's box, in canvas units.
fn node_boxes(graph: &Graph) -> impl Iterator<Item = (&Arc<str>, Rect)> {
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

impl Canvas {
    fn lens(&self) -> Lens {
        Lens { origin: self.rect.min + self.pan, zoom: self.zoom }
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

    fn fit(&mut self, document: &Document, graph: &Graph) {
        let frames = document.frames.iter().map(frames::bounds);
        let bounds = node_boxes(graph)
            .map(|(_, rect)| rect)
            .chain(frames)
            .reduce(Rect::union)
            .unwrap_or(Rect::from_center_size(Pos2::ZERO, Vec2::splat(400.0)));
        self.zoom = ((self.rect.size() - Vec2::splat(24.0)) / bounds.size()).min_elem().clamp(widget::ZOOM.0, 0.75);
        self.pan = self.rect.size() / 2.0 - bounds.center().to_vec2() * self.zoom;
    }

    /// Somewhere in view for a new node: under the pointer, or else near the middle and clear of the others.
    pub fn free_place(&self, session: &Session) -> [f32; 2] {
        if let Some(pointer) = self.pointer {
            return self.lens().to_canvas(pointer);
        }
        let size = vec2(NODE_WIDTH + 20.0, 240.0);
        let middle = Pos2::from(self.lens().to_canvas(self.rect.center())) - size / 2.0;
        let steps = (0..40).flat_map(|ring| {
            [vec2(0.0, 1.0), vec2(-1.0, 0.0), vec2(1.0, 0.0), vec2(0.0, -1.0)].map(|way| way * 60.0 * ring as f32)
        });
        let is_free = |place: &Pos2| {
            node_boxes(session.graph()).all(|(_, rect)| !rect.intersects(Rect::from_min_size(*place, size)))
        };
        steps.map(|step| middle + step).find(is_free).unwrap_or(middle).into()
    }

    pub fn is_searching(&self) -> bool {
        self.search.is_some()
    }

    fn open_search(&mut self, session: &Session, joint: Joint) {
        let screen = self.pointer.unwrap_or(self.rect.center_top() - vec2(190.0, 120.0));
        self.search = Some(Search::new(joint, self.free_place(session), screen));
    }

    fn search_after_selection(&mut self, session: &Session) {
        let graph = session.graph();
        let port = session
            .selection
            .last()
            .and_then(|name| graph.index_of(name))
            .map(|node| Port { node, output: session.output });
        self.open_search(
            session,
            port.filter(|&port| graph.kind(port).is_some())
                .map_or(Joint::Loose, |port| Joint::After(graph.address(port))),
        );
    }

    /// Pans until the selected node is in view.
    pub fn reveal(&mut self, session: &Session) {
        let Some((_, bounds)) = node_boxes(session.graph())
            .find(|(name, _)| session.selection.last().is_some_and(|last| **last == ***name))
        else {
            return;
        };
        let (node, room) = (
            Rect::from_min_size(self.lens().to_screen(bounds.min.into()), bounds.size() * self.zoom),
            self.rect.shrink(10.0),
        );
        self.pan += (room.max - node.max).min(Vec2::ZERO).max(room.min - node.min);
    }

    fn pan_and_zoom(&mut self, ui: &egui::Ui) {
        let Some(pointer) = self.pointer else { return };
        let (zoom, drag) = ui.input_mut(|input| {
            // Taken, so that the widget does not zoom as well.
            let scroll = std::mem::take(&mut input.smooth_scroll_delta);
            let pans = input.pointer.secondary_down() || input.pointer.middle_down() || input.key_down(Key::Space);
            let started_here = input.pointer.press_origin().is_none_or(|origin| self.rect.contains(origin));
            (
                input.zoom_delta() * (0.002 * scroll.y).exp(),
                vec2(scroll.x, 0.0) + if pans && started_here { input.pointer.delta() } else { Vec2::ZERO },
            )
        });
        let anchor = Vec2::from(self.lens().to_canvas(pointer));
        let zoomed = (self.zoom * zoom).clamp(widget::ZOOM.0, widget::ZOOM.1);
        self.pan += drag + anchor * (self.zoom - zoomed);
        self.zoom = zoomed;
    }

    fn paint_backdrop(&self, ui: &egui::Ui, is_empty: bool) {
        let (painter, step) = (ui.painter(), if self.zoom < 0.4 { 200.0 } else { 100.0 } * self.zoom);
        painter.rect_filled(self.rect, 0.0, theme::CANVAS);
        let stroke = egui::Stroke::new(1.0_f32, theme::PANEL.gamma_multiply(0.7));
        let along = |pan: f32, range: egui::Rangef| {
            std::iter::successors(Some(range.min + pan.rem_euclid(step)), move |at| {
                Some(at + step).filter(|&at| at < range.max)
            })
        };
        painter
            .extend(along(self.pan.x, self.rect.x_range()).map(|x| egui::Shape::vline(x, self.rect.y_range(), stroke)));
        painter
            .extend(along(self.pan.y, self.rect.y_range()).map(|y| egui::Shape::hline(self.rect.x_range(), y, stroke)));
        if is_empty {
            painter.text(
                self.rect.center(),
                egui::Align2::CENTER_CENTER,
                "Double-click here to add a node. Try \"mountain\".",
                egui::FontId::proportional(15.0),
                theme::FAINT,
            );
        }
    }

    pub fn show(&mut self, ui: &mut egui::Ui, session: &mut Session, preview: &Preview, asked: &mut Vec<Command>) {
        self.rect = ui.max_rect();
        ui.set_clip_rect(self.rect);
        self.pointer = ui.ctx().pointer_hover_pos().filter(|_| ui.rect_contains_pointer(self.rect));
        if std::mem::take(&mut self.needs_fit) {
            self.fit(session.document(), session.graph());
        }
        self.pan_and_zoom(ui);
        self.paint_backdrop(ui, session.graph().order().is_empty());
        frames::paint(ui, session, self.lens());
        let in_hand = self.widget.wire_in_hand();
        let drawn = self.widget.show(ui, session, preview, self.pan, self.zoom);
        let on_frame = frames::interact(ui, session, self.lens());
        if let Some(boxed) = self.widget.boxed_nodes() {
            session.select(boxed);
        }
        let mut connected = false;
        for response in &drawn.node_responses {
            match *response {
                NodeResponse::SelectNode(node) => self.click_node(ui, session, self.widget.name(node)),
                NodeResponse::MoveNode { node, drag_delta } if ui.input(|input| input.pointer.primary_down()) => {
                    self.drag_node(session, self.widget.name(node), drag_delta)
                }
                NodeResponse::DisconnectEvent { input, .. } => self.unplug(session, input),
                NodeResponse::ConnectEventEnded { output, input } => {
                    connected = true;
                    self.plug(session, output, input);
                }
                _ => {}
            }
        }
        self.offer_wire_to_dragged_node(ui, session, &drawn.connections);
        if !ui.input(|input| input.pointer.any_down()) {
            in_hand.filter(|_| !connected).into_iter().for_each(|port| self.drop_wire(session, port));
            (self.unplugged, self.dragged) = (false, HashMap::new());
        }
        self.react_to_clicks(ui, session, on_frame);
        self.show_popups(ui, session, asked);
    }

    fn react_to_clicks(&mut self, ui: &egui::Ui, session: &mut Session, on_frame: bool) {
        let Some(pointer) = self.pointer.filter(|_| self.search.is_none()) else { return };
        let (clicked, doubled, asked_menu) = ui.input(|input| {
            (
                input.pointer.primary_clicked(),
                input.pointer.button_double_clicked(PointerButton::Primary),
                input.pointer.secondary_clicked(),
            )
        });
        match self.widget.node_at(pointer) {
            Some(name) if asked_menu => {
                if !session.selection.contains(&name) {
                    session.select(vec![name]);
                }
                self.menu_at = Some(pointer);
            }
            None if asked_menu || (doubled && !on_frame) => self.open_search(session, Joint::Loose),
            None if clicked && !on_frame => session.select(Vec::new()),
            _ if !ui.ctx().text_edit_focused()
                && ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, Key::Tab)) =>
            {
                self.search_after_selection(session)
            }
            _ => {}
        }
    }

    fn show_popups(&mut self, ui: &egui::Ui, session: &mut Session, asked: &mut Vec<Command>) {
        if self.search.take_if(|search| !search.show(ui.ctx(), session)).is_some() {
            self.reveal(session);
        }
        if let Some(at) = self.menu_at {
            let area = egui::Area::new("node menu".into())
                .order(egui::Order::Foreground)
                .fixed_pos(at + vec2(2.0, 2.0))
                .constrain(true)
                .default_width(190.0);
            area.show(ui.ctx(), |ui| {
                egui::Frame::menu(ui.style()).show(ui, |ui| {
                    egui::containers::menu::menu_style(ui.style_mut());
                    ui.with_layout(egui::Layout::top_down_justified(egui::Align::Min), |ui| {
                        Command::Pin.item(ui, true, asked);
                        menu::selection_items(ui, session, asked);
                    });
                });
            });
            self.menu_at
                .take_if(|_| ui.input(|input| input.pointer.primary_clicked() || input.key_pressed(Key::Escape)));
        }
    }
}

fn rect_of(position: [f32; 2], size: [f32; 2]) -> Rect {
    Rect::from_min_size(pos2(position[0], position[1]), size.into())
}
