//! One frame of the canvas.

use std::collections::HashMap;

use eframe::egui::{self, Key, PointerButton, Vec2, vec2};
use egui_node_graph::NodeResponse;

use super::{Canvas, frames, widget};
use crate::ui::commands::Command;
use crate::ui::preview::Preview;
use crate::ui::search::Joint;
use crate::ui::session::Session;
use crate::ui::{menu, theme};

impl Canvas {
    fn pan_and_zoom(&mut self, ui: &egui::Ui) {
        let Some(pointer) = self.pointer else { return };
        let (zoom, drag) = ui.input_mut(|input| {
            // Taken, so that the widget does not zoom as well.
            let scroll = std::mem::take(&mut input.smooth_scroll_delta);
            let pans = input.pointer.secondary_down()
                || input.pointer.middle_down()
                || input.key_down(Key::Space);
            let started_here = input
                .pointer
                .press_origin()
                .is_none_or(|origin| self.rect.contains(origin));
            (
                input.zoom_delta() * (0.002 * scroll.y).exp(),
                vec2(scroll.x, 0.0)
                    + if pans && started_here {
                        input.pointer.delta()
                    } else {
                        Vec2::ZERO
                    },
            )
        });
        let anchor = Vec2::from(self.lens().to_canvas(pointer));
        let zoomed = (self.zoom * zoom).clamp(widget::ZOOM.0, widget::ZOOM.1);
        self.pan += drag + anchor * (self.zoom - zoomed);
        self.zoom = zoomed;
    }

    fn paint_backdrop(&self, ui: &egui::Ui, is_empty: bool) {
        let painter = ui.painter();
        let step = if self.zoom < 0.4 { 200.0 } else { 100.0 } * self.zoom;
        painter.rect_filled(self.rect, 0.0, theme::CANVAS);
        let stroke = egui::Stroke::new(1.0_f32, theme::PANEL.gamma_multiply(0.7));
        let along = |pan: f32, range: egui::Rangef| {
            std::iter::successors(Some(range.min + pan.rem_euclid(step)), move |at| {
                Some(at + step).filter(|&at| at < range.max)
            })
        };
        painter.extend(
            along(self.pan.x, self.rect.x_range())
                .map(|x| egui::Shape::vline(x, self.rect.y_range(), stroke)),
        );
        painter.extend(
            along(self.pan.y, self.rect.y_range())
                .map(|y| egui::Shape::hline(self.rect.x_range(), y, stroke)),
        );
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

    pub fn show(
        &mut self,
        ui: &mut egui::Ui,
        session: &mut Session,
        preview: &Preview,
        asked: &mut Vec<Command>,
    ) {
        self.rect = ui.max_rect();
        ui.set_clip_rect(self.rect);
        self.pointer = ui
            .ctx()
            .pointer_hover_pos()
            .filter(|_| ui.rect_contains_pointer(self.rect));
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
                NodeResponse::SelectNode(node) => {
                    self.click_node(ui, session, self.widget.name(node))
                }
                NodeResponse::MoveNode { node, drag_delta }
                    if ui.input(|input| input.pointer.primary_down()) =>
                {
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
            if let Some(port) = in_hand.filter(|_| !connected) {
                self.drop_wire(session, port);
            }
            (self.unplugged, self.dragged) = (false, HashMap::new());
        }
        self.react_to_clicks(ui, session, on_frame);
        self.show_popups(ui, session, asked);
    }

    fn react_to_clicks(&mut self, ui: &egui::Ui, session: &mut Session, on_frame: bool) {
        let Some(pointer) = self.pointer.filter(|_| self.search.is_none()) else {
            return;
        };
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
        if self
            .search
            .take_if(|search| !search.show(ui.ctx(), session))
            .is_some()
        {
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
            self.menu_at.take_if(|_| {
                ui.input(|input| input.pointer.primary_clicked() || input.key_pressed(Key::Escape))
            });
        }
    }
}
