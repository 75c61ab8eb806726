//! The adapter to `egui_node_graph`. The widget's graph is only ever a copy of the document's.

use std::collections::HashMap;
use std::sync::Arc;

use eframe::egui::{self, FontId, Pos2, Rect, Shape, Vec2, vec2};
use eframe::egui::{epaint::ColorMode, layers::ShapeIdx};
use egui_node_graph as nodes;
use egui_node_graph::{AnyParameterId, InputId, NodeId, OutputId};

use super::face::Face;
use super::widget_parts::{Body, Copy, Never, NoTemplates, Shared, Slot, Socket};
use crate::document::layout::shown_inputs;
use crate::document::{Graph, NodeIndex, Port, Vertex};
use crate::node::{InputSpec, Role};
use crate::ui::preview::Preview;
use crate::ui::session::Session;

/// The least and the most that the widget allows.
pub const ZOOM: (f32, f32) = (0.2, 2.0);
#[derive(Default)]
pub struct Widget {
    state: nodes::GraphEditorState<Body, Socket, Slot, Never, Shared>,
    shared: Shared,
    /// What the widget's graph is a copy of.
    source: Option<Arc<Graph>>,
    is_stale: bool,
    ids: Vec<NodeId>,
    inputs: HashMap<InputId, (NodeIndex, &'static InputSpec)>,
    outputs: HashMap<OutputId, Port>,
}

/// The mask of a splat's layer goes by the layer's name.
fn input_label(vertex: &Vertex, index: usize, input: &InputSpec) -> String {
    const MOST_LETTERS: usize = 11;

    if let Role::Splat(splat) = vertex.role()
        && let Some((layer, _)) = splat
            .layers
            .iter()
            .zip(&splat.mask_inputs)
            .find(|(_, mask)| **mask == index)
    {
        return format!(
            "{} mask",
            layer.name.chars().take(MOST_LETTERS).collect::<String>()
        );
    }
    input.name.to_owned()
}

/// The widget paints wires over the nodes, each with a wide halo that hides their labels.
/// This drops the halos and moves the wires down to the shape `beneath`, leaving a trace that the
/// eye can follow.
fn sink_wires(ui: &egui::Ui, beneath: ShapeIdx, zoom: f32) {
    let mut wires = Vec::new();
    ui.ctx().graphics_mut(|layers| {
        let shapes = layers.entry(ui.layer_id());
        for index in beneath.0..shapes.next_idx().0 {
            shapes.mutate_shape(ShapeIdx(index), |clipped| {
                let Shape::CubicBezier(wire) = &mut clipped.shape else {
                    return;
                };
                match wire.stroke.color {
                    ColorMode::Solid(color) if color.is_opaque() => {
                        wire.stroke.width = (3.5 * zoom).max(1.2);
                        wires.push(Shape::from(wire.clone()));
                        wire.stroke.color = ColorMode::Solid(color.gamma_multiply(0.16));
                    }
                    _ => clipped.shape = Shape::Noop,
                }
            });
        }
    });
    ui.painter().set(beneath, wires);
}

impl Widget {
    /// The same nodes get the same ids again, so a drag outlives this.
    fn copy(&mut self, graph: &Graph) {
        let mut copy = Copy::new();
        let mut wires = Vec::new();
        (self.ids, self.inputs, self.outputs) = Default::default();
        self.state.node_positions.clear();
        self.shared.rects.clear();
        for (node, vertex) in graph.vertices() {
            let title = vertex
                .name
                .char_indices()
                .nth(15)
                .map_or(vertex.name.to_string(), |(cut, _)| {
                    format!("{}…", &vertex.name[..cut])
                });
            let id = copy.add_node(title, Body(node), |_, _| {});
            self.ids.push(id);
            self.state
                .node_orientations
                .insert(id, nodes::NodeOrientation::LeftToRight);
            let Some(spec) = vertex.spec() else { continue };
            for index in shown_inputs(vertex) {
                let input = &spec.inputs[index];
                let input_id = copy.add_input_param(
                    id,
                    input_label(vertex, index, input),
                    Socket(input.accepts.usual()),
                    Slot(input.required),
                    nodes::InputParamKind::ConnectionOnly,
                    true,
                );
                self.inputs.insert(input_id, (node, input));
                wires.extend(vertex.wires[index].map(|port| (port, input_id)));
            }
            for (output, (port, &kind)) in spec.outputs.iter().zip(&vertex.kinds).enumerate() {
                // A filter's output is named after the kind that it has now.
                let label = if port.yields == crate::node::Yields::LikeInput {
                    crate::ops::Choice::name(kind)
                } else {
                    port.name
                };
                self.outputs.insert(
                    copy.add_output_param(id, label.to_owned(), Socket(kind)),
                    Port { node, output },
                );
            }
        }
        let output_ids: HashMap<Port, OutputId> =
            self.outputs.iter().map(|(&id, &port)| (port, id)).collect();
        for (port, input) in wires {
            if let Some(&output) = output_ids.get(&port) {
                copy.add_connection(output, input);
            }
        }
        self.state
            .connection_in_progress
            .take_if(|(_, port)| copy.any_param_type(*port).is_err());
        (self.state.graph, self.state.node_order) = (copy, self.ids.clone());
    }

    pub fn show(
        &mut self,
        ui: &mut egui::Ui,
        session: &Session,
        preview: &Preview,
        pan: Vec2,
        zoom: f32,
    ) -> nodes::GraphResponse<Never, Body> {
        let graph = session.graph();
        if std::mem::take(&mut self.is_stale)
            || !self
                .source
                .as_ref()
                .is_some_and(|source| Arc::ptr_eq(source, graph) || source.is_same_land(graph))
        {
            self.copy(graph);
        }
        self.source = Some(graph.clone());
        for (&id, (_, vertex)) in self.ids.iter().zip(graph.vertices()) {
            self.state.node_positions.insert(
                id,
                (Vec2::from(vertex.entry.position.unwrap_or_default()) * zoom).to_pos2(),
            );
        }
        let mut style = (**ui.style()).clone();
        style
            .text_styles
            .insert(egui::TextStyle::Button, FontId::proportional(20.0));
        (style.spacing.item_spacing, style.spacing.interact_size) = (Vec2::ZERO, vec2(0.0, 28.0));
        (
            self.state.pan_zoom.pan,
            self.state.pan_zoom.zoom,
            self.state.pan_zoom.started,
        ) = (pan, zoom, true);
        self.state
            .pan_zoom
            .zoom(ui.max_rect(), &Arc::new(style), 1.0);
        self.state.selected_nodes.clear();
        let running = preview.running();
        (self.shared.zoom, self.shared.faces) = (
            zoom,
            graph
                .vertices()
                .map(|(_, vertex)| Face::new(vertex, session, preview, running.as_ref()))
                .collect(),
        );
        let beneath = ui.painter().add(Shape::Noop);
        let response = self
            .state
            .draw_graph_editor(ui, NoTemplates, &mut self.shared, Vec::new());
        sink_wires(ui, beneath, zoom);
        self.state.node_finder = None;
        response
    }

    /// Has the graph copied afresh for the next frame.
    pub fn forget(&mut self) {
        self.is_stale = true;
    }

    fn graph(&self) -> &Graph {
        self.source
            .as_ref()
            .expect("ids come from a graph that was shown")
    }

    pub fn name(&self, node: NodeId) -> String {
        self.graph()[self.state.graph[node].user_data.0]
            .name
            .to_string()
    }

    pub fn address(&self, output: OutputId) -> String {
        self.graph().address(self.outputs[&output])
    }

    /// The node's name, and the input.
    pub fn input(&self, input: InputId) -> (String, &'static InputSpec) {
        let (node, input) = self.inputs[&input];
        (self.graph()[node].name.to_string(), input)
    }

    pub fn wire_in_hand(&self) -> Option<AnyParameterId> {
        self.state.connection_in_progress.map(|(_, port)| port)
    }

    /// While a box is being dragged, the nodes it touches.
    pub fn boxed_nodes(&self) -> Option<Vec<String>> {
        let touched = self
            .ids
            .iter()
            .filter(|id| self.state.selected_nodes.contains(id));
        self.state
            .ongoing_box_selection
            .map(|_| touched.map(|&id| self.name(id)).collect())
    }

    fn id(&self, name: &str) -> Option<NodeId> {
        self.ids
            .get(self.source.as_ref()?.index_of(name)?.index())
            .copied()
    }

    pub fn node_rect(&self, name: &str) -> Option<Rect> {
        self.shared.rects.get(&self.id(name)?).copied()
    }

    /// The topmost node at a point, counting its ports.
    pub fn node_at(&self, point: Pos2) -> Option<String> {
        let holds = |id: &&NodeId| {
            self.shared.rects.get(id).is_some_and(|rect| {
                rect.expand2(vec2(8.0 * self.shared.zoom, 0.0))
                    .contains(point)
            })
        };
        self.state
            .node_order
            .iter()
            .rev()
            .find(holds)
            .map(|&id| self.name(id))
    }

    #[cfg(feature = "internals")]
    pub fn port_position(&self, name: &str, label: &str, is_output: bool) -> Option<Pos2> {
        let rect = self.node_rect(name)?;
        let y = self
            .shared
            .rows
            .get(&(self.id(name)?, is_output, label.to_owned()))?;
        Some(egui::pos2(
            if is_output { rect.right() } else { rect.left() },
            *y,
        ))
    }
}
