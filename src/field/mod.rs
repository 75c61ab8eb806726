//! The world, windows on it, and grids of samples.

mod grid;
pub mod math;
mod progress;
pub mod resample;
mod samples;
pub mod simd;
pub mod stored;
pub mod wrap;

pub use grid::{Grid, Window};
pub use progress::{Cancelled, Progress};
pub use samples::{Edge, Field, Range};
pub use wrap::Wrap;
