//! The search that adds a node.

mod action;
mod offer;
pub mod pictures;
mod popup;

pub use popup::Search;
