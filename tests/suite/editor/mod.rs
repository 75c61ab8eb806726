//! The editor, driven by its pointer and keys.

mod canvas;
mod driver;
mod inspector;
mod safety;
mod views;
