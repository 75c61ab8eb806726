//! The editor's window: its panels, and what each command does.

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui::{self, Panel, ViewportCommand};

use super::canvas::Canvas;
use super::commands::Command;
use super::dialogs::build::BuildDialog;
use super::dialogs::file::{FileDialog, Purpose};
use super::dialogs::gallery::Gallery;
use super::dialogs::seeds::Seeds;
use super::graphics::{Adapters, Graphics};
use super::inspector::Inspector;
use super::preferences::Preferences;
use super::preview::Preview;
use super::recovery::{Orphan, Recovery};
use super::session::Session;
use super::snapshots::Comparison;
use super::views::{Screenshot, Views};
use super::{journal, menu};
use crate::document::Document;
use crate::platform::{ABILITIES, Window, free_memory_bytes};

/// What the editor is given by whoever opens it.
pub struct EditorOptions {
    /// Where preferences and recovery copies go.
    pub home: PathBuf,
    /// Without it there is no 3D view.
    pub graphics: Option<Graphics>,
    pub adapters: Adapters,
    /// Without it a path is only typed, and never asked for in the system's dialog.
    pub window: Option<Arc<Window>>,
}

/// Something that replaces the open document, and so waits on unsaved work.
pub(super) enum Departure {
    Untitled(Box<Document>),
    Open(PathBuf),
    Quit,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum GraphPlace {
    UnderViews,
    WholeWindow,
    SecondWindow,
}

/// The folder of the user's own groups, in the editor's home.
pub(super) const LIBRARY: &str = "groups";

pub struct Editor {
    pub session: Session,
    pub preview: Preview,
    pub canvas: Canvas,
    pub views: Views,
    pub(super) inspector: Inspector,
    pub(super) home: PathBuf,
    pub(super) window: Option<Arc<Window>>,
    pub(super) adapters: Adapters,
    /// While the window closes only to open on other graphics: the failed ones to try again.
    pub reopening: Option<Vec<String>>,
    /// When the editor started, so that budgets do not waver.
    pub(super) free_bytes: usize,
    pub(super) shows_preferences: bool,
    pub(super) preferences: Preferences,
    stored_preferences: Preferences,
    pub(super) recovery: Recovery,
    pub(super) orphans: Vec<Orphan>,
    pub(super) departure: Option<Departure>,
    /// Whether a save is waiting to hear what to do about a file that has changed on disk.
    pub(super) has_conflict: bool,
    pub(super) file_dialog: Option<FileDialog>,
    pub(super) screenshot: Option<Screenshot>,
    /// For the page to see to, since only it knows the address.
    pub(super) wants_link: bool,
    pub(super) build: BuildDialog,
    pub(super) gallery: Option<Gallery>,
    pub(super) seeds: Option<Seeds>,
    pub(super) shows_shortcuts: bool,
    pub(super) quitting: bool,
    pub(super) title: String,
    pub comparison: Comparison,
    /// Where the canvas is.
    pub graph_place: GraphPlace,
}

impl Editor {
    pub fn new(ctx: &egui::Context, options: EditorOptions, session: Session) -> Self {
        let EditorOptions {
            home,
            graphics,
            adapters,
            window,
        } = options;
        let stored_preferences = Preferences::load(&home);
        let views = Views::new(graphics);
        let mut preferences = stored_preferences.clone();
        if let Some(path) = &session.path {
            preferences.remember(path);
        }
        let mut editor = Self {
            session,
            preview: Preview::start(ctx, views.largest_texture()),
            canvas: Canvas::new(home.join(LIBRARY)),
            comparison: Comparison::default(),
            graph_place: GraphPlace::UnderViews,
            views,
            inspector: Inspector::default(),
            orphans: Recovery::orphans(&home),
            recovery: Recovery::start(&home),
            departure: None,
            has_conflict: false,
            file_dialog: None,
            screenshot: None,
            wants_link: false,
            build: BuildDialog::default(),
            gallery: None,
            seeds: None,
            shows_shortcuts: false,
            quitting: false,
            title: String::new(),
            home,
            window,
            adapters,
            reopening: None,
            free_bytes: free_memory_bytes(),
            shows_preferences: false,
            preferences,
            stored_preferences,
        };
        editor.dress_window(ctx);
        if let Some(log) = journal::new_crash(&editor.home) {
            let log = log.display();
            editor.session.warn_too(&format!(
                "Orograph did not close last time. To report that, \
                 use Copy diagnostics in Help, or send {log}."
            ));
        }
        editor
    }

    /// One frame.
    pub fn show(&mut self, ui: &mut egui::Ui) {
        let ctx = &ui.ctx().clone();
        self.preview.receive(ctx);
        if let Some(trouble) = self.preview.trouble.take() {
            self.session.warn(trouble);
        }
        let is_modal = self.departure.is_some()
            || self.has_conflict
            || self.file_dialog.is_some()
            || self.gallery.is_some()
            || self.seeds.is_some()
            || !self.orphans.is_empty()
            || self.host_to_ask_about(ctx).is_some();
        let mut asked = if is_modal {
            Vec::new()
        } else {
            self.take_input(ctx)
        };
        let recent = Panel::top("menu")
            .show(ui, |ui| {
                menu::bar(ui, &mut self.session, &self.preferences.recent, &mut asked)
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
        self.preferences.inspector_width = inspected.response.rect.width().round();
        self.show_canvas_and_views(ui, is_modal, &mut asked);
        if let Some(slot) = inspected.inner {
            self.ask_for_file(ctx, Purpose::Parameter(slot));
        }
        for command in asked {
            self.run(ctx, command);
        }
        self.show_dialogs(ctx);
        self.finish_frame(ctx);
    }

    fn show_canvas_and_views(
        &mut self,
        ui: &mut egui::Ui,
        is_modal: bool,
        asked: &mut Vec<Command>,
    ) {
        self.canvas.moved_by = match self.graph_place {
            GraphPlace::UnderViews => None,
            GraphPlace::WholeWindow => Some(Command::GraphOnly),
            GraphPlace::SecondWindow => Some(Command::GraphWindow),
        };
        match self.graph_place {
            GraphPlace::UnderViews => {
                let panel = Panel::bottom("canvas")
                    .resizable(true)
                    .frame(egui::Frame::NONE)
                    .default_size(self.preferences.canvas_height);
                let drawn = panel
                    .size_range(110.0..=(ui.available_height() - 120.0).max(110.0))
                    .show(ui, |ui| {
                        self.canvas
                            .show(ui, &mut self.session, &self.preview, asked)
                    });
                self.preferences.canvas_height = drawn.response.rect.height().round();
            }
            GraphPlace::WholeWindow => {
                egui::CentralPanel::no_frame().show(ui, |ui| {
                    self.canvas
                        .show(ui, &mut self.session, &self.preview, asked)
                });
                return;
            }
            GraphPlace::SecondWindow => self.show_second_window(ui.ctx(), is_modal),
        }
        egui::CentralPanel::no_frame().show(ui, |ui| {
            let kept = self.comparison.kept();
            self.views.show(
                ui,
                &mut self.session,
                &self.preview,
                kept,
                &mut self.preferences,
                asked,
            )
        });
    }

    fn show_second_window(&mut self, ctx: &egui::Context, is_modal: bool) {
        let window = egui::ViewportBuilder::default()
            .with_title("Graph - Orograph")
            .with_inner_size([1100.0, 620.0]);
        ctx.show_viewport_immediate(
            egui::ViewportId::from_hash_of("graph"),
            window,
            |ui, class| {
                let ctx = &ui.ctx().clone();
                // Where there can be no second window it lies in the first, whose keys are read already.
                let is_own = class == egui::ViewportClass::Immediate;
                let mut asked = if is_own && !is_modal {
                    self.take_input(ctx)
                } else {
                    Vec::new()
                };
                if is_own && ctx.input(|input| input.viewport().close_requested()) {
                    asked.push(Command::GraphWindow);
                }
                egui::CentralPanel::no_frame().show(ui, |ui| {
                    self.canvas
                        .show(ui, &mut self.session, &self.preview, &mut asked)
                });
                for command in asked {
                    self.run(ctx, command);
                }
            },
        );
    }

    /// Moves the canvas to a place, or back if it is there.
    fn toggle_graph_place(&mut self, place: GraphPlace) {
        self.graph_place = if self.graph_place == place {
            GraphPlace::UnderViews
        } else {
            place
        };
        self.canvas.show_all();
    }

    fn take_input(&mut self, ctx: &egui::Context) -> Vec<Command> {
        let typing = ctx.text_edit_focused() || self.canvas.is_searching();
        let mut asked = Command::pressed(ctx, typing);
        if let Some(&search) = asked
            .iter()
            .find(|command| matches!(command, Command::Add | Command::Find))
        {
            // Letters in the same frame are the start of a search.
            return vec![search];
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
        let dropped = ctx.input(|input| input.raw.dropped_files.clone());
        self.use_dropped(dropped.into_iter().filter_map(|file| file.path).collect());
        asked
    }

    pub(super) fn ask_for_file(&mut self, ctx: &egui::Context, purpose: Purpose) {
        self.file_dialog = Some(FileDialog::new(
            ctx,
            purpose,
            &self.session,
            self.window.as_deref(),
        ));
    }

    pub(super) fn run(&mut self, ctx: &egui::Context, command: Command) {
        let session = &mut self.session;
        match command {
            Command::New => self.departure = Some(Departure::Untitled(Box::default())),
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
            Command::CopyLink => self.wants_link = true,
            Command::Examples => self.gallery = Some(Gallery::new(ctx)),
            Command::Seeds => self.seeds = Some(Seeds::new(ctx, session)),
            Command::Build => self.build.is_open = true,
            Command::Shortcuts => self.shows_shortcuts = true,
            Command::Preferences => self.shows_preferences = true,
            Command::Diagnostics => {
                ctx.copy_text(self.diagnostics());
                self.session
                    .tell("Copied the diagnostics. Paste them into your report.");
            }
            Command::Undo => session.undo(),
            Command::Redo => session.redo(),
            Command::Upgrade => session.upgrade(&session.selection.clone()),
            Command::UpgradeAll => session.upgrade_all(),
            Command::Rename => self.inspector.wants_name_focused = true,
            Command::Pin => session.toggle_pin(),
            Command::AddNote | Command::Frame | Command::Group => {
                let before = session.graph().clone();
                self.canvas.run(ctx, session, command);
                self.inspector.wants_name_focused = !Arc::ptr_eq(&before, session.graph());
            }
            Command::Ungroup => session.ungroup(),
            Command::EnterGroup => {
                session.enter(&session.selection.last().cloned().unwrap_or_default())
            }
            Command::LeaveGroup => session.leave_to(session.inside().len().saturating_sub(1)),
            Command::GraphOnly => self.toggle_graph_place(GraphPlace::WholeWindow),
            Command::GraphWindow => self.toggle_graph_place(GraphPlace::SecondWindow),
            Command::Snapshot => self.comparison.take_snapshot(session, &self.preview),
            Command::Before => session.show_before ^= true,
            Command::ResetCamera => self.views.reset_cameras(session),
            _ => self.canvas.run(ctx, session, command),
        }
    }

    fn finish_frame(&mut self, ctx: &egui::Context) {
        let at_rest = !ctx.input(|input| input.pointer.any_down()) && !self.canvas.is_dragging();
        if at_rest && !ctx.text_edit_focused() {
            self.session.end_gesture();
        }
        let budget = self.preferences.budget(self.free_bytes);
        self.build.settings.set_memory(budget.build_bytes);
        let request = self
            .views
            .preview_request(self.preferences.preview_cells, budget.preview_bytes);
        self.preview.disk = Some(self.preferences.disk_cache(&self.home))
            .filter(|disk| disk.limit_bytes > 0 && ABILITIES.has_folders);
        self.preview.request(&self.session, request);
        self.comparison.update(
            ctx,
            &mut self.session,
            self.views.largest_texture(),
            request,
        );
        if !self.preview.is_idle() {
            ctx.request_repaint_after(std::time::Duration::from_millis(120));
        }
        let unsaved = self.session.is_unsaved();
        let work = self.session.unsaved().filter(|_| !self.quitting);
        if let Some(wait) = self.recovery.keep(work) {
            ctx.request_repaint_after(wait);
        }
        let title = format!(
            "{}{} - Orograph",
            if unsaved { "*" } else { "" },
            self.session.name()
        );
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
        self.preferences.scale = ctx.zoom_factor();
        self.preferences.window_size = (ctx.content_rect().size() * ctx.zoom_factor())
            .round()
            .into();
        if at_rest && self.preferences != self.stored_preferences {
            self.preferences.save(&self.home);
            self.stored_preferences = self.preferences.clone();
        }
    }
}

/// For a harness that has no window to lose.
#[cfg(feature = "internals")]
impl eframe::App for Editor {
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        self.guard_closing(ctx);
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }
}
