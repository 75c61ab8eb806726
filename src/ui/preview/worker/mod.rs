//! The service that evaluates: a draft or a retouched picture at once, then finer and finer, then
//! thumbnails and the close-up.

mod pictures;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::messages::{PreviewJob, PreviewOrder, Update};
use super::notes::Notes;
use super::retouch::Finished;
use super::stages::{DRAFT_CELLS, Identity, Stage, identity, stages};
use super::thumbnail;
use crate::document::{Graph, NodeIndex, Part};
use crate::eval::{DiskCache, Evaluator, Land, LandPorts, NodeError, NodeKeys, NodeRun, Quality};
use crate::field::{Cancelled, Progress, Window};
use crate::io::{self, Stamp};
use crate::platform::{Outbox, Service};

/// Quicker work than this is as soon done again as read from a disk.
const WORTH_KEEPING: Duration = Duration::from_millis(100);

pub struct Previewer {
    outbox: Outbox<Update>,
    /// The last job's graph, and how its files were.
    watched: Option<(Arc<Graph>, Vec<Option<Stamp>>)>,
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

fn stamps(graph: &Graph) -> Vec<Option<Stamp>> {
    graph
        .all_files_read()
        .iter()
        .map(|file| io::stamp(file))
        .collect()
}

impl Service for Previewer {
    const NAME: &'static str = "preview";
    type Request = PreviewOrder;
    type Reply = Update;

    fn new(outbox: Outbox<Update>) -> Self {
        // Each job brings its budget.
        let mut evaluator = Evaluator::for_editing(0);
        let running = outbox.running.clone();
        evaluator.observer = Some(Box::new(move |node, progress| {
            running.start(node, progress)
        }));
        Self {
            outbox,
            watched: None,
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

    fn serve(&mut self, order: PreviewOrder, progress: &Progress) {
        self.watched = Some((order.graph.clone(), stamps(&order.graph)));
        let job = PreviewJob::new(order, progress.clone());
        if self.work(&job).is_ok() {
            self.send(Update::Idle(job.order.serial));
        }
    }

    fn files(order: &PreviewOrder) -> Vec<PathBuf> {
        order.graph.all_files_read()
    }

    fn watch_files(&mut self) {
        if self
            .watched
            .take_if(|(graph, known)| stamps(graph) != *known)
            .is_some()
        {
            self.send(Update::FileChanged);
        }
    }
}

impl Previewer {
    fn send(&self, update: Update) {
        self.outbox.send(update);
    }

    fn work(&mut self, job: &PreviewJob) -> Result<(), Cancelled> {
        let graph = &job.order.graph;
        self.evaluator.set_budget(job.order.request.cache_bytes);
        let _spares = self.evaluator.leeway().keep_spares();
        self.evaluator.disk.clone_from(&job.order.disk);
        self.times.clear();
        let vertices: Vec<NodeIndex> = (0..graph.full_order().len()).map(NodeIndex::new).collect();
        self.keys = self.evaluator.keys_by_node(graph, &vertices);

        let stages = stages(job);
        self.send_whole(job, &stages)?;
        self.send_notes(job);
        self.send(Update::Final(job.order.serial));
        self.send_close_up(job)?;
        self.send_thumbnails(job, false)?;

        if let Some((disk, &(window, _))) = job
            .order
            .disk
            .clone()
            .filter(|_| job.order.is_to_keep)
            .zip(stages.last())
        {
            self.keep(job, window, disk);
        }
        Ok(())
    }

    fn send_notes(&mut self, job: &PreviewJob) {
        for (node, vertex) in job.order.graph.vertices() {
            let notes = self
                .notes
                .of(&self.keys[node.index()], job.order.disk.as_ref());
            self.send(Update::Notes(vertex.path.clone(), notes));
        }
    }

    /// Writes the land to the disk from another thread, so that the next edit need not wait.
    fn keep(&mut self, job: &PreviewJob, window: Window, disk: DiskCache) {
        let keepsakes =
            self.evaluator
                .keepsakes(&job.order.graph, &job.ports.wants(window), WORTH_KEEPING);
        let notes = self.notes.entries(&self.keys);

        let outbox = self.outbox.clone();
        let serial = job.order.serial;
        let write = move || {
            for (name, said) in notes {
                disk.write(name, &said);
            }
            keepsakes.write(&disk);
            outbox.send(Update::Kept(serial));
        };
        // With no thread, the land is only worked out again.
        std::thread::Builder::new().spawn(write).ok();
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
        let graph = &job.order.graph;
        let window = job.order.graph.world.grid().level(DRAFT_CELLS).whole();
        let paths = graph.paths();
        self.thumbnails.retain(|path, _| paths.contains(&**path));
        let has_picture = |node: &NodeIndex| {
            Some(graph[*node].scope.map(|group| graph[group].path.clone())) == job.order.canvas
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
                land.map(|land| thumbnail::pixels(&land)),
            ));
        }
        Ok(())
    }
}
