//! What lies on the land: materials, light and plants.

mod biome;
mod layer;
mod lightmap;
mod scatter;
mod splat;
mod stand;

use crate::node::{Node, Spec};
use crate::nodes::v1::superseded;

pub const NODES: &[fn() -> Spec] = &[
    biome::Biome::spec,
    splat::Splat::spec,
    lightmap::Lightmap::spec,
    scatter::Scatter::spec,
    superseded::splat::Splat::spec,
    superseded::scatter::Scatter::spec,
];
