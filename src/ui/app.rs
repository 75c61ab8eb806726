//! The editor's window: its panels, and what each command does.

use std::path::{Path, PathBuf};

use eframe::egui::{self, Panel, ViewportCommand};
use eframe::egui_wgpu::RenderState;

use super::canvas::Canvas;
use super::commands::Command;
use super::dialogs::build::BuildDialog;
use super::dialogs::file::{FileDialog, Purpose};
use super::dialogs::gallery::Gallery;
use super::dialogs::questions::{self, Conflict, Verdict};
use super::dialogs::seeds::Seeds;
use super::dialogs::{self, Answer};
use super::inspector::{FileSlot, Inspector};
use super::preferences::Preferences;
use super::preview::Preview;
use super::recovery::{Orphan, Recovery};
use super::session::{Session, is_heightmap, is_picture};
use super::views::Views;
use super::{menu, theme};
use crate::document::Document;
use crate::document::examples::Example;

/// What the editor is given by whoever opens it.
pub struct EditorOptions {
    /// Where preferences and recovery copies go.
    pub home: PathBuf,
    /// Without it there is no 3D view.
    pub graphics: Option<RenderState>,
    /// Whether to try the system's file dialogs before a typed path.
    pub system_dialogs: bool,
}

/// Something that replaces the open document, and so waits on unsaved work.
enum Departure {
    New,
    Open(PathBuf),
    Example(&'static Example),
    Quit,
}

pub struct Editor {
    pub session: Session,
    pub preview: Preview,
    pub canvas: Canvas,
    pub views: Views,
    inspector: Inspector,
    home: PathBuf,
    system_dialogs: bool,
    preferences: Preferences,
    stored_preferences: Preferences,
    recovery: Recovery,
    orphans: Vec<Orphan>,
    departure: Option<Departure>,
    /// Whether a save is waiting to hear what to do about a file that has changed on disk.
    has_conflict: bool,
    file_dialog: Option<FileDialog>,
    build: BuildDialog,
    gallery: Option<Gallery>,
    seeds: Option<Seeds>,
    shows_shortcuts: bool,
    quitting: bool,
    title: String,
}

impl Editor {
    pub fn new(ctx: &egui::Context, options: EditorOptions, session: Session) -> Self {
        theme::apply(ctx);
        let EditorOptions {
            home,
            graphics,
            system_dialogs,
        } = options;
        let stored_preferences = Preferences::load(&home);
        let views = Views::new(graphics);
        let mut preferences = stored_preferences.clone();
        if let Some(path) = &session.path {
            preferences.remember(path);
        }
        Self {
            session,
            preview: Preview::start(ctx, views.largest_texture()),
            canvas: Canvas::default(),
            views,
            inspector: Inspector::default(),
            orphans: Recovery::orphans(&home),
            recovery: Recovery::start(&home),
            departure: None,
            has_conflict: false,
            file_dialog: None,
            build: BuildDialog::default(),
            gallery: None,
            seeds: None,
            shows_shortcuts: false,
            quitting: false,
            title: String::new(),
            home,
            system_dialogs,
            preferences,
            stored_preferences,
        }
    }

    /// One frame.
    pub fn show(&mut self, ui: &mut egui::Ui) {
        let ctx = &ui.ctx().clone();
        self.preview.receive(ctx);
        let is_modal = self.departure.is_some()
            || self.has_conflict
            || self.file_dialog.is_some()
            || self.gallery.is_some()
            || self.seeds.is_some()
            || !self.orphans.is_empty();
        let mut asked = if is_modal {
            Vec::new()
        } else {
            self.take_input(ctx)
        };
        let recent = Panel::top("menu")
            .show(ui, |ui| {
                menu::bar(ui, &self.session, &self.preferences.recent, &mut asked)
            })
            .inner;
        self.departure = recent.map(Departure::Open).or(self.departure.take());
        Panel::bottom("status").show(ui, |ui| {
            menu::status_line(ui, &mut self.session, self.recovery.failure())
        });
        let inspector = Panel::right("inspector")
            .resizable(true)
            .default_size(self.preferences.inspector_width)
            .size_range(280.0..=640.0);
        let inspected = inspector.show(ui, |ui| {
            self.inspector
                .show(ui, &mut self.session, &self.preview, &mut asked)
        });
        let canvas = Panel::bottom("canvas")
            .resizable(true)
            .frame(egui::Frame::NONE)
            .default_size(self.preferences.canvas_height);
        let drawn = canvas
            .size_range(110.0..=(ui.available_height() - 120.0).max(110.0))
            .show(ui, |ui| {
                self.canvas
                    .show(ui, &mut self.session, &self.preview, &mut asked)
            });
        egui::CentralPanel::no_frame().show(ui, |ui| {
            self.views.show(
                ui,
                &mut self.session,
                &self.preview,
                &mut self.preferences,
                &mut asked,
            )
        });
        (
            self.preferences.inspector_width,
            self.preferences.canvas_height,
        ) = (
            inspected.response.rect.width().round(),
            drawn.response.rect.height().round(),
        );
        if let Some(slot) = inspected.inner {
            self.ask_for_file(ctx, Purpose::Parameter(slot));
        }
        for command in asked {
            self.run(ctx, command);
        }
        self.show_dialogs(ctx);
        self.finish_frame(ctx);
    }

    fn take_input(&mut self, ctx: &egui::Context) -> Vec<Command> {
        let typing = ctx.text_edit_focused() || self.canvas.is_searching();
        let mut asked = Command::pressed(ctx, typing);
        if asked.contains(&Command::Add) {
            // Letters in the same frame are the start of a search.
            return vec![Command::Add];
        }
        for event in ctx.input(|input| {
            if typing {
                Vec::new()
            } else {
                input.events.clone()
            }
        }) {
            match event {
                egui::Event::Copy => asked.push(Command::Copy),
                egui::Event::Cut => asked.push(Command::Cut),
                egui::Event::Paste(text) => self.canvas.paste(&mut self.session, &text),
                _ => {}
            }
        }
        for file in ctx
            .input(|input| input.raw.dropped_files.clone())
            .into_iter()
            .filter_map(|file| file.path)
        {
            if let Some(slot) =
                FileSlot::for_photograph(&self.session).filter(|_| is_picture(&file))
            {
                slot.fill(&mut self.session, &file);
            } else if is_heightmap(&file) {
                self.import(&file);
            } else {
                self.departure = Some(Departure::Open(file));
            }
        }
        asked
    }

    fn import(&mut self, file: &Path) {
        let place = self.canvas.free_place(&self.session);
        self.session.import(file, place);
    }

    fn ask_for_file(&mut self, ctx: &egui::Context, purpose: Purpose) {
        self.file_dialog = Some(FileDialog::new(
            ctx,
            purpose,
            &self.session,
            self.system_dialogs,
        ));
    }

    fn run(&mut self, ctx: &egui::Context, command: Command) {
        let session = &mut self.session;
        match command {
            Command::New => self.departure = Some(Departure::New),
            Command::Quit => self.departure = Some(Departure::Quit),
            Command::Open => self.ask_for_file(ctx, Purpose::Open),
            Command::Import => self.ask_for_file(ctx, Purpose::Import),
            Command::SaveAs => self.ask_for_file(ctx, Purpose::Save),
            Command::Screenshot => self.ask_for_file(ctx, Purpose::Screenshot),
            Command::Save => match session.path.clone() {
                Some(_) if session.has_changed_on_disk() => self.has_conflict = true,
                Some(path) => self.save(&path),
                None => self.ask_for_file(ctx, Purpose::Save),
            },
            Command::Examples => self.gallery = Some(Gallery::new(ctx)),
            Command::Seeds => self.seeds = Some(Seeds::new(ctx, session)),
            Command::Build => self.build.is_open = true,
            Command::Shortcuts => self.shows_shortcuts = true,
            Command::Undo => session.undo(),
            Command::Redo => session.redo(),
            Command::Upgrade => session.upgrade(&session.selection.clone()),
            Command::UpgradeAll => session.upgrade(&session.document().upgradable()),
            Command::Rename => self.inspector.wants_name_focused = true,
            Command::Pin if session.pinned.is_some() => session.pinned = None,
            Command::Pin => {
                session.pinned = session
                    .shown()
                    .map(|port| (session.graph()[port.node].name.to_string(), port.output))
            }
            Command::AddNote => {
                self.canvas.run(ctx, session, command);
                self.inspector.wants_name_focused = true;
            }
            Command::Before => session.show_before ^= true,
            Command::ResetCamera => self.views.reset_cameras(session),
            _ => self.canvas.run(ctx, session, command),
        }
    }

    fn save(&mut self, path: &Path) {
        if self.session.save(path) {
            self.preferences.remember(path);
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
        self.canvas = Canvas::default();
        self.inspector = Inspector::default();
        self.build.forget_graph();
        self.views.forget_document();
    }

    fn depart(&mut self, ctx: &egui::Context) {
        match self.departure.take() {
            Some(Departure::New) => self.replace_session(Session::untitled(Document::default())),
            Some(Departure::Example(example)) => {
                self.replace_session(Session::untitled(example.document()))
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

    fn use_file(&mut self, purpose: Purpose, path: PathBuf) {
        match purpose {
            Purpose::Open if !is_heightmap(&path) => self.departure = Some(Departure::Open(path)),
            Purpose::Open | Purpose::Import => self.import(&path),
            Purpose::Save => self.save(&path),
            Purpose::BuildFolder => self.build.settings.folder = Some(path.display().to_string()),
            Purpose::Screenshot => {
                match self
                    .views
                    .save_screenshot(&self.session, &self.preview, &path)
                {
                    Ok(()) => self.session.tell(&format!("Saved {}", path.display())),
                    Err(error) => self.session.warn(error),
                }
            }
            Purpose::Parameter(slot) => slot.fill(&mut self.session, &path),
        }
    }

    fn show_dialogs(&mut self, ctx: &egui::Context) {
        let count = self.session.document().nodes().len();
        if self.build.show(ctx, &mut self.session) {
            self.ask_for_file(ctx, Purpose::BuildFolder);
        }
        if self.session.document().nodes().len() > count {
            self.canvas.reveal(&self.session);
        }
        dialogs::shortcuts::show(ctx, &mut self.shows_shortcuts);
        self.seeds
            .take_if(|seeds| !seeds.show(ctx, &mut self.session));
        if let Some(answer) = self.gallery.as_ref().and_then(|gallery| gallery.show(ctx)) {
            self.gallery = None;
            self.departure = if let Answer::Chosen(example) = answer {
                Some(Departure::Example(example))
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
                (Answer::Chosen(path), Some(dialog)) => self.use_file(dialog.purpose, path),
                _ => self.departure = None,
            }
        }
        self.offer_recovery(ctx);

        if ctx.input(|input| input.viewport().close_requested()) && !self.quitting {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            self.departure = Some(Departure::Quit);
        }
        if self.has_conflict {
            self.settle_conflict(ctx);
        } else if self.departure.is_some() && self.file_dialog.is_none() {
            self.guard_departure(ctx);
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

    fn finish_frame(&mut self, ctx: &egui::Context) {
        let at_rest = !ctx.input(|input| input.pointer.any_down());
        if at_rest && !ctx.text_edit_focused() {
            self.session.end_gesture();
        }
        self.preview.request(
            &self.session,
            self.views.preview_request(self.preferences.preview_cells),
        );
        if !self.preview.is_idle() {
            ctx.request_repaint_after(std::time::Duration::from_millis(120));
        }
        let unsaved = self.session.is_unsaved();
        self.recovery
            .keep(self.session.unsaved().filter(|_| !self.quitting));
        let title = format!(
            "{}{} - Orograph",
            if unsaved { "*" } else { "" },
            self.session.name()
        );
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
        self.preferences.window_size = ctx.content_rect().size().round().into();
        if at_rest && self.preferences != self.stored_preferences {
            self.preferences.save(&self.home);
            self.stored_preferences = self.preferences.clone();
        }
    }
}

impl eframe::App for Editor {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }
}
