//! Nodes that make and change colour maps.

mod adjust;
mod apply_light;
mod colorize;
mod join;
pub mod marble;
mod mix;
mod normal_map;
mod split;
pub mod wood;

use super::prelude::*;
use crate::ops::solid_texture::Solid;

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

fn solid_spec<N: Node + Params>(id: &'static str, words: &'static str) -> Spec {
    Spec::new::<N>(id, 1, words).optional("height", Accepts::HEIGHT).yields(Kind::Color).output("pattern", Kind::Mask)
}

fn solid_outputs(solid: &impl Solid, cx: &Context<'_>) -> Outputs {
    let (color, pattern) = solid.on_surface(&cx.field_or("height", 0.0), cx.seed(0));
    Ok(vec![Value::Color(color), Value::Mask(pattern)])
}
