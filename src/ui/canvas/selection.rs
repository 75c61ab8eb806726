//! The commands that act on the canvas and on what is selected there.

use eframe::egui::{self, vec2};

use super::Canvas;
use super::find::Find;
use crate::document::layout::{self, Area, FRAME_PADDING, heading_height};
use crate::document::{Frame, library};
use crate::platform;
use crate::ui::commands::Command;
use crate::ui::session::Session;
use crate::ui::theme;

/// What a copy takes.
struct Chosen {
    names: Vec<String>,
    frames: Vec<usize>,
    bounds: Option<Area>,
}

fn add_frame(session: &mut Session, mut frame: Frame, has_color: bool) {
    let index = session.edit(|document| {
        let count = document.frames.len();
        frame.color = has_color.then(|| theme::frame_color(count));
        document.frames.push(frame);
        Ok(count)
    });
    if let Some(index) = index {
        session.select_frame(index);
    }
}

impl Canvas {
    pub fn paste(&mut self, session: &mut Session, text: &str) {
        self.paste_at(session, text, self.wanted_place());
    }

    fn paste_at(&mut self, session: &mut Session, text: &str, place: [f32; 2]) {
        if let Some(names) = session.edit(|document| document.paste(text, place)) {
            session.select(names);
            self.reveal();
        }
    }

    /// A selected frame comes with its nodes, and selected nodes with each frame that they fill.
    fn chosen(&mut self, session: &Session) -> Chosen {
        let drawing = self.drawing(session);
        let diagram = &drawing.diagram;
        let nodes: Vec<_> = match session.selected_frame {
            Some(frame) => diagram.members_of(frame),
            None => session
                .selection
                .iter()
                .filter_map(|name| session.find(name))
                .collect(),
        };
        let is_filled = |&frame: &usize| {
            let members = diagram.members_of(frame);
            members.len() > 1 && members.iter().all(|node| nodes.contains(node))
        };
        let frames: Vec<usize> = match session.selected_frame {
            Some(frame) => diagram
                .frames_in(&session.document().frames, frame)
                .into_iter()
                .chain([frame])
                .collect(),
            None => (0..diagram.frames.len()).filter(is_filled).collect(),
        };

        let boxes = diagram
            .visible()
            .filter(|shape| nodes.contains(&shape.node))
            .map(|shape| shape.area);
        let members = nodes
            .iter()
            .map(|&node| &drawing.graph[node])
            .filter(|vertex| !vertex.part().is_boundary());
        Chosen {
            names: members.map(|vertex| vertex.name.to_string()).collect(),
            bounds: boxes
                .chain(frames.iter().filter_map(|&frame| diagram.frames[frame]))
                .reduce(Area::union),
            frames,
        }
    }

    fn remove(session: &mut Session, names: &[String], mut frames: Vec<usize>) {
        frames.sort_unstable();
        session.edit(|document| {
            for &index in frames.iter().rev() {
                document.frames.remove(index);
            }
            names.iter().try_for_each(|name| document.remove(name))
        });
        session.select(Vec::new());
    }

    /// Writes the group that is selected, or else the one that is open, to the user's library.
    fn save_group(&self, session: &mut Session) {
        let selected = session.selected().and_then(|vertex| vertex.entry.group());
        let Some(name) = selected
            .or(session.document().entered_group())
            .map(str::to_owned)
        else {
            return;
        };
        match library::save(&self.library, session.document(), &name) {
            Ok(file) => session.tell(&format!(
                "Search now offers {name}, from {}",
                platform::path_text(&file)
            )),
            Err(error) => session.warn(format!("Not saved: {error}")),
        }
    }

    pub fn run(&mut self, ctx: &egui::Context, session: &mut Session, command: Command) {
        let Chosen {
            names,
            frames,
            bounds,
        } = self.chosen(session);
        match (command, bounds) {
            (Command::Add, _) => {
                self.search_after_selection(session);
                if let Some(search) = &mut self.search {
                    search.picker.take_early_text(ctx);
                }
            }
            (Command::Find, _) => self
                .find
                .insert(Find::new(self.rect.center_top() - vec2(200.0, 160.0)))
                .picker
                .take_early_text(ctx),
            (Command::AddNote, _) => {
                const SIZE: [f32; 2] = [320.0, 150.0];
                let place = layout::free_place(
                    session.document(),
                    Area::new(self.wanted_place(), SIZE),
                    None,
                );
                add_frame(session, Frame::new("Note", place, SIZE), false);
            }
            (Command::Paste, _) => ctx.send_viewport_cmd(egui::ViewportCommand::RequestPaste),
            (Command::FitGraph, _) => self.show_all(),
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
                self.drawing = None;
                self.show_all();
            }
            (Command::SaveGroup, _) => self.save_group(session),

            (Command::Delete, _) => match session.selected_frame {
                // An open frame leaves its nodes. A collapsed one stands for them.
                Some(frame) if session.document().frames[frame].collapsed.is_none() => {
                    Self::remove(session, &[], vec![frame])
                }
                Some(_) => {
                    Self::remove(session, &names, frames);
                    session.tell("Deleted the frame with the nodes in it. Undo brings them back.");
                }
                None => Self::remove(session, &names, frames),
            },
            (Command::Copy, Some(_)) => ctx.copy_text(session.document().copy(&names, &frames)),
            (Command::Cut, Some(_)) => {
                ctx.copy_text(session.document().copy(&names, &frames));
                Self::remove(session, &names, frames);
            }
            (Command::Duplicate, Some(bounds)) => {
                let text = session.document().copy(&names, &frames);
                self.paste_at(session, &text, [bounds.min[0], bounds.max[1] + 30.0]);
            }
            (Command::Bypass, Some(_)) => {
                let bypass = names
                    .last()
                    .and_then(|name| session.document().node(name))
                    .is_some_and(|entry| !entry.bypass);
                session.edit(|document| {
                    names
                        .iter()
                        .try_for_each(|name| document.set_bypass(name, bypass))
                });
            }
            (Command::Frame, Some(bounds)) => {
                let mut frame = Frame::new("Frame", [0.0; 2], [0.0; 2]);
                let mut area = bounds.grown(FRAME_PADDING);
                area.min[1] = bounds.min[1] - heading_height(&frame, area.size()[0]);
                frame.position = area.min;
                frame.size = area.size();
                add_frame(session, frame, true);
            }
            (Command::Group, _) => session.group(&names),
            _ => {}
        }
    }
}
