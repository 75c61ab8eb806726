//! The inspector's panel.

use std::sync::Arc;

use eframe::egui::{self, RichText};

use super::histogram::InputHistogram;
use super::{FileSlot, Form, faults, frame, group, import, list, points, solid, world};
use crate::document::{Graph, NodeIndex, Part, Resolved, RowEdit, Vertex};
use crate::node::{ParamKind, ParamSpec, Role, Setting};
use crate::ui::commands::Command;
use crate::ui::preview::Preview;
use crate::ui::session::Session;
use crate::ui::theme;

#[derive(Default)]
pub struct Inspector {
    pub wants_name_focused: bool,
    /// A node, and the name being typed for it.
    renaming: Option<(String, String)>,
    /// A formula that was refused, with its node and its parameter. It stays there to be corrected.
    draft: Option<(Arc<str>, &'static str, Setting)>,
    histogram: InputHistogram,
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
    ) -> Option<FileSlot> {
        let graph = session.graph().clone();
        let node = session
            .selection
            .last()
            .and_then(|name| session.find(name))
            .filter(|&node| !graph[node].part().is_boundary());
        // A name that was being typed counts even if the click that ended it selected something
        // else.
        if let Some((old, new)) = self
            .renaming
            .take_if(|(old, _)| session.selection.last() != Some(old))
        {
            rename(session, &old, &new);
        }
        // In a child of its own, content that is too wide cannot widen the panel.
        let mut inside = ui.new_child(egui::UiBuilder::new());
        ui.take_available_space();
        let scrolled = egui::ScrollArea::vertical()
            .auto_shrink(false)
            .show(&mut inside, |ui| {
                ui.add_space(6.0);
                ui.set_width(ui.available_width() - 6.0);
                match (node, session.selected_frame) {
                    (Some(node), _) => {
                        return ui
                            .push_id(&graph[node].name, |ui| {
                                self.node(ui, session, preview, &graph, node, asked)
                            })
                            .inner;
                    }
                    (None, Some(index)) => frame::show(
                        ui,
                        session,
                        index,
                        std::mem::take(&mut self.wants_name_focused),
                    ),
                    (None, None) => match session.document().entered_group().map(str::to_owned) {
                        Some(name) => group::show_definition(ui, session, &name, asked),
                        None => world::show(ui, session, asked),
                    },
                }
                None
            });
        scrolled.inner
    }

    fn name_field(&mut self, ui: &mut egui::Ui, session: &mut Session, name: &str) {
        let mut text = self
            .renaming
            .as_ref()
            .map_or(name.to_owned(), |(_, typed)| typed.clone());
        let field = egui::TextEdit::singleline(&mut text)
            .font(egui::TextStyle::Heading)
            .desired_width(f32::INFINITY)
            .show(ui);
        field.response.widget_info(|| {
            egui::WidgetInfo::labeled(egui::WidgetType::TextEdit, true, "Node name")
        });
        let response = field.response.response.clone();
        if std::mem::take(&mut self.wants_name_focused) {
            theme::select_all(ui.ctx(), field);
        }
        if response.lost_focus() && !ui.input(|input| input.key_pressed(egui::Key::Escape)) {
            rename(session, name, &text);
        }
        self.renaming = response.has_focus().then(|| (name.to_owned(), text));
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
        let vertex = &graph[node];
        let name = &*vertex.name;
        self.name_field(ui, session, name);

        for problem in &vertex.problems {
            ui.colored_label(theme::ERROR, problem.to_string());
        }
        if vertex.awaits_a_host() && ui.button("Allow it…").clicked() {
            session.refused_hosts.clear();
        }
        let failure = preview
            .statuses
            .get(&vertex.path)
            .and_then(|status| status.error.as_ref());
        if let Some(error) = failure
            .filter(|error| error.node.starts_with(&*vertex.path) && vertex.problems.is_empty())
        {
            ui.colored_label(theme::ERROR, error.to_string());
        }
        for note in preview
            .statuses
            .get(&vertex.path)
            .iter()
            .flat_map(|status| &status.notes)
        {
            ui.colored_label(theme::ACCENT, format!("Note: {note}."));
        }
        let Some(resolved) = vertex.resolved() else {
            match vertex.part() {
                Part::Group if vertex.has_known_ports() => {
                    group::show_use(ui, session, vertex, asked)
                }
                Part::Reroute | Part::Link => group::show_relay(ui, session, vertex),
                _ => drop(
                    ui.weak("Its settings and wires are kept, and are saved again as they are."),
                ),
            }
            return None;
        };
        faults::show(ui, session, vertex, resolved);

        ui.label(RichText::new(&resolved.spec.about).weak());
        if vertex.can_upgrade {
            offer_upgrade(ui, session, vertex);
        }
        actions(ui, session, resolved, name, vertex.entry.bypass, asked);
        ui.separator();
        self.solid.show(ui, vertex);

        let wired = |input: usize| vertex.sources[input].is_some();
        let mut written = session
            .document()
            .node(name)
            .map(|entry| entry.values().clone())
            .unwrap_or_default();
        self.draft.take_if(|(path, ..)| *path != vertex.path);
        if let Some((_, key, formula)) = &self.draft {
            written.insert((*key).to_owned(), formula.clone());
        }
        let mut form = Form::new(&wired);
        form.written = Some(&written);
        if resolved
            .spec
            .params
            .iter()
            .any(|param| matches!(param.kind, ParamKind::Curve))
        {
            form.histogram = self.histogram.of(ui.ctx(), session.graph(), node);
        }
        let mut file = None;
        for param in resolved.spec.params {
            for (key, value) in form.show_some(ui, resolved.spec.params, &resolved.values, |spec| {
                spec.key == param.key
            }) {
                let is_refused = session
                    .edit(|document| document.set(name, key, &value))
                    .is_none();
                self.draft =
                    (is_refused && value.has_formula()).then(|| (vertex.path.clone(), key, value));
            }
            if form.exposed.take().is_some() {
                session.edit(|document| {
                    let formula = document.expose(param, param.value_in(&written))?;
                    document.set(name, param.key, &formula)
                });
            }
            file = file.or(rows(ui, session, name, resolved, param));
            file = file.or(ramps(ui, session, name, resolved, param));
        }

        route(ui, session, preview, name, resolved);
        let own_file = form.wanted_file.map(|key| FileSlot {
            node: name.to_owned(),
            key,
            row: None,
        });
        self.import.show(ui, session, vertex);
        own_file.or(file)
    }
}

/// The points of a node that has a route.
fn route(
    ui: &mut egui::Ui,
    session: &mut Session,
    preview: &Preview,
    name: &str,
    resolved: &Resolved,
) {
    let Some(param) = resolved
        .spec
        .line()
        .filter(|param| matches!(param.kind, ParamKind::Route))
    else {
        return;
    };
    let ground = preview
        .whole
        .as_ref()
        .map(|picture| &picture.land.relief.height);
    let width = ParamSpec::find(resolved.spec.params, "width").ok();
    let width_m = width.and_then(|width| width.value_in(&resolved.values).number());
    ui.separator();
    if let Some(value) = points::editor(
        ui,
        param.value_in(&resolved.values),
        ground,
        width_m.unwrap_or_default(),
    ) {
        session.edit(|document| document.set(name, param.key, &value));
    }
}

/// The rows of a parameter that is a list. Returns a file to ask for, if one of them wants one.
fn rows(
    ui: &mut egui::Ui,
    session: &mut Session,
    name: &str,
    resolved: &Resolved,
    param: &ParamSpec,
) -> Option<FileSlot> {
    let (list, rows) = param.list().zip(param.value_in(&resolved.values).rows())?;
    if param.holds_strokes() {
        ui.weak("Drag in the 2D or 3D view to draw. The brush is set above the view.");
        return None;
    }

    let layers = match &resolved.role {
        Role::Splat(splat) => &splat.layers[..],
        _ => &[],
    };
    let written = session
        .document()
        .node(name)
        .and_then(|entry| param.value_in(entry.values()).rows().cloned());
    let asked = ui
        .push_id((param.key, "rows"), |ui| {
            list::editor(ui, list, rows, written.as_ref(), layers)
        })
        .inner;
    for edit in &asked.edits {
        session.edit(|document| document.edit_rows(name, param.key, edit));
    }
    if let Some((row, field)) = asked.exposed {
        let spec = ParamSpec::find(list.fields, field).ok()?;
        session.edit(|document| {
            let value = document.expose(
                spec,
                spec.value_in(&rows.get(row).expect("it was shown").valid),
            )?;
            document.edit_rows(name, param.key, &RowEdit::SetField { row, field, value })
        });
    }
    asked.file.map(|row| FileSlot {
        node: name.to_owned(),
        key: param.key,
        row: Some(row),
    })
}

/// The swatches of a parameter that is a gradient. Returns a photograph to ask for, if one is wanted.
fn ramps(
    ui: &mut egui::Ui,
    session: &mut Session,
    name: &str,
    resolved: &Resolved,
    param: &ParamSpec,
) -> Option<FileSlot> {
    if !matches!(param.kind, ParamKind::Gradient) {
        return None;
    }
    let wants_photograph = ui
        .button("From a photograph…")
        .on_hover_text("Or drop one on the window")
        .clicked();
    let current = param.value_in(&resolved.values);
    if let Some(value) = super::gradient::swatches(ui, &resolved.spec.presets, param.key, current) {
        session.edit(|document| document.set(name, param.key, value));
    }
    wants_photograph.then(|| FileSlot {
        node: name.to_owned(),
        key: param.key,
        row: None,
    })
}

fn offer_upgrade(ui: &mut egui::Ui, session: &mut Session, vertex: &Vertex) {
    let entry = &vertex.entry;
    let newest = session
        .document()
        .registry
        .newest(entry.type_id())
        .map_or(0, |spec| spec.version);
    ui.horizontal(|ui| {
        ui.weak(format!(
            "This is version {}; the newest is {newest}.",
            entry.version()
        ));
        let tip =
            "Carries its settings and wires over. The land may change, and Undo brings it back.";
        if ui.button("Upgrade").on_hover_text(tip).clicked() {
            session.upgrade(&[vertex.name.to_string()]);
        }
    });
}

fn rename(session: &mut Session, old: &str, new: &str) {
    let new = new.trim();
    let prefix: String = session
        .inside()
        .iter()
        .map(|name| format!("{name}/"))
        .collect();
    let mut selection = session.selection.clone();
    let mut pinned = session.pinned.clone();
    let renamed = session.edit(|document| {
        document.rename(old, new)?;
        // A group that has this one use, and its name, follows it.
        if document.node(new).and_then(|entry| entry.group()) == Some(old)
            && document.count_uses(old) == 1
        {
            document.rename_group(old, new).ok();
        }
        Ok(())
    });
    if renamed.is_none() {
        return;
    }

    for name in selection.iter_mut().filter(|name| *name == old) {
        new.clone_into(name);
    }
    if let Some((path, _)) = pinned
        .as_mut()
        .filter(|(path, _)| *path == format!("{prefix}{old}"))
    {
        *path = format!("{prefix}{new}");
    }
    session.selection = selection;
    session.pinned = pinned;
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
        // Gradients are shown as swatches.
        if !resolved.spec.presets.is_empty() && resolved.spec.gradient().is_none() {
            ui.menu_button("Presets", |ui| {
                for (_, values) in resolved
                    .spec
                    .presets
                    .iter()
                    .filter(|(preset, _)| ui.button(*preset).clicked())
                {
                    session.edit(|document| {
                        document.apply_preset(name, values)?;
                        document.suit_to_world(name, |key| resolved.spec.presets_set(key))
                    });
                }
            });
        }
        if resolved
            .spec
            .params
            .iter()
            .any(|param| matches!(param.kind, ParamKind::Seed))
        {
            asked.extend(
                ui.button("Variations")
                    .on_hover_text("Pick from nine seeds")
                    .clicked()
                    .then_some(Command::Seeds),
            );
        }
        let bypass = ui
            .add(egui::Button::new("Bypass").selected(bypassed))
            .on_hover_text("Hands its input on unchanged");
        asked.extend(bypass.clicked().then_some(Command::Bypass));
        if resolved.spec.outputs.is_empty() {
            asked.extend(
                ui.add(theme::main_button("Build…"))
                    .clicked()
                    .then_some(Command::Build),
            );
        }
    });
}
