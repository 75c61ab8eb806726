//! Whole landforms, placed and sized in metres.

mod canyon;
mod craters;
mod dunes;
mod island;
mod mesas;
mod mountain;
mod range;
mod volcano;

use super::prelude::*;
use crate::nodes::v1::landform::Site;

pub const NODES: &[fn() -> Spec] = &[
    mountain::Mountain::spec,
    range::Range::spec,
    island::Island::spec,
    volcano::Volcano::spec,
    canyon::Canyon::spec,
    mesas::Mesas::spec,
    dunes::Dunes::spec,
    craters::Craters::spec,
];

fn spec<N: Node + Params>(id: &'static str, words: &'static str) -> Spec {
    Spec::new::<N>(id, 1, words).yields(Kind::Height).yields(Kind::Mask)
}

pub(super) fn site(cx: &Context<'_>, centre_m: [f64; 2], size_m: f64, direction_deg: f64, seed: u32) -> Site {
    Site { window: cx.window, centre_m, size_m, direction_deg, seed: cx.seed(seed) }
}

fn outputs([shape, footprint]: [Field; 2], height_m: f32) -> Outputs {
    Ok(vec![Value::Height(shape.map(|value| value * height_m)), Value::Mask(footprint)])
}
