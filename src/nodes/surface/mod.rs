//! What lies on the land: materials, light and plants.

mod lightmap;
mod scatter;
mod splat;

use crate::node::{Node, Spec};

pub const NODES: &[fn() -> Spec] = &[
    splat::Splat::spec,
    lightmap::Lightmap::spec,
    scatter::Scatter::spec,
];
