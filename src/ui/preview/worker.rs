//! The thread that evaluates: a draft at once, then finer and finer, then thumbnails and the
//! close-up.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use eframe::egui;
use indexmap::IndexSet;

use super::messages::{Picture, PreviewJob, Running, Update};
use super::thumbnail;
use crate::document::{Graph, NodeIndex, Part};
use crate::eval::{
    DiskCache, EntryName, Evaluator, Key, Land, LandPorts, NodeError, NodeFault, NodeRun, Quality,
};
use crate::field::{Cancelled, Progress, Window};
use crate::render::{LandTextures, roaming_window};

const DRAFT_CELLS: u32 = 128;
const MIDDLE_CELLS: u32 = 512;
/// Quicker work than this is as soon done again as read from a disk.
const WORTH_KEEPING: Duration = Duration::from_millis(100);
const WATCH_FILES_EVERY: Duration = Duration::from_millis(700);

/// The content of each part of a land: what decides its picture on any one window.
type Identity = Vec<Option<(Key, usize)>>;

pub struct Worker {
    ctx: egui::Context,
    outbox: Sender<Update>,
    running: Running,
    largest_texture: usize,
    evaluator: Evaluator,
    /// What the UI has been sent.
    whole: Option<(Identity, Window, Quality)>,
    close_up: Option<Window>,
    thumbnails: HashMap<Arc<str>, Identity>,
    /// What nodes have said, by their keys, since a result that comes from the cache says nothing.
    notes: HashMap<Key, IndexSet<String>>,
    /// For the job in hand, as are the keys of its vertices.
    times: HashMap<NodeIndex, Duration>,
    keys: Vec<Key>,
}

fn notes_name(key: Key) -> EntryName {
    EntryName::new(&format!("notes of {key}"))
}

/// From coarse to fine.
fn stages(job: &PreviewJob) -> Vec<(Window, Quality)> {
    let build = job.graph.world.grid();
    let cells = job.request.cells;
    let window = |cells: u32| match job.request.roaming_at_m {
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

impl Worker {
    pub fn new(
        ctx: egui::Context,
        outbox: Sender<Update>,
        running: Running,
        largest_texture: usize,
    ) -> Self {
        // Each job brings its budget.
        let mut evaluator = Evaluator::for_editing(0);
        let told = running.clone();
        evaluator.observer = Some(Box::new(move |node, progress| {
            if let Ok(mut running) = told.lock() {
                *running = Some((node.clone(), progress.clone()));
            }
        }));
        Self {
            ctx,
            outbox,
            running,
            largest_texture,
            evaluator,
            whole: None,
            close_up: None,
            thumbnails: HashMap::new(),
            notes: HashMap::new(),
            times: HashMap::new(),
            keys: Vec::new(),
        }
    }

    pub fn serve(mut self, inbox: &Receiver<PreviewJob>) {
        let stamps = |job: &PreviewJob| {
            let files = job
                .graph
                .vertices()
                .flat_map(|(_, vertex)| job.graph.files_read(vertex));
            files
                .map(|file| crate::io::stamp(&file))
                .collect::<Vec<_>>()
        };
        let mut last: Option<(PreviewJob, Vec<_>)> = None;
        loop {
            let job = match (inbox.recv_timeout(WATCH_FILES_EVERY), &last) {
                (Ok(job), _) => inbox.try_iter().last().unwrap_or(job),
                (Err(RecvTimeoutError::Timeout), Some((job, known))) if stamps(job) != *known => {
                    self.send(Update::Restarted);
                    job.clone()
                }
                (Err(RecvTimeoutError::Timeout), _) => continue,
                (Err(RecvTimeoutError::Disconnected), _) => return,
            };
            last = Some((job.clone(), stamps(&job)));
            let worked = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| self.work(&job)));
            if worked.is_err() {
                self.whole = None;
                self.send(Update::Whole(Err(NodeError {
                    node: "preview".into(),
                    fault: NodeFault::Panicked("in preparing the picture".to_owned()),
                })));
                self.send(Update::Final(job.serial));
            }
            if let Ok(mut running) = self.running.lock() {
                *running = None;
            }
            if !matches!(worked, Ok(Err(Cancelled))) {
                self.send(Update::Idle(job.serial));
            }
        }
    }

    fn send(&self, update: Update) {
        self.outbox.send(update).ok();
        self.ctx.request_repaint();
    }

    fn identity(&self, ports: LandPorts) -> Identity {
        ports
            .slots()
            .iter()
            .map(|slot| slot.map(|port| (self.keys[port.node.index()], port.output)))
            .collect()
    }

    fn work(&mut self, job: &PreviewJob) -> Result<(), Cancelled> {
        let graph = &job.graph;
        self.evaluator.set_budget(job.request.cache_bytes);
        self.evaluator.disk.clone_from(&job.disk);
        self.times.clear();
        let vertices: Vec<NodeIndex> = (0..graph.full_order().len()).map(NodeIndex::new).collect();
        self.keys = self.evaluator.keys(graph, &vertices);
        let identity = self.identity(job.ports);
        let stages = stages(job);
        let sent = self.whole.as_ref().filter(|whole| whole.0 == identity);
        let done = sent
            .and_then(|(_, window, quality)| {
                stages
                    .iter()
                    .position(|stage| *stage == (*window, *quality))
            })
            .map(|index| index + 1);
        // Land that has only moved under a roaming camera stays in view until its successor is as
        // fine.
        let moved = sent.map(|_| stages.len() - 1);
        let cached = stages.iter().rposition(|&(window, quality)| {
            self.evaluator
                .is_cached(graph, &job.ports.wants(window), quality)
        });
        for &(window, quality) in &stages[done.or(moved).unwrap_or(0).max(cached.unwrap_or(0))..] {
            // A draft is never cancelled, or a slider in constant motion would show nothing.
            let progress = if quality == Quality::Draft {
                Progress::default()
            } else {
                job.progress.clone()
            };
            let picture = self.picture(job, job.ports, window, quality, &progress)?;
            let failed = picture.is_err();
            (self.whole, self.close_up) =
                ((!failed).then(|| (identity.clone(), window, quality)), None);
            self.send(Update::Whole(picture));
            job.progress.check()?;
            if failed {
                break;
            }
            if quality == Quality::Draft {
                self.send_thumbnails(job, true)?;
            }
        }
        self.send_notes(job);
        self.send(Update::Final(job.serial));
        if let Some(window) = job
            .request
            .close_up
            .filter(|&window| self.close_up != Some(window))
            && let Ok(picture) = self.picture(
                job,
                LandPorts {
                    plants: None,
                    ..job.ports
                },
                window,
                Quality::Final,
                &job.progress,
            )?
        {
            self.close_up = Some(window);
            self.send(Update::CloseUp(picture));
        }
        self.send_thumbnails(job, false)?;

        if let Some((disk, &(window, _))) = job
            .disk
            .clone()
            .filter(|_| job.is_to_keep)
            .zip(stages.last())
        {
            self.keep(job, window, disk);
        }
        Ok(())
    }

    fn send_notes(&mut self, job: &PreviewJob) {
        for (node, vertex) in job.graph.vertices() {
            let key = self.keys[node.index()];
            let stored = job
                .disk
                .as_ref()
                .and_then(|disk| disk.read::<Vec<String>>(notes_name(key)));
            if let Some(stored) = stored {
                self.notes.entry(key).or_default().extend(stored);
            }
            let notes = self.notes.get(&key).into_iter().flatten();
            self.send(Update::Notes(vertex.path.clone(), notes.cloned().collect()));
        }
    }

    /// Writes the land to the disk from another thread, so that the next edit need not wait.
    fn keep(&mut self, job: &PreviewJob, window: Window, disk: DiskCache) {
        let keepsakes =
            self.evaluator
                .keepsakes(&job.graph, &job.ports.wants(window), WORTH_KEEPING);
        let mut notes: Vec<(Key, Vec<String>)> = Vec::new();
        for key in &self.keys {
            notes.extend(
                self.notes
                    .get(key)
                    .map(|said| (*key, said.iter().cloned().collect())),
            );
        }

        let outbox = self.outbox.clone();
        let serial = job.serial;
        std::thread::spawn(move || {
            for (key, said) in notes {
                disk.write(notes_name(key), &said);
            }
            keepsakes.write(&disk);
            outbox.send(Update::Kept(serial)).ok();
        });
    }

    fn land(
        &mut self,
        graph: &Graph,
        ports: LandPorts,
        window: Window,
        quality: Quality,
        progress: &Progress,
    ) -> Result<Result<Land, NodeError>, Cancelled> {
        let (land, runs) = ports.evaluate(&mut self.evaluator, graph, window, quality, progress)?;
        for NodeRun { node, took, notes } in runs {
            // A group takes as long as all that is in it.
            for node in std::iter::successors(Some(node), |&node| graph[node].scope) {
                let total = self.times.entry(node).or_default();
                *total += took;
                let update = Update::Ran {
                    node: graph[node].path.clone(),
                    took: *total,
                };
                self.send(update);
            }
            // A draft may complain of what the finished land does not have.
            if quality == Quality::Final && !notes.is_empty() {
                self.notes
                    .entry(self.keys[node.index()])
                    .or_default()
                    .extend(notes);
            }
        }
        Ok(land)
    }

    fn picture(
        &mut self,
        job: &PreviewJob,
        ports: LandPorts,
        window: Window,
        quality: Quality,
        progress: &Progress,
    ) -> Result<Result<Picture, NodeError>, Cancelled> {
        // Plants are slow to place, and add nothing to a draft.
        let ports = if quality == Quality::Draft && ports.wired().count() > 2 {
            LandPorts {
                plants: None,
                ..ports
            }
        } else {
            ports
        };
        Ok(self
            .land(&job.graph, ports, window, quality, progress)?
            .map(|land| {
                let textures = LandTextures::new(&land, self.largest_texture);
                textures.prepare_for(&job.view);
                Picture {
                    land: Arc::new(land),
                    textures: Arc::new(textures),
                }
            }))
    }

    fn send_thumbnails(&mut self, job: &PreviewJob, only_cached: bool) -> Result<(), Cancelled> {
        let graph = &job.graph;
        let window = job.graph.world.grid().level(DRAFT_CELLS).whole();
        let paths = graph.paths();
        self.thumbnails.retain(|path, _| paths.contains(&**path));
        let has_picture = |node: &NodeIndex| {
            Some(graph[*node].scope) == job.canvas
                && matches!(graph[*node].part(), Part::Node | Part::Group)
        };
        for node in graph.order().iter().copied().filter(has_picture) {
            job.progress.check()?;
            let name = &graph[node].path;
            let ports = thumbnail::ports(graph, node);
            let identity = self.identity(ports);
            if self.thumbnails.get(name) == Some(&identity)
                || (only_cached
                    && !self
                        .evaluator
                        .is_cached(graph, &ports.wants(window), Quality::Draft))
            {
                continue;
            }
            let land = self.land(graph, ports, window, Quality::Draft, &job.progress)?;
            self.thumbnails.insert(name.clone(), identity);
            self.send(Update::Thumbnail(
                name.clone(),
                land.map(|land| thumbnail::image(&land)),
            ));
        }
        Ok(())
    }
}
