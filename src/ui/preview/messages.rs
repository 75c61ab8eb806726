//! What passes between the UI and the thread that evaluates.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use eframe::egui;

use crate::document::view::View;
use crate::document::{Graph, Scope};
use crate::eval::{DiskCache, Land, LandPorts, NodeError};
use crate::field::{Progress, Window};
use crate::render::LandTextures;

/// What the views ask for besides the land itself.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PreviewRequest {
    /// The most cells across the whole.
    pub cells: u32,
    /// The memory for results that are kept.
    pub cache_bytes: usize,
    /// For land without end, where the camera is, to the nearest step of its window.
    pub roaming_at_m: Option<[f64; 2]>,
    pub close_up: Option<Window>,
}

#[derive(Clone)]
pub struct PreviewJob {
    pub serial: u64,
    pub graph: Arc<Graph>,
    pub ports: LandPorts,
    /// The scope whose nodes need thumbnails, if any do.
    pub canvas: Option<Scope>,
    pub view: View,
    pub request: PreviewRequest,
    pub progress: Progress,
    pub disk: Option<DiskCache>,
    /// Whether its land is to be written there, as that of a graph that may be opened again.
    pub is_to_keep: bool,
    /// Whether it comes of a drag, and so another may soon follow.
    pub is_in_gesture: bool,
}

/// Evaluated land, and the same made ready to draw.
#[derive(Clone)]
pub struct Picture {
    pub land: Arc<Land>,
    pub textures: Arc<LandTextures>,
}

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
    /// An imported file has changed, so the last job starts over.
    Restarted,
    Thumbnail(Arc<str>, Result<egui::ColorImage, NodeError>),
    Ran {
        node: Arc<str>,
        took: Duration,
    },
    /// All that a node has to say of its present settings.
    Notes(Arc<str>, Vec<String>),
}

/// The nodes that have started and may not have finished, with their progress.
#[derive(Clone, Default)]
pub struct Running(Arc<Mutex<Vec<Started>>>);

type Started = (Arc<str>, Progress);

impl Running {
    fn unfinished(&self) -> MutexGuard<'_, Vec<Started>> {
        /// Short of 1 by more than a share's rounding.
        const DONE: f32 = 0.999;

        let mut nodes = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        nodes.retain(|(_, progress)| progress.fraction() < DONE);
        nodes
    }

    pub fn start(&self, node: &Arc<str>, progress: &Progress) {
        self.unfinished().push((node.clone(), progress.clone()));
    }

    pub fn clear(&self) {
        self.unfinished().clear();
    }

    /// The one that has run longest, and how far it has got.
    pub fn longest(&self) -> Option<(Arc<str>, f32)> {
        let nodes = self.unfinished();
        nodes
            .first()
            .map(|(node, progress)| (node.clone(), progress.fraction()))
    }
}
