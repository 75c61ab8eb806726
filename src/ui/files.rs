//! Opening, saving and leaving documents, and the dialogs that ask about them.

use std::path::Path;

use eframe::egui::{self, ViewportCommand};

use super::app::{Departure, Editor, LIBRARY};
use super::canvas::Canvas;
use super::commands::Command;
use super::dialogs::file::Purpose;
use super::dialogs::questions::{self, Conflict, Consent, Verdict};
use super::dialogs::{self, Answer};
use super::inspector::Inspector;
use super::session::Session;
use super::snapshots::Comparison;
use crate::platform;

impl Editor {
    pub(super) fn save(&mut self, path: &Path) {
        if self.session.save(path) {
            self.preferences.remember(path);
            self.build.note_save(&self.session);
        } else {
            // The work is not safe, so whatever was waiting to replace it must not.
            self.departure = None;
        }
    }

    fn replace_session(&mut self, session: Session) {
        if let Some(path) = &session.path {
            self.preferences.remember(path);
        }
        self.session = session;
        self.canvas = Canvas::new(self.home.join(LIBRARY));
        self.comparison = Comparison::default();
        self.inspector = Inspector::default();
        self.preview.has_thumbnails = true;
        self.build.forget_graph();
        self.views.forget_document();
    }

    fn depart(&mut self, ctx: &egui::Context) {
        match self.departure.take() {
            Some(Departure::Untitled(document)) => {
                self.replace_session(Session::untitled(*document))
            }
            Some(Departure::Open(path)) => match Session::open(&path) {
                Ok(session) => self.replace_session(session),
                Err(error) => self.session.warn(error),
            },
            Some(Departure::Quit) => {
                self.quitting = true;
                ctx.send_viewport_cmd(ViewportCommand::Close);
            }
            None => {}
        }
    }

    fn save_screenshot(&mut self, ctx: &egui::Context) {
        let Some(screenshot) = self.screenshot.take() else {
            return;
        };
        match screenshot.save() {
            Some(Ok(())) => self
                .session
                .tell(&platform::handed_over_text(&screenshot.file)),
            Some(Err(error)) => self.session.warn(error),
            None => {
                self.screenshot = Some(screenshot);
                ctx.request_repaint();
            }
        }
    }

    pub(super) fn show_dialogs(&mut self, ctx: &egui::Context) {
        let count = self.session.document().nodes().len();
        if self.build.show(ctx, &mut self.session) {
            self.ask_for_file(ctx, Purpose::BuildFolder);
        }
        if self.session.document().nodes().len() > count {
            self.canvas.reveal();
        }
        dialogs::shortcuts::show(ctx, &mut self.shows_shortcuts);
        self.show_preferences(ctx);
        self.seeds
            .take_if(|seeds| !seeds.show(ctx, &mut self.session));
        if let Some(answer) = self.gallery.as_ref().and_then(|gallery| gallery.show(ctx)) {
            self.gallery = None;
            self.departure = if let Answer::Chosen(example) = answer {
                Some(Departure::Untitled(Box::new(example.document())))
            } else {
                None
            };
        }
        if let Some(answer) = self
            .file_dialog
            .as_mut()
            .and_then(|dialog| dialog.show(ctx))
        {
            match (answer, self.file_dialog.take()) {
                (Answer::Chosen(files), Some(dialog)) => self.use_chosen(dialog.purpose, files),
                _ => self.departure = None,
            }
        }
        self.save_screenshot(ctx);
        self.offer_recovery(ctx);

        if self.has_conflict {
            self.settle_conflict(ctx);
        } else if self.departure.is_some() && self.file_dialog.is_none() {
            self.guard_departure(ctx);
        } else if self.orphans.is_empty() {
            self.ask_about_host(ctx);
        }
    }

    /// The first that the graph reads from, and that the user has said nothing of. A path that is being
    /// typed names another host at every letter.
    pub(super) fn host_to_ask_about(&self, ctx: &egui::Context) -> Option<String> {
        if ctx.text_edit_focused() {
            return None;
        }
        let hosts = self.session.graph().awaited_hosts().into_iter();
        hosts
            .map(str::to_owned)
            .find(|host| !self.session.refused_hosts.contains(host))
    }

    fn ask_about_host(&mut self, ctx: &egui::Context) {
        let Some(host) = self.host_to_ask_about(ctx) else {
            return;
        };
        if self.preferences.trusted_hosts.contains(&host) {
            return self.session.allow_host(&host);
        }
        match questions::allow_host(ctx, &host) {
            Some(Consent::Refused) => self.session.refused_hosts.push(host),
            Some(Consent::ThisGraph) => self.session.allow_host(&host),
            Some(Consent::Always) => self.preferences.trusted_hosts.push(host),
            None => {}
        }
    }

    fn offer_recovery(&mut self, ctx: &egui::Context) {
        let Some(answer) = self
            .orphans
            .last()
            .and_then(|orphan| questions::offer_recovery(ctx, orphan))
        else {
            return;
        };
        match (answer, self.orphans.pop()) {
            (Answer::Chosen(Verdict::Keep), Some(orphan)) => {
                self.replace_session(Session::recovered(orphan.work.clone()));
                self.recovery.adopt(orphan);
                self.orphans.clear();
            }
            (Answer::Chosen(Verdict::Discard), Some(orphan)) => orphan.discard(),
            _ => self.orphans.clear(),
        }
    }

    fn guard_departure(&mut self, ctx: &egui::Context) {
        if !self.session.is_unsaved() {
            return self.depart(ctx);
        }
        match questions::guard_unsaved(ctx, &self.session.name()) {
            Some(Answer::Chosen(Verdict::Keep)) => self.run(ctx, Command::Save),
            Some(Answer::Chosen(Verdict::Discard)) => self.depart(ctx),
            Some(Answer::Cancelled) => self.departure = None,
            None => {}
        }
    }

    fn settle_conflict(&mut self, ctx: &egui::Context) {
        let Some(answer) = questions::settle_conflict(ctx, &self.session.name()) else {
            return;
        };
        self.has_conflict = false;
        match (answer, self.session.path.clone()) {
            (Answer::Chosen(Conflict::SaveAs), _) => self.ask_for_file(ctx, Purpose::Save),
            (Answer::Chosen(Conflict::Overwrite), Some(path)) => self.save(&path),
            (Answer::Chosen(Conflict::Reload), Some(path)) => {
                self.departure = Some(Departure::Open(path));
                self.depart(ctx);
            }
            _ => self.departure = None,
        }
    }
}
