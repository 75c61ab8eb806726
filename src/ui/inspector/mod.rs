//! The inspector: the selected node's parameters, generated from its spec, or else the world's.

mod curve;
mod faults;
mod file_slot;
mod form;
mod formula;
mod frame;
mod gradient;
mod group;
pub mod histogram;
pub mod import;
mod list;
pub mod number;
mod panel;
mod points;
mod solid;
mod variables;
mod world;

pub use file_slot::FileSlot;
pub use form::{Form, labelled};
pub use formula::committed_text;
pub use panel::Inspector;
pub use world::{resolution_row, view_settings};
