//! What passes between the UI and the worker that evaluates.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::document::view::View;
use crate::document::{Graph, PortPath};
use crate::eval::{DiskCache, Land, LandPorts, NodeError};
use crate::field::{Progress, Window};
use crate::platform::wire;
use crate::render::LandTextures;
use crate::ui::background::Pixels;

/// What the views ask for besides the land itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PreviewRequest {
    /// The most cells across the whole.
    pub cells: u32,
    /// The memory for results that are kept.
    pub cache_bytes: usize,
    /// For land without end, where the camera is, to the nearest step of its window.
    pub roaming_at_m: Option<[f64; 2]>,
    pub close_up: Option<Window>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct PreviewOrder {
    pub serial: u64,
    #[serde(with = "wire::shared")]
    pub graph: Arc<Graph>,
    pub shown: Option<PortPath>,
    /// If any nodes need thumbnails, the path of the group that they are in, if they are in one.
    pub canvas: Option<Option<Arc<str>>>,
    pub request: PreviewRequest,
    pub largest_texture: usize,
    pub disk: Option<DiskCache>,
    /// Whether its land is to be written there, as that of a graph that may be opened again.
    pub is_to_keep: bool,
    /// Whether it comes of a drag, and so another may soon follow.
    pub is_in_gesture: bool,
}

/// An order in a worker's hands.
pub struct PreviewJob {
    pub order: PreviewOrder,
    pub ports: LandPorts,
    pub view: View,
    pub progress: Progress,
}

impl PreviewJob {
    pub fn new(order: PreviewOrder, progress: Progress) -> Self {
        Self {
            ports: LandPorts::at(&order.graph, order.shown.as_ref()),
            view: order.graph.document().view(),
            order,
            progress,
        }
    }
}

/// Evaluated land, and the same made ready to draw.
#[derive(Clone, Serialize, Deserialize)]
pub struct Picture {
    #[serde(with = "wire::shared")]
    pub land: Arc<Land>,
    #[serde(with = "wire::shared")]
    pub textures: Arc<LandTextures>,
}

#[derive(Serialize, Deserialize)]
pub enum Update {
    Whole(Result<Picture, NodeError>),
    CloseUp(Picture),
    /// An earlier land, and the part of it that new strokes have changed.
    Retouched {
        whole: Picture,
        patch: Picture,
    },
    /// The land that was last sent is the finished answer to the job with this serial number.
    Final(u64),
    /// There is nothing more to do for this job.
    Idle(u64),
    /// Its land is on the disk.
    Kept(u64),
    /// One that the last job read.
    FileChanged,
    Thumbnail(Arc<str>, Result<Pixels, NodeError>),
    Ran {
        node: Arc<str>,
        took: Duration,
    },
    /// All that a node has to say of its present settings.
    Notes(Arc<str>, Vec<String>),
}
