//! Nodes that select ground.

mod aspect_mask;
mod curvature_mask;
mod distance;
mod grow;
mod height_mask;
mod land_mask;
mod relative_height;
mod slope_mask;
mod soil_mask;
mod sun_mask;
mod threshold;
mod wetness_mask;

use crate::node::{Node, Spec};

pub const NODES: &[fn() -> Spec] = &[
    height_mask::HeightMask::spec,
    slope_mask::SlopeMask::spec,
    aspect_mask::AspectMask::spec,
    curvature_mask::CurvatureMask::spec,
    relative_height::RelativeHeight::spec,
    wetness_mask::WetnessMask::spec,
    sun_mask::SunMask::spec,
    soil_mask::SoilMask::spec,
    land_mask::LandMask::spec,
    distance::Distance::spec,
    grow::Grow::spec,
    threshold::Threshold::spec,
];
