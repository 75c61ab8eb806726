//! Snapshots: their menu, and the evaluation of the one that is compared.

use eframe::egui;

use super::commands::Command;
use super::inspector::committed_text;
use super::preview::{Picture, Preview, PreviewRequest};
use super::session::Session;
use crate::document::Snapshot;

/// The pictures of this many of the latest snapshots stay in memory. Others are evaluated again.
const MOST_PICTURES: usize = 3;

/// A snapshot as a session of its own, which nothing edits.
struct Evaluation {
    snapshot: Snapshot,
    session: Session,
    preview: Preview,
}

#[derive(Default)]
pub struct Comparison {
    pictures: Vec<(Snapshot, Picture)>,
    evaluation: Option<Evaluation>,
}

/// The land of the snapshot that is compared.
pub struct Kept<'a> {
    pub name: &'a str,
    pub whole: &'a Picture,
    pub close_up: Option<&'a Picture>,
}

impl Comparison {
    pub fn take_snapshot(&mut self, session: &mut Session, preview: &Preview) {
        let graph = session.graph();
        let shown = session.shown().map_or(String::new(), |port| {
            match graph[port.node].outputs.get(port.output) {
                Some(output) if port.output > 0 => format!("{}.{output}", graph[port.node].path),
                _ => graph[port.node].path.to_string(),
            }
        });
        let taken = session.edit(|document| Ok(document.take_snapshot(&shown).clone()));
        let Some(snapshot) = taken else { return };

        session.tell(&format!(
            "Kept {}. The Snapshots menu compares it, or goes back to it.",
            snapshot.name
        ));
        if let Some(picture) = preview
            .whole
            .clone()
            .filter(|_| preview.is_final() && !session.show_before)
        {
            self.pictures.insert(0, (snapshot, picture));
            self.pictures.truncate(MOST_PICTURES);
        }
    }

    /// Keeps the compared snapshot evaluated as finely as the present is.
    pub fn update(
        &mut self,
        ctx: &egui::Context,
        session: &mut Session,
        largest_texture: usize,
        request: PreviewRequest,
    ) {
        self.evaluation
            .take_if(|evaluation| Some(&evaluation.snapshot) != session.compared.as_ref());
        if let Some(snapshot) = session
            .compared
            .clone()
            .filter(|_| self.evaluation.is_none())
        {
            match session.document().state_at(&snapshot) {
                Ok(state) => {
                    self.evaluation = Some(Evaluation::start(
                        ctx,
                        snapshot,
                        Session::untitled(state),
                        largest_texture,
                    ))
                }
                Err(error) => {
                    session.compared = None;
                    session.warn(error);
                }
            }
        }

        if let Some(Evaluation {
            session: own,
            preview,
            ..
        }) = &mut self.evaluation
        {
            let is_same_grid = own.graph().world.grid() == session.graph().world.grid();
            preview.receive(ctx);
            preview.request(
                own,
                PreviewRequest {
                    close_up: request.close_up.filter(|_| is_same_grid),
                    // It is never edited, so it has little to come back to.
                    cache_bytes: request.cache_bytes / 4,
                    ..request
                },
            );
            if let Some(error) = preview.error.take() {
                session.warn(format!("The snapshot cannot be shown: {error}"));
            }
        }
    }

    pub fn kept(&self) -> Option<Kept<'_>> {
        let Evaluation {
            snapshot, preview, ..
        } = self.evaluation.as_ref()?;
        let held = self
            .pictures
            .iter()
            .find(|(other, _)| other == snapshot)
            .filter(|_| !preview.is_final());
        Some(Kept {
            name: &snapshot.name,
            whole: held
                .map(|(_, picture)| picture)
                .or(preview.whole.as_ref())?,
            close_up: preview.close_up.as_ref(),
        })
    }
}

impl Evaluation {
    fn start(
        ctx: &egui::Context,
        snapshot: Snapshot,
        mut session: Session,
        largest_texture: usize,
    ) -> Self {
        let graph = session.graph();
        session.pinned = match graph.port(&snapshot.shown) {
            Ok(port) => Some((graph[port.node].path.to_string(), port.output)),
            // A terrain has no port to name.
            Err(_) => Some((snapshot.shown.clone(), 0)),
        };
        let mut preview = Preview::start(ctx, largest_texture);
        preview.has_thumbnails = false;
        Self {
            snapshot,
            session,
            preview,
        }
    }
}

pub fn menu(ui: &mut egui::Ui, session: &mut Session, asked: &mut Vec<Command>) {
    let config = egui::containers::menu::MenuConfig::new()
        .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
    egui::containers::menu::MenuButton::new("Snapshots")
        .config(config)
        .ui(ui, |ui| {
            Command::Snapshot.item(ui, true, asked);
            for (index, snapshot) in session.document().snapshots.clone().into_iter().enumerate() {
                ui.push_id(index, |ui| {
                    ui.horizontal(|ui| row(ui, session, index, snapshot))
                });
            }
        });
}

fn row(ui: &mut egui::Ui, session: &mut Session, index: usize, snapshot: Snapshot) {
    if let Some(name) = committed_text(ui, "Snapshot name", &snapshot.name, 130.0) {
        session.edit(|document| Ok(std::mem::replace(&mut document.snapshots[index].name, name)));
    }
    let is_compared = session.compared.as_ref() == Some(&snapshot);
    if ui
        .selectable_label(is_compared, "Compare")
        .on_hover_text("Shows it beside the present, with a wipe")
        .clicked()
    {
        session.compared = (!is_compared).then(|| snapshot.clone());
        ui.close();
    }
    if ui
        .button("Go back")
        .on_hover_text("Undo comes forward again")
        .clicked()
    {
        session.edit(|document| document.go_back_to(&snapshot));
        session.compared = None;
        ui.close();
    }
    if ui.button("Remove").clicked() {
        session.edit(|document| Ok(document.snapshots.remove(index)));
    }
}
