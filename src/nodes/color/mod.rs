//! Nodes that make and change colour maps.

mod adjust;
mod apply_light;
mod color_erosion;
mod colorize;
mod join;
mod marble;
mod mix;
mod normal_map;
mod ramps;
mod split;
mod weathering;
mod wood;

use crate::node::{Node, Spec};

pub const NODES: &[fn() -> Spec] = &[
    colorize::Colorize::spec,
    mix::Mix::spec,
    adjust::Adjust::spec,
    color_erosion::ColorErosion::spec,
    weathering::Weathering::spec,
    apply_light::ApplyLight::spec,
    normal_map::NormalMap::spec,
    split::Split::spec,
    join::Join::spec,
    marble::Marble::spec,
    wood::Wood::spec,
];
