//! Evaluation: schedule backwards from what is wanted, run forwards, and cache by content.

mod cache;
pub mod crew;
mod disk;
mod error;
mod evaluator;
mod footprint;
mod keys;
mod land;
mod leeway;
mod pass;
mod run;
mod schedule;
mod stage;
mod store;

pub use disk::{DiskCache, EntryName};
pub use error::{NodeError, NodeFault};
pub use evaluator::{Evaluator, Quality};
pub use keys::{Key, NodeKeys};
pub use land::{Land, LandPorts};
pub use leeway::Leeway;
pub use pass::NodeRun;
pub use run::panic_text;
pub use schedule::Want;
