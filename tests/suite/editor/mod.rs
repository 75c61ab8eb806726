//! The editor, driven by its pointer and keys.

mod browser;
mod builds;
mod canvas;
mod drawing;
mod driver;
mod groups;
mod inspector;
mod large;
mod machine;
mod places;
mod retouching;
mod safety;
mod versions;
mod views;
#[cfg(target_os = "linux")]
mod window;
