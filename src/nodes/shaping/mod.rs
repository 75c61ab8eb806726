//! Filters that reshape a map.

mod bias_gain;
mod blur;
mod clamp;
mod combine;
mod curve;
mod distort;
mod edge_falloff;
mod expression;
mod invert;
mod levels;
mod outcrops;
mod seamless;
mod sharpen;
mod smooth;
mod strata;
mod terrace;
mod to_height;
mod transform;

use crate::node::{Node, Spec};
use crate::nodes::v1::superseded;

pub const NODES: &[fn() -> Spec] = &[
    combine::Combine::spec,
    bias_gain::BiasGain::spec,
    curve::Curve::spec,
    levels::Levels::spec,
    clamp::Clamp::spec,
    invert::Invert::spec,
    distort::Distort::spec,
    transform::Transform::spec,
    smooth::Smooth::spec,
    blur::Blur::spec,
    sharpen::Sharpen::spec,
    terrace::Terrace::spec,
    strata::Strata::spec,
    outcrops::Outcrops::spec,
    edge_falloff::EdgeFalloff::spec,
    seamless::Seamless::spec,
    expression::Expression::spec,
    to_height::ToHeight::spec,
    superseded::strata::Strata::spec,
    superseded::seamless::Seamless::spec,
];
