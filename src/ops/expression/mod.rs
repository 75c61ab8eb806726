//! Formulas over maps and position, evaluated a row at a time.

mod functions;
mod parse;
mod steps;

pub use steps::Expression;
