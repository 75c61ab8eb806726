//! The thread that evaluates: a draft or a retouched picture at once, then finer and finer, then
//! thumbnails and the close-up.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use eframe::egui;
use indexmap::IndexSet;

use super::messages::{Picture, PreviewJob, Running, Update};
use super::retouch::Finished;
use super::thumbnail;
use crate::document::{Graph, NodeIndex, Part, Port};
use crate::eval::{
    DiskCache, EntryName, Evaluator, Key, Land, LandPorts, NodeError, NodeFault, NodeKeys, NodeRun,
    Quality,
};
use crate::field::{Cancelled, Progress, Window};
use crate::render::{LandTextures, roaming_window};

const DRAFT_CELLS: u32 = 128;
const MIDDLE_CELLS: u32 = 512;
/// Quicker work than this is as soon done again as read from a disk.
const WORTH_KEEPING: Duration = Duration::from_millis(100);
/// Costly work cannot always stop at once, so in a drag it waits this long for the next edit.
const LINGER: Duration = Duration::from_millis(100);
const WATCH_FILES_EVERY: Duration = Duration::from_millis(700);

/// The content of each part of a land: what decides its picture on any one window.
type Identity = Vec<Option<(Key, usize)>>;

/// One picture on the way to the finished one.
type Stage = (Window, Quality);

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
    /// What nodes have said, by their keys, since a result that comes from the cache says nothing.
    notes: HashMap<Key, IndexSet<String>>,
    /// For the job in hand, as are the keys of its vertices.
    times: HashMap<NodeIndex, Duration>,
    keys: Vec<NodeKeys>,
}

fn identity(ports: LandPorts, keys: &[NodeKeys]) -> Identity {
    let content = |port: Port| (keys[port.node.index()].result, port.output);
    ports.slots().iter().map(|slot| slot.map(content)).collect()
}

fn notes_name(key: Key) -> EntryName {
    EntryName::new(&format!("notes of {key}"))
}

/// Whether any plants are what is being worked on, and not one part of a finished land.
fn shows_plants_alone(ports: LandPorts) -> bool {
    [ports.color, ports.splat, ports.light]
        .iter()
        .all(Option::is_none)
}

/// No picture can be made without them, so they are generated while the first draft is evaluated.
fn start_textures(job: &PreviewJob) {
    let layers = job
        .ports
        .splat
        .iter()
        .flat_map(|&port| job.graph.layers(port));
    for source in layers.filter_map(|layer| layer.texture.clone()) {
        rayon::spawn(move || drop(source.maps()));
    }
}

/// From coarse to fine.
fn stages(job: &PreviewJob) -> Vec<Stage> {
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

    /// The index of the first stage that would show anything new.
    fn first_stage(&mut self, job: &PreviewJob, stages: &[Stage]) -> usize {
        let identity = identity(job.ports, &self.keys);
        let sent = self.whole.as_ref().filter(|whole| whole.0 == identity);
        let done = sent
            .and_then(|(_, sent)| stages.iter().position(|stage| stage == sent))
            .map(|index| index + 1);
        // Land that has only moved under a roaming camera stays in view until its successor is as
        // fine.
        let moved = sent.map(|_| stages.len() - 1);
        let cached = stages.iter().rposition(|&(window, quality)| {
            self.evaluator
                .is_cached(&job.graph, &job.ports.wants(window), quality)
        });
        done.or(moved).unwrap_or(0).max(cached.unwrap_or(0))
    }

    fn send_whole(&mut self, job: &PreviewJob, stages: &[Stage]) -> Result<(), Cancelled> {
        let last = stages.len() - 1;
        let mut first = self.first_stage(job, stages);
        if self.whole.is_none() && self.finished.is_none() && first == 0 {
            start_textures(job);
        }
        // Coarser stages would only take from a retouched picture.
        if first < last && self.send_retouched(job, stages[last].0) {
            first = last;
            self.linger(job)?;
        }

        let mut began = Instant::now();
        for (index, &(window, quality)) in stages.iter().enumerate().skip(first) {
            // A draft is never cancelled, or a slider in constant motion would show nothing.
            let progress = match quality {
                Quality::Draft => Progress::default(),
                Quality::Final => job.progress.clone(),
            };
            let relief = self.finished_relief(job, window).filter(|_| index < last);
            let land = self.land_to_show(job, window, quality, relief.is_some(), &progress)?;
            let picture = land.map(|land| self.picture(job, land, relief.as_deref()));

            // A repainted picture has the earlier plants, so it must never pass for the last stage.
            let counts_as = if relief.is_some() {
                Quality::Draft
            } else {
                quality
            };
            let sent = (identity(job.ports, &self.keys), (window, counts_as));
            (self.whole, self.close_up) = (picture.is_ok().then_some(sent), None);
            self.send(Update::Whole(picture.clone()));
            let Ok(picture) = picture else {
                return job.progress.check();
            };
            if relief.is_none() {
                self.finished = (quality == Quality::Final).then(|| Finished {
                    graph: job.graph.clone(),
                    ports: job.ports,
                    keys: self.keys.clone(),
                    whole: picture,
                    close_up: None,
                });
            }

            job.progress.check()?;
            if quality == Quality::Draft {
                self.send_thumbnails(job, true)?;
                self.linger(job)?;
                began = Instant::now();
            } else if index == last {
                self.refining = began.elapsed();
            }
        }
        Ok(())
    }

    /// The finished picture, if it shows the same ground as `window`.
    fn finished_on(&self, window: Window) -> Option<&Finished> {
        self.finished.as_ref().filter(|finished| {
            let own = finished.whole.land.relief.height.window();
            !own.grid.endless && !window.grid.endless && own.grid.size_m == window.grid.size_m
        })
    }

    /// The finished picture's textures, if the job has changed only what lies on their ground, and they
    /// are as fine as `window`.
    fn finished_relief(&self, job: &PreviewJob, window: Window) -> Option<Arc<LandTextures>> {
        let relief = |ports: LandPorts| LandPorts {
            height: ports.height,
            water: ports.water,
            plants: ports.plants.filter(|_| shows_plants_alone(ports)),
            ..LandPorts::default()
        };
        let finished = self.finished_on(window)?;
        let is_same = identity(relief(finished.ports), &finished.keys)
            == identity(relief(job.ports), &self.keys)
            && finished.ports.plants.is_some() == job.ports.plants.is_some()
            && finished.whole.land.relief.height.window().count() >= window.count();
        is_same.then(|| finished.whole.textures.clone())
    }

    /// Returns whether it could.
    fn send_retouched(&mut self, job: &PreviewJob, window: Window) -> bool {
        let is_usable = self.finished_on(window).is_some();
        let Some(finished) = self.finished.as_ref().filter(|_| is_usable) else {
            return false;
        };
        let Some((land, runs)) =
            finished.retouched(&mut self.evaluator, &job.graph, &self.keys, job.ports)
        else {
            return false;
        };

        // Shadows come from the whole land alone, so the patch needs none.
        let patch = Picture {
            textures: Arc::new(LandTextures::new(&land, self.largest_texture)),
            land: Arc::new(land),
        };
        let whole = finished.whole.clone();
        (self.whole, self.close_up) = (None, None);
        self.send(Update::Retouched { whole, patch });
        self.record(&job.graph, runs, Quality::Final);
        true
    }

    fn linger(&self, job: &PreviewJob) -> Result<(), Cancelled> {
        let began = Instant::now();
        while job.is_in_gesture && self.refining > LINGER && began.elapsed() < LINGER {
            job.progress.check()?;
            std::thread::sleep(Duration::from_millis(1));
        }
        job.progress.check()
    }

    fn send_close_up(&mut self, job: &PreviewJob) -> Result<(), Cancelled> {
        let Some(window) = job
            .request
            .close_up
            .filter(|&window| self.close_up != Some(window))
        else {
            return Ok(());
        };
        let ports = LandPorts {
            plants: None,
            ..job.ports
        };
        if let Ok(land) = self.land(&job.graph, ports, window, Quality::Final, &job.progress)? {
            let picture = self.picture(job, land, None);
            let shown = identity(job.ports, &self.keys);
            let is_its =
                |finished: &&mut Finished| identity(finished.ports, &finished.keys) == shown;
            if let Some(finished) = self.finished.as_mut().filter(is_its) {
                finished.close_up = Some(picture.clone());
            }
            self.close_up = Some(window);
            self.send(Update::CloseUp(picture));
        }
        Ok(())
    }

    fn send_notes(&mut self, job: &PreviewJob) {
        for (node, vertex) in job.graph.vertices() {
            let keys = self.keys[node.index()];
            let mut notes = IndexSet::new();
            for key in [keys.own, keys.result] {
                // The disk is asked once for each key.
                let stored = || job.disk.as_ref()?.read::<Vec<String>>(notes_name(key));
                let said = self
                    .notes
                    .entry(key)
                    .or_insert_with(|| stored().into_iter().flatten().collect());
                notes.extend(said.iter().cloned());
            }
            self.send(Update::Notes(vertex.path.clone(), Vec::from_iter(notes)));
        }
    }

    /// Writes the land to the disk from another thread, so that the next edit need not wait.
    fn keep(&mut self, job: &PreviewJob, window: Window, disk: DiskCache) {
        let keepsakes =
            self.evaluator
                .keepsakes(&job.graph, &job.ports.wants(window), WORTH_KEEPING);
        let mut notes: Vec<(Key, Vec<String>)> = Vec::new();
        for key in self.keys.iter().flat_map(|keys| [keys.own, keys.result]) {
            let said = self.notes.get(&key).filter(|said| !said.is_empty());
            notes.extend(said.map(|said| (key, said.iter().cloned().collect())));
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
        self.record(graph, runs, quality);
        Ok(land)
    }

    /// Keeps the times and the notes.
    fn record(&mut self, graph: &Graph, runs: Vec<NodeRun>, quality: Quality) {
        for NodeRun {
            node,
            took,
            notes,
            is_load,
        } in runs
        {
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
                let keys = self.keys[node.index()];
                let key = if is_load { keys.own } else { keys.result };
                self.notes.entry(key).or_default().extend(notes);
            }
        }
    }

    fn land_to_show(
        &mut self,
        job: &PreviewJob,
        window: Window,
        quality: Quality,
        has_plants_already: bool,
        progress: &Progress,
    ) -> Result<Result<Land, NodeError>, Cancelled> {
        // Plants are slow to place, and add nothing to a draft.
        let is_bare_draft = quality == Quality::Draft && !shows_plants_alone(job.ports);
        let plants = job
            .ports
            .plants
            .filter(|_| !is_bare_draft && !has_plants_already);
        self.land(
            &job.graph,
            LandPorts {
                plants,
                ..job.ports
            },
            window,
            quality,
            progress,
        )
    }

    /// With the ground and plants of `relief`, if there is one.
    fn picture(&self, job: &PreviewJob, land: Land, relief: Option<&LandTextures>) -> Picture {
        let textures = match relief {
            Some(relief) => relief.repainted(&land, self.largest_texture),
            None => LandTextures::new(&land, self.largest_texture),
        };
        textures.prepare_for(&job.view);
        Picture {
            land: Arc::new(land),
            textures: Arc::new(textures),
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
