//! Whole landforms. Each returns its shape for a height of 1, and a mask of its footprint.

pub mod dunes;
pub mod peaks;
mod site;
mod skeleton;
pub mod tableland;

pub use site::{Site, site};
