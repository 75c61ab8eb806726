//! The world, windows on it, and grids of samples.

mod grid;
pub mod math;
pub mod resample;
mod samples;
pub mod simd;
mod watch;

pub use grid::{Grid, Window};
pub use samples::{Edge, Field, Range};
pub use watch::{Cancelled, Watch};
