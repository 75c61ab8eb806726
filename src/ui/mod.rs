//! The editor.

mod app;
mod background;
mod canvas;
mod commands;
mod dialogs;
mod inspector;
mod menu;
mod preferences;
mod preview;
mod recovery;
mod search;
mod session;
mod theme;
mod views;

use std::path::Path;

use eframe::egui;

pub use app::{Editor, EditorOptions};

use crate::render::NO_ADAPTER;

const NO_DISPLAY: &str = "the editor needs a display, and there is none";
const WITHOUT_A_WINDOW: &str = "`orograph build` writes a graph's maps with no screen or GPU";

/// Opens the window, and returns when it closes.
pub fn run(graph: Option<&Path>) -> Result<(), String> {
    let has_display = ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"]
        .iter()
        .any(|name| std::env::var_os(name).is_some_and(|value| !value.is_empty()));
    if cfg!(all(unix, not(target_os = "macos"))) && !has_display {
        return Err(format!("{NO_DISPLAY} (neither DISPLAY nor WAYLAND_DISPLAY is set); {WITHOUT_A_WINDOW}"));
    }
    let session = session::Session::starting_with(graph)?;
    let folders = directories::ProjectDirs::from("", "", "Orograph");
    let home =
        folders.map_or_else(|| std::env::temp_dir().join("orograph"), |folders| folders.data_local_dir().to_owned());
    let size = preferences::Preferences::load(&home).window_size;
    let viewport =
        egui::ViewportBuilder::default().with_title("Orograph").with_app_id("orograph").with_icon(theme::icon());
    let native = eframe::NativeOptions {
        viewport: viewport.with_inner_size(size).with_min_inner_size([800.0, 520.0]),
        ..Default::default()
    };
    let create = Box::new(move |creation: &eframe::CreationContext<'_>| {
        let options = EditorOptions { home, graphics: creation.wgpu_render_state.clone(), system_dialogs: true };
        Ok(Box::new(Editor::with_session(&creation.egui_ctx, options, session)) as Box<dyn eframe::App>)
    });
    // The windowing libraries panic when one that they load is missing.
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| eframe::run_native("Orograph", native, create))) {
        Ok(Ok(())) => Ok(()),
        Ok(Err(eframe::Error::Wgpu(cause))) => Err(format!("{NO_ADAPTER} ({cause})")),
        Ok(Err(cause)) => Err(format!("the editor cannot open a window on this display ({cause}); {WITHOUT_A_WINDOW}")),
        Err(_) => Err(format!(
            "the editor stopped, for the reason above; it offers any unsaved work when it next starts. {WITHOUT_A_WINDOW}"
        )),
    }
}
