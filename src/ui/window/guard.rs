//! What outlives a window: the editor itself, and the event loop, whatever panics inside it.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use eframe::{UserEvent, egui};
use winit::application::ApplicationHandler;
use winit::event::{DeviceEvent, DeviceId, StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::platform::run_on_demand::EventLoopExtRunOnDemand;
use winit::window::{Window, WindowId};

use crate::eval;
use crate::ui::graphics::{Adapters, Graphics};
use crate::ui::preferences::Preferences;
use crate::ui::{Editor, EditorOptions, Session, theme};

/// Why a window has gone.
#[derive(Debug)]
pub enum Ending {
    Closed,
    /// The user wants other graphics, and these tried again though they have failed.
    Reopening(Vec<String>),
    /// Its device went, and another may do.
    Lost(String),
    /// Its graphics cannot carry the editor.
    Failed(String),
    /// The editor itself has panicked.
    Crashed,
}

/// Keeps the editor from one window to the next.
pub struct Host {
    pub home: PathBuf,
    /// What the editor starts with, until there is one.
    session: Option<Session>,
    first_preferences: Preferences,
    editor: Option<Editor>,
    pub adapters: Adapters,
    /// For the user, in the next window.
    pub news: Option<String>,
    /// It stays true if the editor panics.
    pub is_in_editor: bool,
}

impl Host {
    pub fn new(home: &Path, session: Session, preferences: Preferences) -> Self {
        Self {
            home: home.to_owned(),
            session: Some(session),
            first_preferences: preferences,
            editor: None,
            adapters: Adapters::default(),
            news: None,
            is_in_editor: false,
        }
    }

    /// False if the editor panicked as it was first made.
    pub fn has_work(&self) -> bool {
        self.session.is_some() || self.editor.is_some()
    }

    pub fn preferences(&self) -> &Preferences {
        self.editor
            .as_ref()
            .map_or(&self.first_preferences, |editor| &editor.preferences)
    }

    pub fn viewport(&self) -> egui::ViewportBuilder {
        egui::ViewportBuilder::default()
            .with_title("Orograph")
            .with_app_id("orograph")
            .with_icon(theme::icon())
            .with_inner_size(self.preferences().window_size)
            .with_min_inner_size([800.0, 520.0])
    }

    /// Moves the editor into a new window.
    pub fn attach(
        &mut self,
        ctx: &egui::Context,
        graphics: Option<Graphics>,
        window: Option<Arc<Window>>,
    ) {
        let options = EditorOptions {
            home: self.home.clone(),
            graphics,
            adapters: self.adapters.clone(),
            window,
        };
        self.is_in_editor = true;
        if let Some(session) = self.session.take() {
            self.editor = Some(Editor::new(ctx, options, session));
        } else if let Some(editor) = &mut self.editor {
            editor.move_to(ctx, options);
        }
        self.is_in_editor = false;

        if let Some(news) = self.news.take() {
            self.with_editor(|editor| editor.session.warn_too(&news));
        }
    }

    /// Lets go of the window, which stays on the screen for as long as anything holds it.
    pub fn detach(&mut self) {
        if let Some(editor) = &mut self.editor {
            editor.leave_window();
        }
    }

    pub fn with_editor<T>(&mut self, work: impl FnOnce(&mut Editor) -> T) -> Option<T> {
        self.is_in_editor = true;
        let result = self.editor.as_mut().map(work);
        self.is_in_editor = false;
        result
    }

    /// Why a window went, if its graphics had no fault. `result` is that of [`run_guarded`].
    pub fn ending(&self, result: Result<(), String>) -> Ending {
        match (result, &self.editor) {
            _ if self.is_in_editor => Ending::Crashed,
            (_, Some(editor)) if editor.quitting => Ending::Closed,
            (
                _,
                Some(Editor {
                    reopening: Some(names),
                    ..
                }),
            ) => Ending::Reopening(names.clone()),
            (Err(cause), _) => Ending::Failed(cause),
            (Ok(()), _) => Ending::Failed("it closed by itself".to_owned()),
        }
    }
}

pub fn panic_text(panic: &(dyn Any + Send)) -> String {
    eval::panic_text(panic).unwrap_or_default().to_owned()
}

/// Runs a window until it closes or panics. A process can make only one event loop, so no panic may
/// pass through it.
pub fn run_guarded(
    event_loop: &mut EventLoop<UserEvent>,
    handler: impl ApplicationHandler<UserEvent>,
) -> Result<(), String> {
    let mut guard = Guard {
        handler: Some(handler),
        panic: None,
    };
    let result = event_loop.run_app_on_demand(&mut guard);
    match guard.panic {
        Some(text) => Err(text),
        None => result.map_err(|cause| cause.to_string()),
    }
}

struct Guard<H> {
    handler: Option<H>,
    panic: Option<String>,
}

impl<H> Guard<H> {
    fn pass_on(&mut self, event_loop: &ActiveEventLoop, call: impl FnOnce(&mut H)) {
        let Some(handler) = self.handler.as_mut().filter(|_| self.panic.is_none()) else {
            return;
        };
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| call(handler))) {
            self.panic = Some(panic_text(&*panic));
            event_loop.exit();
        }
    }
}

impl<H: ApplicationHandler<UserEvent>> ApplicationHandler<UserEvent> for Guard<H> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.pass_on(event_loop, |handler| handler.resumed(event_loop));
    }

    fn new_events(&mut self, event_loop: &ActiveEventLoop, cause: StartCause) {
        self.pass_on(event_loop, |handler| handler.new_events(event_loop, cause));
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        self.pass_on(event_loop, |handler| {
            handler.window_event(event_loop, id, event)
        });
    }

    fn device_event(&mut self, event_loop: &ActiveEventLoop, id: DeviceId, event: DeviceEvent) {
        self.pass_on(event_loop, |handler| {
            handler.device_event(event_loop, id, event)
        });
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, event: UserEvent) {
        self.pass_on(event_loop, |handler| handler.user_event(event_loop, event));
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        self.pass_on(event_loop, |handler| handler.about_to_wait(event_loop));
    }

    /// A window must be dropped while its loop still runs.
    fn exiting(&mut self, event_loop: &ActiveEventLoop) {
        self.pass_on(event_loop, |handler| handler.exiting(event_loop));
        let handler = self.handler.take();
        catch_unwind(AssertUnwindSafe(|| drop(handler))).ok();
    }
}
