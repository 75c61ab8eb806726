//! Nodes that are drawn by hand.

pub mod paint;
pub mod path;
pub mod sculpt;

use super::prelude::*;

pub const NODES: &[fn() -> Spec] = &[sculpt::Sculpt::spec, paint::Paint::spec, path::Path::spec];

const MAX_STROKES: usize = 200_000;
