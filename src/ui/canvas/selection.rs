//! Selecting and moving nodes, and the commands that act on the selection.

use eframe::egui::{self, Rect, Vec2, vec2};

use super::Canvas;
use super::geometry::node_boxes;
use crate::document::{Frame, layout};
use crate::ui::commands::Command;
use crate::ui::session::Session;

impl Canvas {
    pub(super) fn click_node(&self, ui: &egui::Ui, session: &mut Session, name: String) {
        let mut names = if ui.input(|input| input.modifiers.shift || input.modifiers.command) {
            session.selection.clone()
        } else {
            Vec::new()
        };
        match names.iter().position(|other| *other == name) {
            Some(index) => drop(names.remove(index)),
            None => names.push(name),
        }
        session.select(names);
    }

    pub(super) fn drag_node(&mut self, session: &mut Session, name: String, delta: Vec2) {
        if !session.selection.contains(&name) {
            session.select(vec![name]);
        }
        for name in &session.selection {
            let start = session
                .document()
                .node(name)
                .and_then(|entry| entry.position)
                .unwrap_or_default();
            *self.dragged.entry(name.clone()).or_insert(start.into()) += delta / self.zoom;
        }
        session.edit(|document| {
            self.dragged
                .iter()
                .try_for_each(|(name, &place)| document.place(name, place.into()))
        });
    }

    pub fn paste(&mut self, session: &mut Session, text: &str) {
        let place = self.free_place(session);
        if let Some(names) = session.edit(|document| document.paste(text, place)) {
            session.select(names);
            self.reveal(session);
        }
    }

    fn add_frame(session: &mut Session, title: &str, bounds: Rect) {
        let index = session.edit(|document| {
            document.frames.push(Frame::new(
                title,
                bounds.min.round().into(),
                bounds.size().round().into(),
            ));
            Ok(document.frames.len() - 1)
        });
        session.select(Vec::new());
        session.selected_frame = index;
    }

    pub fn run(&mut self, ctx: &egui::Context, session: &mut Session, command: Command) {
        let names = session.selection.clone();
        let frame = session.selected_frame;
        let bounds = node_boxes(session.graph())
            .filter(|(name, _)| names.iter().any(|selected| **selected == ***name))
            .map(|(_, rect)| rect)
            .reduce(Rect::union);
        match (command, bounds) {
            (Command::Add, _) => {
                self.search_after_selection(session);
                if let Some(search) = &mut self.search {
                    search.take_early_text(ctx);
                }
            }
            (Command::AddNote, _) => Self::add_frame(
                session,
                "Note",
                Rect::from_min_size(self.free_place(session).into(), vec2(320.0, 150.0)),
            ),
            (Command::Paste, _) => ctx.send_viewport_cmd(egui::ViewportCommand::RequestPaste),
            (Command::FitGraph, _) => self.needs_fit = true,
            (Command::SelectAll, _) => session.select(
                session
                    .document()
                    .nodes()
                    .map(|(name, _)| name.to_owned())
                    .collect(),
            ),
            (Command::Arrange, _) => {
                session.edit(|document| {
                    layout::arrange(document);
                    Ok(())
                });
                self.needs_fit = true;
            }
            (Command::Delete, _) => {
                session.edit(|document| {
                    frame.map(|index| document.frames.remove(index));
                    names.iter().try_for_each(|name| document.remove(name))
                });
                session.select(Vec::new());
            }
            (Command::Copy, Some(_)) => ctx.copy_text(session.document().copy(&names)),
            (Command::Cut, Some(_)) => {
                self.run(ctx, session, Command::Copy);
                self.run(ctx, session, Command::Delete);
            }
            (Command::Duplicate, Some(bounds)) => {
                let copies = session.edit(|document| {
                    document.paste(
                        &document.copy(&names),
                        (bounds.left_bottom() + vec2(0.0, 30.0)).into(),
                    )
                });
                session.select(copies.unwrap_or(names));
                self.reveal(session);
            }
            (Command::Bypass, Some(_)) => {
                let bypass = session
                    .selected()
                    .is_some_and(|vertex| !vertex.entry.bypass);
                session.edit(|document| {
                    names
                        .iter()
                        .try_for_each(|name| document.set_bypass(name, bypass))
                });
            }
            (Command::Frame, Some(bounds)) => Self::add_frame(
                session,
                "Frame",
                Rect::from_min_max(
                    bounds.min - vec2(24.0, 56.0),
                    bounds.max + Vec2::splat(24.0),
                ),
            ),
            _ => {}
        }
    }
}
