//! The menu bar and the status line.

use std::path::PathBuf;
use std::time::Duration;

use eframe::egui::{self, Align, Layout, RichText};

use super::commands::Command;
use super::session::Session;
use super::{snapshots, theme};
use crate::platform;

const NOTICE_LASTS: Duration = Duration::from_secs(8);

/// The commands that act on the selected nodes.
pub fn selection_items(ui: &mut egui::Ui, session: &Session, asked: &mut Vec<Command>) {
    use Command::*;
    let has_nodes = !session.selection.is_empty();
    for command in [Cut, Copy, Duplicate, Delete, Rename, Bypass, Frame, Group] {
        command.item(ui, has_nodes || session.selected_frame.is_some(), asked);
    }

    let is_group = session
        .selected()
        .is_some_and(|vertex| vertex.expansion.is_some());
    let is_inside = session.scope().is_some();
    for (command, is_enabled) in [
        (Ungroup, is_group),
        (EnterGroup, is_group),
        (LeaveGroup, is_inside),
        (SaveGroup, is_group || is_inside),
    ] {
        command.item(ui, is_enabled, asked);
    }
    let is_old = |name: &String| {
        session
            .find(name)
            .is_some_and(|node| session.graph()[node].can_upgrade)
    };
    Upgrade.item(ui, session.selection.iter().any(is_old), asked);
}

/// Returns a recent file, if one was chosen.
pub fn bar(
    ui: &mut egui::Ui,
    session: &mut Session,
    recent: &[PathBuf],
    asked: &mut Vec<Command>,
) -> Option<PathBuf> {
    use Command::*;
    let mut chosen = None;
    let items = |ui: &mut egui::Ui, commands: &[Command], asked: &mut Vec<Command>| {
        for command in commands {
            command.item(ui, true, asked);
        }
    };
    egui::MenuBar::new().ui(ui, |ui| {
        ui.menu_button("File", |ui| {
            items(ui, &[New, Open], asked);
            ui.add_enabled_ui(!recent.is_empty(), |ui| {
                ui.menu_button("Open recent", |ui| {
                    chosen = recent
                        .iter()
                        .filter(|path| ui.button(platform::path_text(path)).clicked())
                        .last()
                        .cloned()
                });
            });
            for group in [
                &[Examples, Import][..],
                &[Save, SaveAs, CopyLink],
                &[Build, Screenshot],
                &[Quit],
            ] {
                if group.iter().any(|command| command.is_possible()) {
                    ui.separator();
                }
                items(ui, group, asked);
            }
        });
        ui.menu_button("Edit", |ui| {
            Undo.item(ui, session.history().can_undo(), asked);
            Redo.item(ui, session.history().can_redo(), asked);
            ui.separator();
            items(ui, &[Add, AddNote, Paste, SelectAll, Find, Arrange], asked);
            ui.separator();
            selection_items(ui, session, asked);
            UpgradeAll.item(
                ui,
                session
                    .graph()
                    .vertices()
                    .any(|(_, vertex)| vertex.can_upgrade),
                asked,
            );
            ui.separator();
            items(ui, &[Preferences], asked);
        });
        ui.menu_button("View", |ui| {
            items(
                ui,
                &[
                    FitGraph,
                    GraphOnly,
                    GraphWindow,
                    ResetCamera,
                    Pin,
                    Before,
                    Seeds,
                ],
                asked,
            )
        });
        snapshots::menu(ui, session, asked);
        ui.menu_button("Help", |ui| items(ui, &[Shortcuts, Diagnostics], asked));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let buttons = [
                (theme::main_button("Build"), Build),
                (egui::Button::new("Add node").fill(theme::FIELD), Add),
                (egui::Button::new("Examples").fill(theme::FIELD), Examples),
            ];
            ui.spacing_mut().button_padding.x = 10.0;
            for (button, command) in buttons {
                asked.extend(
                    ui.add(button)
                        .on_hover_text(command.shortcut_text(ui.ctx()))
                        .clicked()
                        .then_some(command),
                );
            }
        });
    });
    chosen
}

const HINT: &str =
    "Double-click the canvas to add a node. Drag from a port to wire it. F1 lists the shortcuts.";

pub fn status_line(ui: &mut egui::Ui, session: &mut Session, recovery_failure: Option<String>) {
    // An error stays until it has been read, and is then clicked away or replaced.
    session.notice.take_if(|notice| {
        notice.since.elapsed()
            > if notice.is_error {
                4 * NOTICE_LASTS
            } else {
                NOTICE_LASTS
            }
    });
    let text = match (&session.notice, recovery_failure) {
        (Some(notice), _) => RichText::new(&notice.text).color(if notice.is_error {
            theme::ERROR
        } else {
            theme::TEXT
        }),
        (None, Some(reason)) => RichText::new(format!(
            "There is no recovery copy, so save often: {reason}"
        ))
        .color(theme::ERROR),
        (None, None) => RichText::new(HINT).weak(),
    };
    if ui
        .add(
            egui::Label::new(text)
                .truncate()
                .sense(egui::Sense::click()),
        )
        .clicked()
    {
        session.notice = None;
    }
    if session.notice.is_some() {
        ui.ctx().request_repaint_after(NOTICE_LASTS);
    }
}
