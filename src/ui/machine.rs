//! The editor and the machine that it runs on: its window, its preferences, and a report of both.

use eframe::egui::{self, ViewportCommand};

use super::app::{Departure, Editor, EditorOptions, LIBRARY};
use super::canvas::Canvas;
use super::inspector::Inspector;
use super::preferences::AdapterChoice;
use super::preview::Preview;
use super::snapshots::Comparison;
use super::views::Views;
use super::{dialogs, journal, theme};

impl Editor {
    /// Goes on in another window. The session and any build stay, and whatever holds textures of the
    /// last window is made afresh.
    pub fn move_to(&mut self, ctx: &egui::Context, options: EditorOptions) {
        self.views = Views::new(options.graphics);
        self.preview = Preview::start(ctx, self.views.largest_texture());
        self.canvas = Canvas::new(self.home.join(LIBRARY));
        self.comparison = Comparison::default();
        self.inspector = Inspector::default();
        self.gallery = None;
        self.seeds = None;
        self.screenshot = None;

        self.adapters = options.adapters;
        self.window = options.window;
        self.reopening = None;
        self.title.clear();
        self.dress_window(ctx);
    }

    pub(super) fn leave_window(&mut self) {
        self.window = None;
        self.views = Views::new(None);
    }

    pub(super) fn dress_window(&mut self, ctx: &egui::Context) {
        theme::apply(ctx);
        ctx.set_zoom_factor(self.preferences.scale);

        let failed = self.adapters.failed.join(" and ");
        let is_without =
            self.window.is_some() && self.preferences.adapter != AdapterChoice::Without;
        match &self.adapters.in_use {
            Some(name) if !failed.is_empty() => self.session.warn_too(&format!(
                "{failed} failed, so Orograph draws with {name}. \
                 See Preferences."
            )),
            None if is_without => self.session.warn_too(
                "No graphics adapter works, so there is no 3D view. \
                 A newer graphics driver may help.",
            ),
            _ => {}
        }
    }

    /// For every frame, even of a window that is minimised and so shows nothing.
    pub fn guard_closing(&mut self, ctx: &egui::Context) {
        self.recovery.flush_if_due();
        if !ctx.input(|input| input.viewport().close_requested())
            || self.quitting
            || self.reopening.is_some()
        {
            return;
        }
        if self.session.is_unsaved() {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
            ctx.send_viewport_cmd(ViewportCommand::Focus);
            self.departure = Some(Departure::Quit);
        } else {
            self.quitting = true;
        }
    }

    pub(super) fn show_preferences(&mut self, ctx: &egui::Context) {
        let is_open = &mut self.shows_preferences;
        if let Some(names) = dialogs::preferences::show(
            ctx,
            is_open,
            &mut self.preferences,
            &self.adapters,
            self.free_bytes,
            &self.home,
        ) {
            self.reopening = Some(names);
            ctx.send_viewport_cmd(ViewportCommand::Close);
        }
    }

    /// For a report of a fault. It holds nothing of the graph but its size.
    pub(super) fn diagnostics(&self) -> String {
        let preferences = &self.preferences;
        let graph = self.session.graph();
        let lines = [
            journal::machine(),
            format!("Graphics: {:?}", self.adapters),
            format!(
                "Quality: {:?}; last frame: {:?}",
                preferences.quality,
                self.views.last_frame()
            ),
            format!("Memory: {:?}", preferences.budget(self.free_bytes)),
            format!(
                "Threads: {}; scale: {}",
                rayon::current_num_threads(),
                preferences.scale
            ),
            format!(
                "Graph: {} nodes, {:?} samples",
                graph.order().len(),
                graph.world.grid().samples
            ),
            journal::excerpts(&self.home),
        ];
        journal::anonymous(&lines.join("\n"))
    }
}
