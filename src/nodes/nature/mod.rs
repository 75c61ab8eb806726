//! What water, frost and gravity do to land.

mod cascade;
mod erosion;
mod fill;
mod flow;
mod lakes;
mod rivers;
mod sea;
mod snow;
mod thermal;

use crate::node::{Node, Spec};

pub const NODES: &[fn() -> Spec] = &[
    erosion::Erosion::spec,
    thermal::Thermal::spec,
    rivers::Rivers::spec,
    lakes::Lakes::spec,
    sea::Sea::spec,
    snow::Snow::spec,
    flow::Flow::spec,
    fill::Fill::spec,
];
