//! The UI's side of background evaluation: it says what it wants, and takes results as they come.

mod messages;
mod notes;
mod retouch;
mod stages;
pub mod thumbnail;
mod worker;

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use eframe::egui;

pub use messages::{Picture, PreviewRequest};
use messages::{PreviewJob, Running, Update};
#[cfg(feature = "internals")]
pub use retouch::Finished;

use super::session::Session;
use crate::eval::{DiskCache, NodeError};
use crate::field::Progress;
use crate::render::Scene;

/// What is known of one node.
#[derive(Default)]
pub struct Status {
    pub thumbnail: Option<egui::TextureHandle>,
    pub error: Option<NodeError>,
    pub took: Option<Duration>,
    pub notes: Vec<String>,
}

pub struct Preview {
    jobs: Sender<PreviewJob>,
    updates: Receiver<Update>,
    running: Running,
    job: Option<PreviewJob>,
    final_serial: Option<u64>,
    idle_serial: Option<u64>,
    kept_serial: Option<u64>,
    /// The latest land, which may be of an earlier state of the graph: see [`Self::is_final`].
    pub whole: Option<Picture>,
    pub close_up: Option<Picture>,
    pub error: Option<NodeError>,
    /// By path.
    pub statuses: HashMap<Arc<str>, Status>,
    pub has_thumbnails: bool,
    pub disk: Option<DiskCache>,
}

impl Preview {
    pub fn start(ctx: &egui::Context, largest_texture: usize) -> Self {
        let (jobs, inbox) = channel();
        let (outbox, updates) = channel();
        let running = Running::default();
        let worker = worker::Worker::new(ctx.clone(), outbox, running.clone(), largest_texture);
        std::thread::spawn(move || worker.serve(&inbox));
        Self {
            jobs,
            updates,
            running,
            job: None,
            final_serial: None,
            idle_serial: None,
            kept_serial: None,
            whole: None,
            close_up: None,
            error: None,
            statuses: HashMap::new(),
            has_thumbnails: true,
            disk: None,
        }
    }

    /// Starts on the session's land, unless that is what is under way.
    pub fn request(&mut self, session: &Session, request: PreviewRequest) {
        let graph = session.graph();
        let ports = session.land_ports();
        let canvas = self.has_thumbnails.then_some(session.scope());
        let is_to_keep = self.disk.is_some() && self.is_idle() && !session.is_unsaved();
        let same_land = |job: &PreviewJob| {
            job.ports == ports
                && job.canvas == canvas
                && (Arc::ptr_eq(&job.graph, graph) || job.graph.is_same_land(graph))
        };
        if let Some(job) = self
            .job
            .as_mut()
            .filter(|job| job.request == request && same_land(job))
        {
            job.graph = graph.clone();
            // Only what is saved goes to the disk, or every edit would wear it.
            if is_to_keep && !job.is_to_keep {
                job.is_to_keep = true;
                job.disk.clone_from(&self.disk);
                self.jobs.send(job.clone()).ok();
            }
            return;
        }
        if let Some(job) = &self.job {
            job.progress.cancel();
        }
        let serial = self.job.as_ref().map_or(0, |job| job.serial + 1);
        let job = PreviewJob {
            serial,
            graph: graph.clone(),
            ports,
            canvas,
            view: session.document().view(),
            request,
            progress: Progress::default(),
            disk: self.disk.clone(),
            is_to_keep: false,
            is_in_gesture: session.is_in_gesture(),
        };
        let paths = graph.paths();
        self.statuses.retain(|path, _| paths.contains(&**path));
        self.jobs.send(self.job.insert(job).clone()).ok();
    }

    pub fn receive(&mut self, ctx: &egui::Context) {
        for update in self.updates.try_iter() {
            match update {
                Update::Whole(result) => {
                    (self.error, self.whole, self.close_up) =
                        (result.clone().err(), result.ok(), None)
                }
                Update::Retouched { whole, patch } => {
                    (self.error, self.whole, self.close_up) = (None, Some(whole), Some(patch))
                }
                Update::CloseUp(picture) => self.close_up = Some(picture),
                Update::Final(serial) => self.final_serial = Some(serial),
                Update::Idle(serial) => self.idle_serial = Some(serial),
                Update::Kept(serial) => self.kept_serial = Some(serial),
                Update::Restarted => (self.final_serial, self.idle_serial) = (None, None),
                Update::Thumbnail(node, result) => {
                    let status = self.statuses.entry(node).or_default();
                    status.error = result.clone().err();
                    status.thumbnail = result.ok().map(|image| {
                        ctx.load_texture("thumbnail", image, egui::TextureOptions::LINEAR)
                    });
                }
                Update::Ran { node, took } => {
                    self.statuses.entry(node).or_default().took = Some(took)
                }
                Update::Notes(node, notes) => self.statuses.entry(node).or_default().notes = notes,
            }
        }
    }

    /// Whether [`Self::whole`] is the finished preview of the graph as it is now.
    pub fn is_final(&self) -> bool {
        self.job
            .as_ref()
            .is_some_and(|job| self.final_serial == Some(job.serial))
    }

    /// Whether thumbnails and any close-up are finished too.
    pub fn is_idle(&self) -> bool {
        self.job
            .as_ref()
            .is_some_and(|job| self.idle_serial == Some(job.serial))
    }

    /// Whether the land has been written to the cache on disk.
    #[cfg(feature = "internals")]
    pub fn is_kept(&self) -> bool {
        self.job
            .as_ref()
            .is_some_and(|job| self.kept_serial == Some(job.serial))
    }

    /// The node that is running, and how far it has got.
    pub fn running(&self) -> Option<(Arc<str>, f32)> {
        self.running.longest()
    }

    pub fn scene(&self) -> Option<Scene> {
        Some(Scene {
            whole: self.whole.as_ref()?.textures.clone(),
            close_up: self
                .close_up
                .as_ref()
                .map(|picture| picture.textures.clone()),
        })
    }
}

impl Drop for Preview {
    fn drop(&mut self) {
        if let Some(job) = &self.job {
            job.progress.cancel();
        }
    }
}
