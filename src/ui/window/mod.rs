//! The editor's window, on whatever graphics will carry it.

mod accelerated;
mod fallback;
mod guard;
mod raster;
mod software;
mod start;

pub use start::{leave_program_folder, run, show_failure};
#[cfg(feature = "internals")]
pub use {fallback::Fallback, raster::Painter};
