//! Whole landforms, placed and sized in metres.

mod canyon;
mod craters;
mod dunes;
mod island;
mod mesas;
mod mountain;
mod range;
mod volcano;

use crate::node::{Node, Spec};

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
