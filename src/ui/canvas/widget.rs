//! The adapter to `egui_node_graph`. The widget's graph is only ever a copy of the document's.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use eframe::egui::{self, Align2, Color32, FontId, Pos2, Rect, Sense, Shape, Vec2, vec2};
use eframe::egui::{epaint::ColorMode, layers::ShapeIdx};
use egui_node_graph as nodes;
use egui_node_graph::{AnyParameterId, InputId, NodeId, NodeResponse, OutputId};

use super::face::Face;
use crate::document::layout::{NODE_WIDTH, ROW_HEIGHT, THUMBNAIL_HEIGHT, shown_inputs};
use crate::document::{Graph, NodeIndex, Port, Vertex};
use crate::node::{InputSpec, Kind, Role};
use crate::ui::preview::Preview;
use crate::ui::session::Session;
use crate::ui::theme;

/// The least and the most that the widget allows.
pub const ZOOM: (f32, f32) = (0.2, 2.0);
/// The widget's own, between a node's edge and its content.
const MARGIN: Vec2 = vec2(15.0, 5.0);

/// Passed through the widget to the nodes, and back.
#[derive(Default)]
pub struct Shared {
    zoom: f32,
    faces: Vec<Face>,
    rects: HashMap<NodeId, Rect>,
    /// The height of each port's row: the node, whether it is an output, and its label.
    rows: HashMap<(NodeId, bool, String), f32>,
}

#[derive(Clone, Debug)]
pub struct Body(NodeIndex);

/// Every kind equals every other here, so that the document gets to refuse a wire and say why.
#[derive(Clone, Copy)]
pub struct Socket(Kind);

impl PartialEq for Socket {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Socket {}

/// Whether an input is required.
#[derive(Default)]
pub struct Slot(bool);

/// The widget's own node finder and node events are not used.
#[derive(Clone, Debug)]
pub enum Never {}

type Events = Vec<NodeResponse<Never, Body>>;
type Copy = nodes::Graph<Body, Socket, Slot>;

impl nodes::UserResponseTrait for Never {}

impl nodes::DataTypeTrait<Shared> for Socket {
    fn data_type_color(&self, _: &mut Shared) -> Color32 {
        theme::kind_color(self.0)
    }

    fn name(&self) -> Cow<'_, str> {
        crate::ops::Choice::name(self.0).into()
    }
}

fn port_row(
    ui: &mut egui::Ui,
    shared: &mut Shared,
    node: NodeId,
    label: &str,
    is_output: bool,
    color: Color32,
) {
    let rect = ui
        .allocate_space(vec2(NODE_WIDTH - 2.0 * MARGIN.x, ROW_HEIGHT) * shared.zoom)
        .1;
    if ui.is_rect_visible(rect) && shared.zoom > 0.28 {
        let anchor = if is_output {
            Align2::RIGHT_CENTER
        } else {
            Align2::LEFT_CENTER
        };
        ui.painter().text(
            anchor.pos_in_rect(&rect),
            anchor,
            label,
            FontId::proportional(18.0 * shared.zoom),
            color,
        );
    }
    if cfg!(feature = "internals") {
        shared
            .rows
            .insert((node, is_output, label.to_owned()), rect.center().y);
    }
}

impl nodes::WidgetValueTrait for Slot {
    type Response = Never;
    type UserState = Shared;
    type NodeData = Body;

    fn value_widget(
        &mut self,
        label: &str,
        node: NodeId,
        ui: &mut egui::Ui,
        shared: &mut Shared,
        _: &Body,
    ) -> Vec<Never> {
        port_row(
            ui,
            shared,
            node,
            label,
            false,
            if self.0 { theme::ERROR } else { theme::FAINT },
        );
        Vec::new()
    }

    fn value_widget_connected(
        &mut self,
        label: &str,
        node: NodeId,
        ui: &mut egui::Ui,
        shared: &mut Shared,
        _: &Body,
    ) -> Vec<Never> {
        port_row(ui, shared, node, label, false, theme::TEXT);
        Vec::new()
    }
}

impl nodes::NodeDataTrait for Body {
    type Response = Never;
    type UserState = Shared;
    type DataType = Socket;
    type ValueType = Slot;

    fn bottom_ui(&self, ui: &mut egui::Ui, node: NodeId, _: &Copy, shared: &mut Shared) -> Events {
        let (id, rect) =
            ui.allocate_space(vec2(NODE_WIDTH - 2.0 * MARGIN.x, THUMBNAIL_HEIGHT) * shared.zoom);
        let face = &shared.faces[self.0.index()];
        if ui.is_rect_visible(rect) {
            face.paint(ui.painter(), rect, shared.zoom);
        }
        if let Some(error) = &face.error {
            let response = ui.interact(rect, id, Sense::hover());
            response.widget_info(|| {
                egui::WidgetInfo::labeled(egui::WidgetType::Label, true, &face.status)
            });
            response.on_hover_text(error);
        }
        if face.is_old && ui.is_rect_visible(rect) {
            let tip = "There is a newer version of this node. Select it to upgrade.";
            let mark = ui.interact(
                Face::paint_old_mark(ui.painter(), rect, shared.zoom),
                id.with("old"),
                Sense::hover(),
            );
            mark.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Label, true, tip));
            mark.on_hover_text(tip);
        }
        shared
            .rects
            .insert(node, ui.min_rect().expand2(MARGIN * shared.zoom));
        Vec::new()
    }

    fn output_ui(
        &self,
        ui: &mut egui::Ui,
        node: NodeId,
        _: &Copy,
        shared: &mut Shared,
        label: &str,
    ) -> Events {
        port_row(ui, shared, node, label, true, theme::TEXT);
        Vec::new()
    }

    fn titlebar_color(
        &self,
        _: &egui::Ui,
        _: NodeId,
        _: &Copy,
        shared: &mut Shared,
    ) -> Option<Color32> {
        Some(shared.faces[self.0.index()].color)
    }

    fn border_color(
        &self,
        _: &egui::Ui,
        _: NodeId,
        _: &Copy,
        shared: &mut Shared,
    ) -> Option<Color32> {
        shared.faces[self.0.index()].border
    }

    fn border_width(&self, _: &egui::Ui, _: NodeId, _: &Copy, shared: &mut Shared) -> f32 {
        2.0 / shared.zoom
    }

    fn can_delete(&self, _: NodeId, _: &Copy, _: &mut Shared) -> bool {
        false
    }

    fn can_flip(&self, _: NodeId, _: &Copy, _: &mut Shared) -> bool {
        false
    }
}

impl nodes::NodeTemplateTrait for Never {
    type NodeData = Body;
    type DataType = Socket;
    type ValueType = Slot;
    type UserState = Shared;
    type CategoryType = ();

    fn node_finder_label(&self, _: &mut Shared) -> Cow<'_, str> {
        match *self {}
    }

    fn node_graph_label(&self, _: &mut Shared) -> String {
        match *self {}
    }

    fn user_data(&self, _: &mut Shared) -> Body {
        match *self {}
    }

    fn build_node(&self, _: &mut Copy, _: &mut Shared, _: NodeId) {
        match *self {}
    }
}

struct NoTemplates;

impl nodes::NodeTemplateIter for NoTemplates {
    type Item = Never;

    fn all_kinds(&self) -> Vec<Never> {
        Vec::new()
    }
}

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
        let (mut copy, mut wires) = (Copy::new(), Vec::new());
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
        let (rect, y) = (
            self.node_rect(name)?,
            self.shared
                .rows
                .get(&(self.id(name)?, is_output, label.to_owned()))?,
        );
        Some(egui::pos2(
            if is_output { rect.right() } else { rect.left() },
            *y,
        ))
    }
}
