//! The editor in a browser's tab.

mod app;
mod commands;
mod graphics;
mod services;
mod start;
mod visit;

pub use start::run;
