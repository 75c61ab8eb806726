//! Opening the editor's window.

use std::path::Path;

use eframe::egui;

use super::preferences::Preferences;
use super::{Editor, EditorOptions, Session, theme};
use crate::document::OpenError;
use crate::render::RenderError;

const WITHOUT_A_WINDOW: &str = "`orograph build` writes a graph's maps with no screen or GPU";

#[derive(Debug, thiserror::Error)]
pub enum StartError {
    #[error(
        "the editor needs a display, and there is none (neither DISPLAY nor WAYLAND_DISPLAY is \
         set); {WITHOUT_A_WINDOW}"
    )]
    NoDisplay,
    #[error(transparent)]
    Open(#[from] OpenError),
    #[error("{adapter} ({0})", adapter = RenderError::NoAdapter)]
    NoAdapter(String),
    #[error("the editor cannot open a window on this display ({0}); {WITHOUT_A_WINDOW}")]
    NoWindow(String),
    #[error(
        "the editor stopped, for the reason above; it offers any unsaved work when it next \
         starts. {WITHOUT_A_WINDOW}"
    )]
    Panicked,
}

/// Opens the window, and returns when it closes.
pub fn run(graph: Option<&Path>) -> Result<(), StartError> {
    let has_display = ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"]
        .iter()
        .any(|name| std::env::var_os(name).is_some_and(|value| !value.is_empty()));
    if cfg!(all(unix, not(target_os = "macos"))) && !has_display {
        return Err(StartError::NoDisplay);
    }
    let session = Session::starting_with(graph)?;
    let folders = directories::ProjectDirs::from("", "", "Orograph");
    let home = folders.map_or_else(
        || std::env::temp_dir().join("orograph"),
        |folders| folders.data_local_dir().to_owned(),
    );
    let size = Preferences::load(&home).window_size;
    let viewport = egui::ViewportBuilder::default()
        .with_title("Orograph")
        .with_app_id("orograph")
        .with_icon(theme::icon());
    let native = eframe::NativeOptions {
        viewport: viewport
            .with_inner_size(size)
            .with_min_inner_size([800.0, 520.0]),
        ..Default::default()
    };
    let create = Box::new(move |creation: &eframe::CreationContext<'_>| {
        let options = EditorOptions {
            home,
            graphics: creation.wgpu_render_state.clone(),
            system_dialogs: true,
        };
        Ok(Box::new(Editor::new(&creation.egui_ctx, options, session)) as Box<dyn eframe::App>)
    });
    // The windowing libraries panic when one that they load is missing.
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        eframe::run_native("Orograph", native, create)
    })) {
        Ok(Ok(())) => Ok(()),
        Ok(Err(eframe::Error::Wgpu(cause))) => Err(StartError::NoAdapter(cause.to_string())),
        Ok(Err(cause)) => Err(StartError::NoWindow(cause.to_string())),
        Err(_) => Err(StartError::Panicked),
    }
}
