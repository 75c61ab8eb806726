//! The pictures that a job makes of the whole land, and what decides them.

use super::messages::PreviewJob;
use crate::document::Port;
use crate::eval::{Key, LandPorts, NodeKeys, Quality};
use crate::field::Window;
use crate::render::roaming_window;

pub const DRAFT_CELLS: u32 = 128;
const MIDDLE_CELLS: u32 = 512;

/// The content of each part of a land: what decides its picture on any one window.
pub type Identity = Vec<Option<(Key, usize)>>;

/// One picture on the way to the finished one.
pub type Stage = (Window, Quality);

pub fn identity(ports: LandPorts, keys: &[NodeKeys]) -> Identity {
    let content = |port: Port| (keys[port.node.index()].result, port.output);
    ports.slots().iter().map(|slot| slot.map(content)).collect()
}

/// From coarse to fine.
pub fn stages(job: &PreviewJob) -> Vec<Stage> {
    let build = job.order.graph.world.grid();
    let cells = job.order.request.cells;
    let window = |cells: u32| match job.order.request.roaming_at_m {
        Some(position_m) => roaming_window(build, position_m.into(), cells),
        None if build.cells() <= cells + cells / 8 => build.whole(),
        None => build.level(cells).whole(),
    };
    let mut stages = vec![
        (window(DRAFT_CELLS), Quality::Draft),
        (window(MIDDLE_CELLS.min(cells)), Quality::Final),
        (window(cells), Quality::Final),
    ];
    stages.dedup();
    stages
}
