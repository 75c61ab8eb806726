//! What a build writes.

pub mod export;
pub mod terrain;

use super::prelude::*;

pub const NODES: &[fn() -> Spec] = &[terrain::Terrain::spec, export::Export::spec];
