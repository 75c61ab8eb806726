//! What water, frost and gravity do to land.

mod debris;
mod detail;
mod erosion;
mod fill;
mod flow;
mod glacier;
mod karst;
mod lake;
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
    lake::Lake::spec,
    lakes::Lakes::spec,
    sea::Sea::spec,
    snow::Snow::spec,
    flow::Flow::spec,
    fill::Fill::spec,
    superseded::erosion::Erosion::spec,
    superseded::rivers::Rivers::spec,
    superseded::lakes::Lakes::spec,
    superseded::sea::Sea::spec,
    superseded::flow::Flow::spec,
    superseded::fill::Fill::spec,
];
