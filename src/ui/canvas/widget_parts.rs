//! The types through which `egui_node_graph` draws our nodes and ports.

use std::borrow::Cow;
use std::collections::HashMap;

use eframe::egui::{self, Align2, Color32, FontId, Rect, Sense, Vec2, vec2};
use egui_node_graph as nodes;
use egui_node_graph::{NodeId, NodeResponse};

use super::face::Face;
use crate::document::NodeIndex;
use crate::document::layout::{NODE_WIDTH, ROW_HEIGHT, THUMBNAIL_HEIGHT};
use crate::node::Kind;
use crate::ui::theme;

/// The widget's own, between a node's edge and its content.
pub const MARGIN: Vec2 = vec2(15.0, 5.0);

/// Passed through the widget to the nodes, and back.
#[derive(Default)]
pub struct Shared {
    pub zoom: f32,
    pub faces: Vec<Face>,
    pub rects: HashMap<NodeId, Rect>,
    /// The height of each port's row: the node, whether it is an output, and its label.
    pub rows: HashMap<(NodeId, bool, String), f32>,
}

#[derive(Clone, Debug)]
pub struct Body(pub NodeIndex);

/// Every kind equals every other here, so that the document gets to refuse a wire and say why.
#[derive(Clone, Copy)]
pub struct Socket(pub Kind);

impl PartialEq for Socket {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Socket {}

/// Whether an input is required.
#[derive(Default)]
pub struct Slot(pub bool);

/// The widget's own node finder and node events are not used.
#[derive(Clone, Debug)]
pub enum Never {}

pub type Events = Vec<NodeResponse<Never, Body>>;
pub type Copy = nodes::Graph<Body, Socket, Slot>;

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

pub struct NoTemplates;

impl nodes::NodeTemplateIter for NoTemplates {
    type Item = Never;

    fn all_kinds(&self) -> Vec<Never> {
        Vec::new()
    }
}
