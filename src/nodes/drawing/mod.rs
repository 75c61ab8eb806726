//! Nodes that are drawn by hand.

mod paint;
mod path;
mod sculpt;

use crate::node::{Node, Spec};

pub const NODES: &[fn() -> Spec] = &[sculpt::Sculpt::spec, paint::Paint::spec, path::Path::spec];
