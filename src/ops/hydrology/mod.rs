//! Where water goes.

mod basins;
mod drainage;
pub mod local;
pub mod network;
pub mod ponds;
pub mod world;

pub use drainage::{Drainage, Routing};
