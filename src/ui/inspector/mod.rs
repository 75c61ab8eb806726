//! The inspector: the selected node's parameters, generated from its spec, or else the world's.

mod curve;
mod form;
mod gradient;
mod import;
mod list;
pub mod number;
mod solid;
mod world;

use eframe::egui::{self, RichText};

pub use form::{FileSlot, Form, labelled};
pub use world::{resolution_row, view_settings};

use super::commands::Command;
use super::dialogs::file::Purpose;
use super::preview::Preview;
use super::session::Session;
use super::theme;
use crate::document::{Graph, NodeIndex, Resolved};
use crate::node::ParamKind;

#[derive(Default)]
pub struct Inspector {
    pub wants_name_focused: bool,
    /// A node, and the name being typed for it.
    renaming: Option<(String, String)>,
    histogram: curve::InputHistogram,
    solid: solid::SolidPreview,
    import: import::ImportFacts,
}

impl Inspector {
    /// Returns a file to ask for, if a parameter wants one.
    pub fn show(
        &mut self,
        ui: &mut egui::Ui,
        session: &mut Session,
        preview: &Preview,
        asked: &mut Vec<Command>,
    ) -> Option<Purpose> {
        let graph = session.graph().clone();
        let node = session.selection.last().and_then(|name| graph.index_of(name));
        // A name that was being typed counts even if the click that ended it selected something else.
        if let Some((old, new)) = self.renaming.take_if(|(old, _)| session.selection.last() != Some(old)) {
            rename(session, &old, &new);
        }
        // In a child of its own, content that is too wide cannot widen the panel.
        let mut inside = ui.new_child(egui::UiBuilder::new());
        ui.take_available_space();
        let scrolled = egui::ScrollArea::vertical().auto_shrink(false).show(&mut inside, |ui| {
            ui.add_space(6.0);
            ui.set_width(ui.available_width() - 6.0);
            match (node, session.selected_frame) {
                (Some(node), _) => {
                    return ui
                        .push_id(&graph[node].name, |ui| self.node(ui, session, preview, &graph, node, asked))
                        .inner;
                }
                (None, Some(index)) => world::frame(ui, session, index, std::mem::take(&mut self.wants_name_focused)),
                (None, None) => world::show(ui, session, asked),
            }
            None
        });
        scrolled.inner.map(Purpose::Parameter)
    }

    fn name_field(&mut self, ui: &mut egui::Ui, session: &mut Session, name: &str) {
        let mut text = self.renaming.as_ref().map_or(name.to_owned(), |(_, typed)| typed.clone());
        let mut field =
            egui::TextEdit::singleline(&mut text).font(egui::TextStyle::Heading).desired_width(f32::INFINITY).show(ui);
        field.response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::TextEdit, true, "Node name"));
        if std::mem::take(&mut self.wants_name_focused) {
            field.response.request_focus();
            field.state.cursor.set_char_range(Some(egui::text::CCursorRange::select_all(&field.galley)));
            field.state.store(ui.ctx(), field.response.id);
        }
        if field.response.lost_focus() && !ui.input(|input| input.key_pressed(egui::Key::Escape)) {
            rename(session, name, &text);
        }
        self.renaming = field.response.has_focus().then(|| (name.to_owned(), text));
    }

    fn node(
        &mut self,
        ui: &mut egui::Ui,
        session: &mut Session,
        preview: &Preview,
        graph: &Graph,
        node: NodeIndex,
        asked: &mut Vec<Command>,
    ) -> Option<FileSlot> {
        let (vertex, name) = (&graph[node], &*graph[node].name);
        self.name_field(ui, session, name);
        let failure = preview
            .statuses
            .get(name)
            .and_then(|status| status.error.as_ref())
            .filter(|error| *error.node == *name && vertex.problems.is_empty());
        for message in vertex.problems.iter().map(|problem| &problem.message).chain(failure.map(|error| &error.message))
        {
            ui.colored_label(theme::ERROR, message);
        }
        let Some(resolved) = vertex.resolved() else {
            ui.weak("Its settings and wires are kept, and are saved again as they are.");
            return None;
        };
        for (key, _) in resolved.faults.iter().filter(|(key, _)| vertex.entry.values().contains_key(key)) {
            if ui.button(format!("Clear \"{key}\"")).clicked() {
                session.edit(|document| document.unset(name, key));
            }
        }
        ui.label(RichText::new(&resolved.spec.about).weak());
        actions(ui, session, resolved, name, vertex.entry.bypass, asked);
        ui.separator();
        self.solid.show(ui, vertex);
        let wired = |input: &str| vertex.source(input).is_some();
        let wants_histogram = resolved.spec.params.iter().any(|param| matches!(param.kind, ParamKind::Curve));
        let mut form = Form::new(&wired);
        form.histogram = if wants_histogram { self.histogram.of(ui.ctx(), session.graph(), node) } else { &[] };
        for (key, value) in form.show(ui, resolved.spec.params, &resolved.values) {
            session.edit(|document| document.set(name, key, &value));
        }
        // A layer's mask is the input after the height and the earlier layers' masks.
        form.moved_row
            .and_then(|(from, to)| session.edit(|document| document.move_input(name, from + 1, to.map(|to| to + 1))));
        let file = form.wanted_file.take().map(|(key, row)| FileSlot { node: name.to_owned(), key, row });
        self.import.show(ui, session, vertex);
        file
    }
}

fn rename(session: &mut Session, old: &str, new: &str) {
    let (selection, pinned) = (session.selection.clone(), session.pinned.clone());
    if session.edit(|document| document.rename(old, new)).is_some() {
        let renamed = |name: String| if name == old { new.trim().to_owned() } else { name };
        (session.selection, session.pinned) =
            (selection.into_iter().map(renamed).collect(), pinned.map(|(name, output)| (renamed(name), output)));
    }
}

fn actions(
    ui: &mut egui::Ui,
    session: &mut Session,
    resolved: &Resolved,
    name: &str,
    bypassed: bool,
    asked: &mut Vec<Command>,
) {
    ui.horizontal(|ui| {
        if !resolved.spec.presets.is_empty() {
            ui.menu_button("Presets", |ui| {
                for (_, values) in resolved.spec.presets.iter().filter(|(preset, _)| ui.button(*preset).clicked()) {
                    session.edit(|document| document.apply_preset(name, values));
                }
            });
        }
        if resolved.spec.params.iter().any(|param| matches!(param.kind, ParamKind::Seed)) {
            asked.extend(
                ui.button("Variations").on_hover_text("Pick from nine seeds").clicked().then_some(Command::Seeds),
            );
        }
        let bypass =
            ui.add(egui::Button::new("Bypass").selected(bypassed)).on_hover_text("Hands its input on unchanged");
        asked.extend(bypass.clicked().then_some(Command::Bypass));
        if resolved.spec.outputs.is_empty() {
            asked.extend(ui.add(theme::main_button("Build…")).clicked().then_some(Command::Build));
        }
    });
}
