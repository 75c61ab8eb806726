//! Gestures that change wires.

use eframe::egui::epaint::CubicBezierShape;
use eframe::egui::{self, Color32, Stroke};
use egui_node_graph::{AnyParameterId, ConnectionRenderInfo, InputId, OutputId};

use super::Canvas;
use crate::document::WireError;
use crate::ui::search::Joint;
use crate::ui::session::Session;

impl Canvas {
    pub(super) fn plug(&mut self, session: &mut Session, output: OutputId, input: InputId) {
        let source = self.widget.address(output);
        let (target, input) = self.widget.input(input);
        session.edit(|document| document.connect(&source, &target, input.name));
        // The widget has drawn the wire already, whether or not the document took it.
        self.widget.forget();
    }

    pub(super) fn unplug(&mut self, session: &mut Session, input: InputId) {
        let (target, input) = self.widget.input(input);
        session.edit(|document| document.disconnect(&target, input.name));
        self.unplugged = true;
    }

    /// A wire let go over a node joins the first port there that fits; over nothing, it offers the
    /// nodes that fit.
    pub(super) fn drop_wire(&mut self, session: &mut Session, from: AnyParameterId) {
        let (Some(pointer), graph) = (self.pointer, session.graph().clone()) else {
            return;
        };
        let under = self
            .widget
            .node_at(pointer)
            .and_then(|name| Some((graph.index_of(&name)?, name)));
        match (from, under) {
            (AnyParameterId::Output(output), under) => {
                let source = self.widget.address(output);
                let Some((port, kind)) = graph
                    .port(&source)
                    .ok()
                    .and_then(|port| Some((port, graph.kind(port)?)))
                else {
                    return;
                };
                match under {
                    Some((node, target)) if node != port.node => {
                        let inputs = graph[node].spec().map_or(&[][..], |spec| spec.inputs);
                        let free = inputs.iter().zip(&graph[node].wires).find(|(input, wire)| {
                            wire.is_none()
                                && input.accepts.admits(kind)
                                && (input.required || input.accepts.usual() == kind)
                        });
                        let input =
                            free.map(|(input, _)| input)
                                .or(inputs.first())
                                .ok_or_else(|| WireError::NoInputs {
                                    node: target.clone(),
                                });
                        session.edit(|document| document.connect(&source, &target, input?.name));
                    }
                    None if !self.unplugged => self.open_search(session, Joint::From(source, kind)),
                    _ => {}
                }
            }
            (AnyParameterId::Input(input), under) => match (self.widget.input(input), under) {
                ((target, input), Some((_, source))) if source != target => {
                    session.edit(|document| document.connect(&source, &target, input.name));
                }
                ((target, input), None) => {
                    self.open_search(session, Joint::Into(target, input.name, input.accepts))
                }
                _ => {}
            },
        }
    }

    /// While a node with no wires is dragged over a wire it fits, lights the wire; on release, puts
    /// the node into it.
    pub(super) fn offer_wire_to_dragged_node(
        &self,
        ui: &egui::Ui,
        session: &mut Session,
        wires: &[ConnectionRenderInfo],
    ) {
        let [name] = &self.dragged.keys().collect::<Vec<_>>()[..] else {
            return;
        };
        let document = session.document();
        let graph = session.graph();
        let is_loose = graph.port(name).is_ok_and(|port| {
            graph[port.node].entry.inputs.is_empty() && graph.readers(port).is_empty()
        });
        let Some(rect) = self.widget.node_rect(name).filter(|_| is_loose) else {
            return;
        };
        let curve = |wire: &ConnectionRenderInfo| {
            CubicBezierShape::from_points_stroke(
                wire.points,
                false,
                Color32::TRANSPARENT,
                Stroke::new(6.0 * self.zoom, Color32::WHITE),
            )
        };
        let nearness = |wire: &ConnectionRenderInfo| {
            let points = (0..=32_u8)
                .map(|step| curve(wire).sample(f32::from(step) / 32.0))
                .filter(|&point| rect.contains(point));
            points
                .map(|point| point.distance(self.pointer.unwrap_or(rect.center())))
                .reduce(f32::min)
        };
        let mut crossing: Vec<(f32, &ConnectionRenderInfo)> = wires
            .iter()
            .filter_map(|wire| Some((nearness(wire)?, wire)))
            .collect();
        crossing.sort_by(|a, b| a.0.total_cmp(&b.0));
        let fitting = crossing
            .into_iter()
            .map(|(_, wire)| (wire, self.widget.input(wire.input)));
        let Some((wire, (target, input))) = fitting.into_iter().find(|(_, (target, input))| {
            document
                .clone()
                .insert_into_wire(name, target, input.name)
                .is_ok()
        }) else {
            return;
        };
        if ui.input(|input| input.pointer.any_down()) {
            ui.painter().add(curve(wire));
        } else {
            session.edit(|document| document.insert_into_wire(name, &target, input.name));
        }
    }
}
