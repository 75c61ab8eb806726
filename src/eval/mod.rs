//! Evaluation: schedule backwards from what is wanted, run forwards, and cache by content.

mod cache;
mod disk;
mod error;
mod evaluator;
mod keys;
mod land;
mod run;
mod schedule;
mod stage;

pub use disk::{DiskCache, EntryName};
pub use error::{NodeError, NodeFault};
pub use evaluator::{Evaluator, NodeRun, Quality};
pub use keys::Key;
pub use land::{Land, LandPorts};
pub use run::panic_text;
pub use schedule::Want;
