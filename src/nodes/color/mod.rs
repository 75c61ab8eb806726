//! Nodes that make and change colour maps.

mod adjust;
mod apply_light;
mod colorize;
mod join;
mod marble;
mod mix;
mod normal_map;
mod split;
mod wood;

use crate::node::{Node, Spec};

pub const NODES: &[fn() -> Spec] = &[
    colorize::Colorize::spec,
    mix::Mix::spec,
    adjust::Adjust::spec,
    apply_light::ApplyLight::spec,
    normal_map::NormalMap::spec,
    split::Split::spec,
    join::Join::spec,
    marble::Marble::spec,
    wood::Wood::spec,
];
