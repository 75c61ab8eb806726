//! What a build writes.

mod export;
mod terrain;

use crate::node::{Node, Spec};

pub const NODES: &[fn() -> Spec] = &[terrain::Terrain::spec, export::Export::spec];
