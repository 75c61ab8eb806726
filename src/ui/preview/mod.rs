//! The UI's side of background evaluation: it says what it wants, and takes results as they come.

mod messages;
mod notes;
mod retouch;
mod stages;
pub mod thumbnail;
mod worker;

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use eframe::egui;

pub use messages::{Picture, PreviewRequest};
use messages::{PreviewOrder, Update};
#[cfg(feature = "internals")]
pub use retouch::Finished;
pub use worker::Previewer;

use super::background::start_worker;
use super::session::Session;
use crate::eval::{DiskCache, LandPorts, NodeError, NodeFault};
use crate::platform::{Stopped, Worker};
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
    worker: Worker<Previewer>,
    largest_texture: usize,
    /// The last, unless it must be given again, and the land that it shows.
    order: Option<(PreviewOrder, LandPorts)>,
    /// Of the last order.
    serial: u64,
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
    /// For the status line.
    pub trouble: Option<String>,
    pub disk: Option<DiskCache>,
}

impl Preview {
    pub fn start(ctx: &egui::Context, largest_texture: usize) -> Self {
        Self {
            worker: start_worker(ctx),
            largest_texture,
            order: None,
            serial: 0,
            final_serial: None,
            idle_serial: None,
            kept_serial: None,
            whole: None,
            close_up: None,
            error: None,
            statuses: HashMap::new(),
            has_thumbnails: true,
            trouble: None,
            disk: None,
        }
    }

    /// Starts on the session's land, unless that is what is under way.
    pub fn request(&mut self, session: &Session, request: PreviewRequest) {
        let graph = session.graph();
        let ports = session.land_ports();
        let group = session.scope().map(|group| graph[group].path.clone());
        let canvas = self.has_thumbnails.then_some(group);
        let is_to_keep = self.disk.is_some() && self.is_idle() && !session.is_unsaved();

        if let Some((order, shown)) = &mut self.order
            && order.request == request
            && order.canvas == canvas
            && *shown == ports
            && (Arc::ptr_eq(&order.graph, graph) || order.graph.is_same_land(graph))
        {
            order.graph = graph.clone();
            // Only what is saved goes to the disk, or every edit would wear it.
            if is_to_keep && !order.is_to_keep {
                order.is_to_keep = true;
                order.disk.clone_from(&self.disk);
                self.worker.send(order.clone());
            }
            return;
        }

        self.serial += 1;
        let order = PreviewOrder {
            serial: self.serial,
            graph: graph.clone(),
            shown: session.shown_path(),
            canvas,
            request,
            largest_texture: self.largest_texture,
            disk: self.disk.clone(),
            is_to_keep: false,
            is_in_gesture: session.is_in_gesture(),
        };
        let paths = graph.paths();
        self.statuses.retain(|path, _| paths.contains(&**path));
        self.worker.cancel();
        self.worker.send(order.clone());
        self.order = Some((order, ports));
    }

    /// For when a file may have changed.
    pub fn start_over(&mut self) {
        self.order = None;
        (self.final_serial, self.idle_serial) = (None, None);
    }

    pub fn receive(&mut self, ctx: &egui::Context) {
        while let Some(reply) = self.worker.receive() {
            let update = match reply {
                Ok(update) => update,
                Err(stopped) => {
                    self.note_stop(&stopped);
                    continue;
                }
            };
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
                Update::FileChanged => self.start_over(),
                Update::Thumbnail(node, result) => {
                    let status = self.statuses.entry(node).or_default();
                    status.thumbnail = result
                        .as_ref()
                        .ok()
                        .map(|pixels| pixels.load(ctx, "thumbnail"));
                    status.error = result.err();
                }
                Update::Ran { node, took } => {
                    self.statuses.entry(node).or_default().took = Some(took)
                }
                Update::Notes(node, notes) => self.statuses.entry(node).or_default().notes = notes,
            }
        }
    }

    /// A node that is not in view, and stops the worker, must not take the picture with it at every edit.
    fn note_stop(&mut self, stopped: &Stopped) {
        if self.is_final() && self.has_thumbnails {
            self.has_thumbnails = false;
            self.trouble = Some(format!(
                "The nodes' pictures are no longer made: {stopped}."
            ));
        } else if !self.is_final() {
            (self.whole, self.close_up) = (None, None);
            self.error = Some(NodeError {
                node: "preview".into(),
                fault: NodeFault::Worded(format!("there is no preview: {stopped}")),
            });
        }
        (self.final_serial, self.idle_serial) = (Some(self.serial), Some(self.serial));
    }

    /// Whether [`Self::whole`] is the finished preview of the graph as it is now.
    pub fn is_final(&self) -> bool {
        self.final_serial == Some(self.serial)
    }

    /// Whether thumbnails and any close-up are finished too.
    pub fn is_idle(&self) -> bool {
        self.idle_serial == Some(self.serial)
    }

    /// Whether the land has been written to the cache on disk.
    #[cfg(feature = "internals")]
    pub fn is_kept(&self) -> bool {
        self.kept_serial == Some(self.serial)
    }

    /// The node that is running, and how far it has got.
    pub fn running(&self) -> Option<(Arc<str>, f32)> {
        self.worker.running()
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
