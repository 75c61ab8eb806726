//! What water, frost and gravity do to land.

mod debris;
mod detail;
mod erosion;
mod fill;
mod flow;
mod glacier;
mod karst;
mod lakes;
mod landscape;
mod lava;
mod rivers;
mod sea;
mod snow;
mod thermal;

use crate::node::{Node, Spec};
use crate::nodes::v1::superseded;

pub const NODES: &[fn() -> Spec] = &[
    landscape::Landscape::spec,
    erosion::Erosion::spec,
    glacier::Glacier::spec,
    detail::Detail::spec,
    karst::Karst::spec,
    lava::Lava::spec,
    thermal::Thermal::spec,
    debris::Debris::spec,
    rivers::Rivers::spec,
    lakes::Lakes::spec,
    sea::Sea::spec,
    snow::Snow::spec,
    flow::Flow::spec,
    fill::Fill::spec,
    superseded::erosion::Erosion::spec,
];
