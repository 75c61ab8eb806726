//! The kinds of work that a node does, and their results.

use std::sync::Arc;

use crate::node::Value;

/// In the order that they run in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Stage {
    Load,
    Level,
    Output,
}

/// What one stage made on one window.
pub type Values = Arc<[Value]>;
