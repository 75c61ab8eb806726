//! Whole landforms, placed and sized in metres.

mod canyon;
mod craters;
mod dunes;
mod island;
mod mesas;
mod mountain;
mod range;
mod sand;
mod sketch;
mod volcano;

pub use sketch::{FOOT, peak_regime};

use crate::node::{Node, Spec};
use crate::nodes::v1::superseded;

pub const NODES: &[fn() -> Spec] = &[
    mountain::Mountain::spec,
    range::Range::spec,
    island::Island::spec,
    volcano::Volcano::spec,
    canyon::Canyon::spec,
    mesas::Mesas::spec,
    dunes::Dunes::spec,
    craters::Craters::spec,
    superseded::mountain::Mountain::spec,
    superseded::range::Range::spec,
    superseded::volcano::Volcano::spec,
    superseded::canyon::Canyon::spec,
    superseded::mesas::Mesas::spec,
    superseded::dunes::Dunes::spec,
    superseded::craters::Craters::spec,
];
