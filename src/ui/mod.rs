//! The editor.

mod app;
pub mod arrivals;
mod background;
mod canvas;
mod commands;
mod dialogs;
mod files;
mod given_files;
mod graphics;
mod inspector;
mod journal;
pub mod link;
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

#[cfg(target_family = "wasm")]
mod page;
#[cfg(target_family = "wasm")]
pub use page::*;
#[cfg(not(target_family = "wasm"))]
mod window;
#[cfg(not(target_family = "wasm"))]
pub use window::*;

pub use app::{Editor, EditorOptions};
#[cfg(feature = "internals")]
pub use preview::{Finished, Picture};
pub use session::Session;
#[cfg(feature = "internals")]
pub use {
    graphics::{Adapters, Graphics},
    preferences::AdapterChoice,
    trial::Trial,
};
