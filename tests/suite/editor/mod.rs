//! The editor, driven by its pointer and keys.

mod builds;
mod canvas;
mod driver;
mod inspector;
mod safety;
mod versions;
mod views;
