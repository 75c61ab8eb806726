//! The editor, driven by its pointer and keys.

mod builds;
mod canvas;
mod drawing;
mod driver;
mod inspector;
mod safety;
mod versions;
mod views;
