//! Windows over the editor.

pub mod build;
pub mod build_job;
mod build_settings;
pub mod file;
pub mod gallery;
mod modal;
pub mod preferences;
pub mod questions;
pub mod seeds;
pub mod shortcuts;

pub use modal::Answer;
