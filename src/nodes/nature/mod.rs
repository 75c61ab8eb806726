//! What water, frost and gravity do to land.

mod erosion;
mod fill;
mod flow;
mod lakes;
mod rivers;
mod sea;
mod snow;
mod thermal;

use super::prelude::*;
use crate::field::Grid;
use crate::ops::hydrology::ponds::DRY;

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

/// Where there is no water, its surface lies this far under the ground.
const DRY_DEPTH_M: f32 = 10.0;

/// The level on which a cascade serves a window: one as fine as the window, and never coarser than the survey.
fn cascade_level(window: Window, survey: Grid) -> Grid {
    Some(window.grid.matching_level()).filter(|level| level.cells() > survey.cells()).unwrap_or(survey)
}

fn water_spec<N: Node + Params>(id: &'static str, words: &'static str) -> Spec {
    let inputs = Spec::new::<N>(id, 1, words).input("height", Accepts::HEIGHT).optional("water", Accepts::HEIGHT);
    inputs.yields(Kind::Height).output("water", Kind::Height).yields(Kind::Mask)
}

/// The ground, the node's water joined to what is wired, and the mask.
fn water_outputs(cx: &Context<'_>, height: Field, level: &Field, mask: Field) -> Outputs {
    let fields = [&height, level, &cx.field("height"), &cx.field_or("water", DRY)];
    let water = Field::zip(fields, |[z, level, before, earlier]| {
        // What was dry stays dry, however far this node has lowered the ground.
        let earlier = if earlier > before { earlier } else { min(earlier, z - (before - earlier)) };
        max(max(level, earlier), z - DRY_DEPTH_M)
    });
    Ok(vec![Value::Height(height), Value::Height(water), Value::Mask(mask)])
}

/// A mask of water from its depth.
#[inline(always)]
fn wetness(depth_m: f32) -> f32 {
    smoothstep(0.0, 0.1, depth_m)
}
