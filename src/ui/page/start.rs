//! Starting the editor on the best graphics that the browser has.

use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use super::app::Page;
use super::commands::TabCommands;
use super::graphics::Failures;
use super::services;
use super::visit::Visit;
use crate::document::examples::EXAMPLES;
use crate::platform::tab::{self, KeptFiles};
use crate::platform::{self, Window};
use crate::ui::commands::Command;
use crate::ui::journal::Journal;
use crate::ui::preferences::Preferences;
use crate::ui::{Editor, EditorOptions, Session};

const HOME: &str = "/home";
const CANNOT_DRAW: &str = "This browser cannot draw Orograph, which needs WebGPU or WebGL 2. Turn on graphics \
    acceleration in its settings, try another browser, or use the desktop program.";
const CRASHED: &str =
    "Orograph has stopped on a bug. Reload the page, and it will offer any unsaved work.";

/// The page and its workers all start here.
pub fn run() -> ExitCode {
    match platform::service_name() {
        Some(name) => services::serve(&name),
        None => wasm_bindgen_futures::spawn_local(open()),
    }
    ExitCode::SUCCESS
}

async fn open() {
    let kept = KeptFiles::restore();
    std::panic::set_hook(Box::new(|panic| {
        tab::show_failure(CRASHED, &panic.to_string())
    }));
    Journal::start(Path::new(HOME));
    tab::claim_keys(Command::keys_for_browser());

    let choice = Preferences::load(Path::new(HOME)).adapter;
    let mut options = eframe::WebOptions::default();
    options.wgpu_options.wgpu_setup = Failures::recall().setup(&choice);

    let runner = eframe::WebRunner::new();
    let own = runner.clone();
    let create: eframe::AppCreator<'_> = Box::new(move |creation| {
        let state = creation.wgpu_render_state.clone().ok_or("no device")?;
        let (graphics, adapters) = Failures::recall().graphics(state, &choice);
        let options = EditorOptions {
            home: HOME.into(),
            graphics,
            adapters,
            window: Some(Arc::new(Window)),
        };
        let visit = Visit::last();
        let session = match &visit {
            Some(visit) => visit.session(),
            None => Session::untitled(EXAMPLES[0].document()),
        };

        let ctx = &creation.egui_ctx;
        ctx.add_plugin(TabCommands);
        Page::listen(own, ctx);
        Ok(Box::new(Page::new(
            Editor::new(ctx, options, session),
            kept,
            visit,
        )))
    });

    if let Err(cause) = runner.start(tab::canvas().into(), options, create).await {
        let mut failures = Failures::recall();
        match failures.note_no_start() && failures.remember() {
            true => tab::reload(),
            false => tab::show_failure(CANNOT_DRAW, &cause.as_string().unwrap_or_default()),
        }
    }
}
