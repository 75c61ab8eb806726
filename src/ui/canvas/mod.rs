//! The node canvas: a view of the document, which turns each gesture into an edit.

mod face;
mod frames;
mod geometry;
mod selection;
mod show;
mod state;
mod widget;
mod widget_parts;
mod wiring;

pub use state::Canvas;
