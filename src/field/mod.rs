//! The world, windows on it, and grids of samples.

mod edges;
mod grid;
pub mod math;
mod progress;
pub mod resample;
pub mod rows;
mod samples;
pub mod simd;
pub mod spares;
pub mod stored;
pub mod wrap;

pub use edges::Edge;
pub use grid::{Grid, Window};
pub use progress::{Cancelled, Progress};
pub use samples::{Field, Range};
pub use spares::Spares;
pub use wrap::Wrap;
