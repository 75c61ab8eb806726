//! All that differs between a desktop and a browser's tab. `desktop` and `web` give the same names, so
//! the layers above are written once, and get their files, clocks and workers from here.

mod abilities;
#[cfg(any(target_family = "wasm", feature = "internals"))]
pub mod memory_fs;
mod service;
pub mod wire;

#[cfg(not(target_family = "wasm"))]
mod desktop;
#[cfg(not(target_family = "wasm"))]
pub use desktop::*;
#[cfg(target_family = "wasm")]
mod web;
#[cfg(target_family = "wasm")]
pub use web::*;

pub use abilities::{FileQuestion, FileWanted};
pub use service::{Outbox, Service, Stopped};
pub use web_time::{Instant, SystemTime};
