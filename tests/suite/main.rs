//! Every test, in one binary so that it links once.

mod cover;
mod crew;
mod disk;
mod document;
#[cfg(feature = "gui")]
mod editor;
mod evaluation;
mod evolution;
mod examples;
mod exports;
mod faults;
mod formulas;
mod frozen;
#[cfg(feature = "gui")]
mod graphics;
mod heightmaps;
mod held;
mod imports;
mod nature;
mod noise;
mod parsers;
mod paths;
mod places;
mod platform;
#[cfg(feature = "gui")]
mod render;
mod reuse;
mod support;
mod sweep;
mod water;
