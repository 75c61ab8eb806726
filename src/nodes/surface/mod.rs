//! What lies on the land: materials, light and plants.

mod lightmap;
mod scatter;
pub mod splat;

use super::prelude::*;

pub const NODES: &[fn() -> Spec] = &[splat::Splat::spec, lightmap::Lightmap::spec, scatter::Scatter::spec];
