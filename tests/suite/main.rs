//! Every test, in one binary so that it links once.

mod document;
#[cfg(feature = "gui")]
mod editor;
mod evaluation;
mod examples;
mod faults;
mod formulas;
mod frozen;
mod graph_file;
mod heightmaps;
mod nature;
mod noise;
mod packages;
mod parsers;
#[cfg(feature = "gui")]
mod render;
mod support;
mod sweep;
mod tiles;
