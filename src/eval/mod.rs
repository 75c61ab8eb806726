//! Evaluation: plan backwards from what is wanted, run forwards, and cache by content.

mod cache;
mod evaluator;
mod keys;
mod land;
mod schedule;

pub use evaluator::{Evaluator, NodeError, Quality, Run, Want};
pub use keys::Key;
pub use land::{Land, LandPorts};
