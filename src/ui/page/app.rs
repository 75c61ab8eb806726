//! What lies between the editor and its tab: links, drops, the clipboard, and keeping work.

use std::any::Any;
use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui;

use super::graphics::Failures;
use super::visit::Visit;
use crate::document::Graph;
use crate::platform::tab::{self, KeptFiles, TabEvent};
use crate::render::{DeviceFault, Gpu};
use crate::ui::app::Departure;
use crate::ui::{Editor, journal, link};

/// What has come from the browser for egui's next frame.
enum Arrival {
    Files(Vec<PathBuf>),
    Text(String),
}

/// The browser follows each with an event of its own, so its command would run twice.
fn is_clipboard_key(event: &egui::Event) -> bool {
    use egui::Key::{C, V, X};
    matches!(event, egui::Event::Key { key: C | V | X, modifiers, .. } if modifiers.command)
}

pub struct Page {
    editor: Editor,
    kept: KeptFiles,
    arrivals: Vec<Arrival>,
    /// The graph that the address stands for. It is taken out of the address once that is not so.
    linked: Option<Arc<Graph>>,
    /// As this page last set or read it.
    fragment: String,
    has_warned_of_storage: bool,
    is_reloading: bool,
}

impl Page {
    pub fn new(editor: Editor, kept: KeptFiles, visit: Option<Visit>) -> Self {
        let mut page = Self {
            editor,
            kept,
            arrivals: Vec::new(),
            linked: None,
            fragment: String::new(),
            has_warned_of_storage: false,
            is_reloading: false,
        };

        // The session is newer than the last visit's recovery copy, which it takes over.
        if let Some(visit) = visit {
            let editor = &mut page.editor;
            let ending = format!("-{}.json", visit.process);
            let own = editor
                .orphans
                .iter()
                .position(|orphan| orphan.file.to_string_lossy().ends_with(&ending));
            if let Some(own) = own {
                editor.recovery.adopt(editor.orphans.remove(own));
            }
            // That visit has asked about any others.
            editor.orphans.clear();
            page.fragment = visit.fragment;
            page.linked = Some(editor.session.graph().clone());
        }
        if tab::fragment() != page.fragment {
            page.open_link();
        }
        page
    }

    /// The browser's events come between frames, and a page that is leaving gets no other.
    pub fn listen(runner: eframe::WebRunner, ctx: &egui::Context) {
        let ctx = ctx.clone();
        let with_page = move |work: &mut dyn FnMut(&mut Self)| {
            if let Some(mut page) = runner.app_mut::<Self>() {
                work(&mut page);
            }
            ctx.request_repaint();
        };
        let also = with_page.clone();
        tab::listen(move |event| with_page(&mut |page| page.hear(&event)));
        tab::listen_for_drops(move |files| {
            also(&mut |page| page.arrivals.push(Arrival::Files(files.clone())))
        });
    }

    fn hear(&mut self, event: &TabEvent) {
        match event {
            TabEvent::Navigated => self.open_link(),
            TabEvent::Hidden => self.keep_work_now(),
            TabEvent::Leaving => {
                Visit::leave(&self.editor.session, &self.fragment);
                self.keep_work_now();
            }
            TabEvent::GraphicsLost => self.give_up(&DeviceFault::Lost("by the browser".to_owned())),
            TabEvent::Pasted(text) => self.arrivals.push(Arrival::Text(text.clone())),
            TabEvent::Refused(sentence) => self.editor.session.warn(sentence),
        }
    }

    fn open_link(&mut self) {
        self.fragment = tab::fragment();
        self.linked = None;
        match link::document_in(&self.fragment) {
            Some(Ok(document)) => {
                self.linked = Some(Arc::new(Graph::new(&document)));
                self.editor.departure = Some(Departure::Untitled(Box::new(document)));
            }
            Some(Err(error)) => self.editor.session.warn(error),
            None => {}
        }
    }

    fn copy_link(&mut self) {
        let session = &mut self.editor.session;
        match link::fragment_of(session.history().document()) {
            Ok(fragment) => self.fragment = fragment,
            Err(error) => return session.warn(error),
        }
        tab::copy_text(&tab::set_fragment(&self.fragment));
        self.linked = Some(session.graph().clone());

        match session.graph().all_files_read().is_empty() {
            true => session.tell("Copied a link that holds the whole graph."),
            false => session.warn(
                "Copied a link, but it cannot hold the files that the graph reads. Send those too.",
            ),
        }
    }

    fn update_address(&mut self) {
        let editor = &self.editor;
        let is_stale = |graph: &mut Arc<Graph>| {
            editor.departure.is_none() && !graph.is_same_land(editor.session.graph())
        };
        if self.linked.take_if(is_stale).is_some() && !self.fragment.is_empty() {
            self.fragment.clear();
            tab::set_fragment("");
        }
    }

    fn keep_work_now(&mut self) {
        self.editor.recovery.keep(self.editor.session.unsaved());
        self.editor.recovery.flush();
        self.keep_files();
    }

    /// A log is of use only to the visit that writes it.
    fn keep_files(&mut self) {
        self.kept.update(&journal::folder(&self.editor.home));

        let has_failed = tab::has_storage_failed();
        if has_failed && !std::mem::replace(&mut self.has_warned_of_storage, true) {
            let warning =
                "The browser will not keep a copy of your work for this page, so save often.";
            self.editor.session.warn_too(warning);
        }
    }

    /// With the same work, though not its undo.
    fn reload(&mut self) {
        self.is_reloading = true;
        self.editor.preferences.save(&self.editor.home);
        self.keep_work_now();
        tab::set_guarded(!Visit::leave(&self.editor.session, &self.fragment) && self.is_at_risk());
        tab::reload();
    }

    fn give_up(&mut self, fault: &DeviceFault) {
        if self.is_reloading {
            return;
        }
        log::error!("{fault}");
        let message = "The browser has stopped drawing Orograph. Reload the page, and your work will be there.";
        tab::show_failure(message, &fault.to_string());

        let mut failures = Failures::recall();
        let in_use = self.editor.adapters.in_use.as_deref();
        if failures.note_fault(in_use, fault) && failures.remember() {
            self.reload();
        }
        self.keep_work_now();
        self.is_reloading = true;
    }

    /// A private window takes the recovery copy with it, so the browser asks before any page with
    /// unsaved work is left.
    fn is_at_risk(&self) -> bool {
        self.editor.session.is_unsaved() || self.editor.build.running.is_some()
    }
}

impl eframe::App for Page {
    fn raw_input_hook(&mut self, _: &egui::Context, input: &mut egui::RawInput) {
        for arrival in self.arrivals.drain(..) {
            match arrival {
                Arrival::Text(text) => input.events.push(egui::Event::Paste(text)),
                Arrival::Files(files) => {
                    input
                        .dropped_files
                        .extend(files.into_iter().map(|file| egui::DroppedFile {
                            path: Some(file),
                            ..Default::default()
                        }));
                }
            }
        }
        input.events.retain(|event| !is_clipboard_key(event));
        // The page takes each drop before eframe sees it end.
        input.hovered_files.clear();
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        if let Some(Err(fault)) = self.editor.views.gpu().map(Gpu::check) {
            return self.give_up(&fault);
        }
        self.editor.show(ui);

        if std::mem::take(&mut self.editor.wants_link) {
            self.copy_link();
        }
        if !self.is_reloading {
            tab::set_guarded(self.is_at_risk());
        }
        if self.editor.reopening.take().is_some() {
            Failures::default().remember();
            self.reload();
        }
        self.update_address();
        self.keep_files();
        tab::set_busy(!self.editor.preview.is_final());
        if ui.ctx().cumulative_frame_nr() == 0 {
            tab::show_editor();
        }
    }

    fn as_any_mut(&mut self) -> Option<&mut dyn Any> {
        Some(self)
    }
}
