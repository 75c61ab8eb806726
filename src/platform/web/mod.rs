//! A browser's tab. Its other half is the scripts in `web/`.

mod pieces;
mod serving;
pub mod tab;
mod transfers;
mod worker;

use std::time::Duration;

pub use serving::{serve, service_name};
pub use tab::{free_memory_bytes, is_running, machine_name, process_id};
pub use transfers::{
    Window, choose_files, hand_over, hand_over_together, handed_over_text, path_text,
};
use web_time::Instant;
pub use worker::Worker;

use super::abilities::Abilities;
pub use super::memory_fs as fs;

pub const ABILITIES: Abilities = Abilities {
    has_folders: false,
    has_windows: false,
    has_threads: false,
    has_address: true,
    has_own_dialog: true,
};

/// Only for a worker, and a moment: with no shared memory, there is nothing to wait on.
pub fn sleep(duration: Duration) {
    let began = Instant::now();
    while began.elapsed() < duration {}
}
