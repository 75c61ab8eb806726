//! Windows, Linux and macOS.

#[cfg(feature = "gui")]
mod dialog;
pub mod fs;
mod machine;
mod worker;

use std::io;
use std::path::{Path, PathBuf};

#[cfg(feature = "gui")]
pub use dialog::{Window, choose_files};
pub use machine::{free_memory_bytes, is_running, machine_name};
pub use std::process::id as process_id;
pub use std::thread::sleep;
pub use worker::Worker;

use super::abilities::Abilities;

pub const ABILITIES: Abilities = Abilities {
    has_folders: true,
    has_windows: true,
    has_threads: true,
    has_address: false,
    has_own_dialog: cfg!(any(windows, target_os = "macos")),
};

/// A file as the user knows it.
pub fn path_text(file: &Path) -> String {
    file.display().to_string()
}

/// For the status line, after [`hand_over`].
pub fn handed_over_text(file: &Path) -> String {
    format!("Saved {}", file.display())
}

/// Gives the user a file that has been written. Here it is theirs already.
pub fn hand_over(_: &Path) -> io::Result<()> {
    Ok(())
}

/// The same of some files that lie in one folder, at any depth.
pub fn hand_over_together(_: &Path, _: &[PathBuf]) -> io::Result<()> {
    Ok(())
}
