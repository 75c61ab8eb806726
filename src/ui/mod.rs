//! The editor.

mod app;
mod background;
mod canvas;
mod commands;
mod dialogs;
mod files;
mod graphics;
mod inspector;
mod journal;
mod machine;
mod menu;
mod picker;
mod preferences;
mod preview;
mod recovery;
mod search;
mod session;
mod snapshots;
mod theme;
mod trial;
mod views;
mod window;

pub use app::{Editor, EditorOptions};
#[cfg(feature = "internals")]
pub use preview::{Finished, Picture};
pub use session::Session;
pub use window::{leave_program_folder, run, show_failure};
#[cfg(feature = "internals")]
pub use {
    graphics::{Adapters, Graphics},
    preferences::AdapterChoice,
    trial::Trial,
    window::{Fallback, Painter},
};
