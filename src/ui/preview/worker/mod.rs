//! The thread that evaluates: a draft or a retouched picture at once, then finer and finer, then
//! thumbnails and the close-up.

mod pictures;

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use eframe::egui;

use super::messages::{PreviewJob, Running, Update};
use super::notes::Notes;
use super::retouch::Finished;
use super::stages::{DRAFT_CELLS, Identity, Stage, identity, stages};
use super::thumbnail;
use crate::document::{Graph, NodeIndex, Part};
use crate::eval::{
    DiskCache, Evaluator, Land, LandPorts, NodeError, NodeFault, NodeKeys, NodeRun, Quality,
};
use crate::field::{Cancelled, Progress, Window};
use crate::render::LandTextures;

/// Quicker work than this is as soon done again as read from a disk.
const WORTH_KEEPING: Duration = Duration::from_millis(100);
const WATCH_FILES_EVERY: Duration = Duration::from_millis(700);

pub struct Worker {
    ctx: egui::Context,
    outbox: Sender<Update>,
    running: Running,
    largest_texture: usize,
    evaluator: Evaluator,
    /// What the UI has been sent.
    whole: Option<(Identity, Stage)>,
    close_up: Option<Window>,
    finished: Option<Finished>,
    /// What it last took to get from a first picture to a finished one.
    refining: Duration,
    thumbnails: HashMap<Arc<str>, Identity>,
    notes: Notes,
    /// For the job in hand, as are the keys of its vertices.
    times: HashMap<NodeIndex, Duration>,
    keys: Vec<NodeKeys>,
}

impl Worker {
    pub fn new(
        ctx: egui::Context,
        outbox: Sender<Update>,
        running: Running,
        largest_texture: usize,
    ) -> Self {
        std::thread::spawn(LandTextures::prepare_plants);

        // Each job brings its budget.
        let mut evaluator = Evaluator::for_editing(0);
        let told = running.clone();
        evaluator.observer = Some(Box::new(move |node, progress| told.start(node, progress)));
        Self {
            ctx,
            outbox,
            running,
            largest_texture,
            evaluator,
            whole: None,
            close_up: None,
            finished: None,
            refining: Duration::ZERO,
            thumbnails: HashMap::new(),
            notes: Notes::default(),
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
                (self.whole, self.finished) = (None, None);
                self.send(Update::Whole(Err(NodeError {
                    node: "preview".into(),
                    fault: NodeFault::Panicked("in preparing the picture".to_owned()),
                })));
                self.send(Update::Final(job.serial));
            }
            self.running.clear();
            if !matches!(worked, Ok(Err(Cancelled))) {
                self.send(Update::Idle(job.serial));
            }
        }
    }

    fn send(&self, update: Update) {
        self.outbox.send(update).ok();
        self.ctx.request_repaint();
    }

    fn work(&mut self, job: &PreviewJob) -> Result<(), Cancelled> {
        let graph = &job.graph;
        self.evaluator.set_budget(job.request.cache_bytes);
        let _spares = self.evaluator.leeway().keep_spares();
        self.evaluator.disk.clone_from(&job.disk);
        self.times.clear();
        let vertices: Vec<NodeIndex> = (0..graph.full_order().len()).map(NodeIndex::new).collect();
        self.keys = self.evaluator.keys_by_node(graph, &vertices);

        let stages = stages(job);
        self.send_whole(job, &stages)?;
        self.send_notes(job);
        self.send(Update::Final(job.serial));
        self.send_close_up(job)?;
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
            let notes = self.notes.of(&self.keys[node.index()], job.disk.as_ref());
            self.send(Update::Notes(vertex.path.clone(), notes));
        }
    }

    /// Writes the land to the disk from another thread, so that the next edit need not wait.
    fn keep(&mut self, job: &PreviewJob, window: Window, disk: DiskCache) {
        let keepsakes =
            self.evaluator
                .keepsakes(&job.graph, &job.ports.wants(window), WORTH_KEEPING);
        let notes = self.notes.entries(&self.keys);

        let outbox = self.outbox.clone();
        let serial = job.serial;
        std::thread::spawn(move || {
            for (name, said) in notes {
                disk.write(name, &said);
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
        self.record(graph, runs, quality);
        Ok(land)
    }

    /// Keeps the times and the notes.
    fn record(&mut self, graph: &Graph, runs: Vec<NodeRun>, quality: Quality) {
        for run in runs {
            // A group takes as long as all that is in it.
            for node in std::iter::successors(Some(run.node), |&node| graph[node].scope) {
                let total = self.times.entry(node).or_default();
                *total += run.took;
                let update = Update::Ran {
                    node: graph[node].path.clone(),
                    took: *total,
                };
                self.send(update);
            }
            // A draft may complain of what the finished land does not have.
            if quality == Quality::Final {
                self.notes.add(&self.keys[run.node.index()], run);
            }
        }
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
            let identity = identity(ports, &self.keys);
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
