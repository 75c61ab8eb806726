//! Runs schedules, and keeps their results.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::cache::Cache;
use super::disk::{DiskCache, EntryName, Keepsakes};
use super::keys::{FileHashes, Key, NodeKeys, keys};
use super::run::{guarded, run_stage};
use super::schedule::{Job, Schedule, Step, Want, Work};
use super::stage::{Stage, Values};
use super::{NodeError, NodeFault};
use crate::document::{Graph, NodeIndex, Port};
use crate::field::math::reseed;
use crate::field::{Cancelled, Grid, Progress, Window, Wrap};
use crate::node::{Checkpoint, Context, Seam, Source, Supply, Value};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quality {
    /// World-wide facts come from a coarser survey: quick, but only close to the build.
    Draft,
    Final,
}

impl Quality {
    pub fn survey(self, graph: &Graph) -> Grid {
        let cells = match self {
            Self::Draft => 128,
            Self::Final => 512,
        };
        graph.world.grid().level(cells)
    }
}

/// A piece of work that was really done, and not found in the cache.
pub struct NodeRun {
    pub node: NodeIndex,
    pub took: Duration,
    /// What the node had to say.
    pub notes: Vec<String>,
}

pub struct Outcome {
    /// One for each want.
    pub values: Vec<Result<Value, NodeError>>,
    /// In order.
    pub runs: Vec<NodeRun>,
}

/// Told of each node as it starts, with that node's progress.
pub type Observer = Box<dyn Fn(&Arc<str>, &Progress) + Send>;

/// A step's result, until its last reader has run.
type Held = Option<Result<Values, NodeError>>;

pub struct Evaluator {
    cache: Cache,
    /// What nodes have loaded during a build. Every block needs it, so no budget may drop it.
    loaded: HashMap<Key, Values>,
    files: FileHashes,
    is_building: bool,
    /// Whether all that is wanted just now is as coarse as the survey.
    is_surveying: bool,
    pub observer: Option<Observer>,
    /// Where to look for what is not in memory. Only [`Keepsakes`] are written there.
    pub disk: Option<DiskCache>,
}

impl Evaluator {
    /// Keeps whatever fits the budget, so that edits and undo find their results waiting.
    pub fn for_editing(budget_bytes: usize) -> Self {
        Self {
            cache: Cache::new(budget_bytes),
            loaded: HashMap::new(),
            files: FileHashes::default(),
            is_building: false,
            is_surveying: false,
            observer: None,
            disk: None,
        }
    }

    pub fn set_budget(&mut self, bytes: usize) {
        self.cache.set_budget(bytes);
    }

    /// Keeps only world-wide facts, what is as coarse as the survey, and the finer levels that those come
    /// from. It drops every other map after its last reader.
    pub fn for_building(budget_bytes: usize) -> Self {
        Self {
            is_building: true,
            ..Self::for_editing(budget_bytes)
        }
    }

    #[cfg(feature = "internals")]
    pub fn cached_bytes(&self) -> usize {
        self.cache.bytes()
    }

    /// The content keys of some nodes.
    pub fn keys(&mut self, graph: &Graph, nodes: &[NodeIndex]) -> Vec<Key> {
        let all = keys(
            graph,
            nodes,
            Quality::Final.survey(graph).cells(),
            Some(&mut self.files),
        );
        nodes.iter().map(|node| all[node.index()].result).collect()
    }

    /// A node's key, leaving out the content of imported files, so that nothing is read from disk.
    pub fn settings_key(graph: &Graph, node: NodeIndex) -> Key {
        keys(graph, &[node], 0, None)[node.index()].result
    }

    /// About the most memory that evaluating holds at once, besides the cache and loaded files.
    pub fn peak_bytes(graph: &Graph, wants: &[Want]) -> usize {
        Schedule::new(graph, wants, Quality::Final.survey(graph), |_| None).peak_bytes(graph)
    }

    /// About the memory of the levels finer than the survey that a build of some ports keeps.
    pub fn fine_level_bytes(graph: &Graph, ports: impl IntoIterator<Item = Port>) -> usize {
        let survey = Quality::Final.survey(graph);
        let wants: Vec<Want> = ports
            .into_iter()
            .map(|port| (port, survey.whole()))
            .collect();
        Schedule::new(graph, &wants, survey, |_| None).fine_level_bytes(survey)
    }

    fn schedule(
        &mut self,
        graph: &Graph,
        wants: &[Want],
        survey: Grid,
    ) -> (Schedule, Vec<NodeKeys>) {
        let nodes: Vec<NodeIndex> = wants.iter().map(|(port, _)| port.node).collect();
        let keys = keys(graph, &nodes, survey.cells(), Some(&mut self.files));
        self.is_surveying = wants
            .iter()
            .all(|(_, window)| window.grid.cells() <= survey.cells());
        let schedule = Schedule::new(graph, wants, survey, |job| {
            self.find(keys[job.node.index()].result, job)
        });
        (schedule, keys)
    }

    fn find(&mut self, key: Key, job: Job) -> Option<Values> {
        if self.is_building && job.stage == Stage::Load {
            return self.loaded.get(&key).cloned();
        }
        if let Some(values) = self.cache.get((key, job.stage), job.window) {
            return Some(values);
        }

        let name = EntryName::of_result(key, job.stage, job.window.grid);
        let (window, values): (Window, Values) = self.disk.as_ref()?.read(name)?;
        self.cache
            .put((key, job.stage), window, values.clone(), Duration::ZERO);
        window.contains(&job.window).then_some(values)
    }

    /// What is worth keeping on disk, of the work behind `wants` that is still in memory and covers the
    /// whole world: whatever took `least` or longer, and the wanted results themselves.
    pub fn keepsakes(&mut self, graph: &Graph, wants: &[Want], least: Duration) -> Keepsakes {
        let nodes: Vec<NodeIndex> = wants.iter().map(|(port, _)| port.node).collect();
        let keys = keys(
            graph,
            &nodes,
            Quality::Final.survey(graph).cells(),
            Some(&mut self.files),
        );

        let mut results = Vec::new();
        for &node in graph.full_order() {
            let key = keys[node.index()].result;
            for stage in [Stage::Level, Stage::Output] {
                for (window, values, took) in self.cache.world_wide((key, stage)) {
                    let is_it = |(port, wanted): &Want| {
                        port.node == node && wanted.grid.samples == window.grid.samples
                    };
                    if took >= least || (stage == Stage::Output && wants.iter().any(is_it)) {
                        results.push((
                            EntryName::of_result(key, stage, window.grid),
                            window,
                            values.clone(),
                        ));
                    }
                }
            }
        }
        Keepsakes(results)
    }

    fn keep(&mut self, key: Key, job: Job, values: Values, survey: Grid, took: Duration) {
        // Each coarse map of a river is cut on the fine land that it was routed on, which is costly.
        let is_world_wide = job.stage == Stage::Level
            && (matches!(*values, [Value::Facts(..)])
                || (self.is_surveying && job.window.is_world_wide()));
        if self.is_building && job.stage == Stage::Load {
            self.loaded.insert(key, values);
        } else if !self.is_building || job.window.grid.cells() <= survey.cells() || is_world_wide {
            self.cache.put((key, job.stage), job.window, values, took);
        }
    }

    /// Whether evaluating would run nothing.
    pub fn is_cached(&mut self, graph: &Graph, wants: &[Want], quality: Quality) -> bool {
        let (schedule, _) = self.schedule(graph, wants, quality.survey(graph));
        schedule
            .steps
            .iter()
            .all(|step| matches!(step.work, Work::Cached(_)))
    }

    /// Ports of bypassed nodes must be resolved first, with [`Graph::through_bypass`].
    pub fn evaluate(
        &mut self,
        graph: &Graph,
        wants: &[Want],
        quality: Quality,
        progress: &Progress,
    ) -> Result<Outcome, Cancelled> {
        let survey = quality.survey(graph);
        let (schedule, keys) = self.schedule(graph, wants, survey);
        let parts = progress.shares(&schedule.steps.iter().map(cost).collect::<Vec<f32>>());

        let mut readers = schedule.reader_counts();
        let mut results: Vec<Held> = Vec::with_capacity(schedule.steps.len());
        let mut runs = Vec::new();
        for (step, part) in schedule.steps.iter().zip(parts) {
            part.advance(0.0)?;
            let blame = |fault| NodeError {
                node: graph[step.job.node].path.clone(),
                fault,
            };
            let result = match (&step.work, supplies(graph, step, &results)) {
                (_, Err(upstream)) => Err(upstream),
                (Work::Cached(values), _) => Ok(values.clone()),
                (Work::Refused(fault), _) => Err(blame(fault.clone())),
                (Work::Run(_), Ok(supplies)) => {
                    let keys = keys[step.job.node.index()];
                    let (result, run) = self.run(graph, step.job, keys, &supplies, survey, part)?;
                    runs.push(run);
                    result.map_err(blame)
                }
            };
            results.push(Some(result));

            for supplier in step.suppliers() {
                readers[supplier] -= 1;
                if readers[supplier] == 0 {
                    results[supplier] = None;
                }
            }
        }
        progress.advance(1.0)?;

        let mut values = Vec::new();
        for (steps, &(port, window)) in schedule.wanted.iter().zip(wants) {
            let value = gather(&results, steps, window, Some(port.output));
            values.push(value.map(|values| values[0].on(window)));
        }
        Ok(Outcome { values, runs })
    }

    fn run(
        &mut self,
        graph: &Graph,
        job: Job,
        keys: NodeKeys,
        supplies: &[Supply],
        survey: Grid,
        progress: Progress,
    ) -> Result<(Result<Values, NodeFault>, NodeRun), Cancelled> {
        let vertex = &graph[job.node];
        let resolved = vertex
            .resolved()
            .expect("a node without problems is resolved");
        let start = Instant::now();

        let checkpoint_key = (keys.without_strokes, Stage::Output);
        let is_drawn_on = !self.is_building && resolved.spec.strokes().is_some();
        let checkpoint = is_drawn_on.then(|| {
            let kept = self.cache.take(checkpoint_key, job.window);
            Mutex::new(kept.and_then(|values| Some(Checkpoint::clone(&*values[0].as_loaded()?))))
        });

        let notes = Mutex::default();
        let cx = Context {
            window: job.window,
            survey: survey.wrapping(job.window.grid.wrap),
            name: &vertex.path,
            endless: vertex.endless_inputs,
            progress,
            type_id: resolved.spec.id,
            supplies,
            world_seed: reseed(graph.world.seed as u32, (graph.world.seed >> 32) as u32),
            notes: &notes,
            folder: &graph.folder,
            checkpoint: checkpoint.as_ref(),
        };
        let wrap = graph.world.wrap;
        let seam = match vertex.can_upgrade {
            true => Seam::Open("it is an old version; upgrade it"),
            false => resolved.node.seam(wrap),
        };
        // A node that is asked for flat land feeds one that makes it wrap, or one that has warned.
        let is_asked_to_wrap = vertex.can_upgrade || job.window.grid.wrap == wrap;
        if let Some(warning) = seam.warning(wrap).filter(|_| is_asked_to_wrap) {
            cx.tell(&warning);
        }
        let result = guarded(|| {
            if let Some(observe) = &self.observer {
                observe(&vertex.path, &cx.progress);
            }
            run_stage(resolved, job.stage, &cx)
        })?;

        let result = result.map(Values::from);
        if let Ok(values) = &result {
            self.keep(keys.result, job, values.clone(), survey, start.elapsed());
        }
        if let Some(Ok(Some(checkpoint))) = checkpoint.map(Mutex::into_inner) {
            let bytes = checkpoint.bytes();
            self.cache.put(
                checkpoint_key,
                job.window,
                [Value::loaded(checkpoint, bytes)].into(),
                Duration::ZERO,
            );
        }

        let notes = notes.into_inner().unwrap_or_default();
        Ok((
            result,
            NodeRun {
                node: job.node,
                took: start.elapsed(),
                notes,
            },
        ))
    }
}

/// A step's share of the progress.
fn cost(step: &Step) -> f32 {
    match step.work {
        Work::Run(_) => step.job.window.count() as f32,
        _ => 0.0,
    }
}

/// What meets each of a step's needs, or the first error among them.
fn supplies(graph: &Graph, step: &Step, results: &[Held]) -> Result<Vec<Supply>, NodeError> {
    let mut supplies = Vec::new();
    for (need, steps) in step.needs() {
        let values = match need.source {
            Source::Input(input) => {
                let vertex = &graph[step.job.node];
                let port = vertex.sources[input].expect("unwired needs are dropped");
                let wants_water = vertex
                    .spec()
                    .is_some_and(|spec| spec.inputs[input].is_water);
                match gather(results, steps, need.window, Some(port.output))?.remove(0) {
                    Value::Water(water) if !wants_water => vec![Value::Height(water.surface)],
                    value => vec![value],
                }
            }
            Source::Level | Source::Loaded => gather(results, steps, need.window, None)?,
        };
        supplies.push(Supply {
            need: *need,
            values,
        });
    }
    Ok(supplies)
}

/// What some steps have made for the parts of a window: one output, or else all their values.
fn gather(
    results: &[Held],
    steps: &[usize],
    window: Window,
    output: Option<usize>,
) -> Result<Vec<Value>, NodeError> {
    let mut parts: Vec<Values> = Vec::new();
    for &step in steps {
        parts.push(
            results[step]
                .clone()
                .expect("a result is kept until its last reader")?,
        );
    }

    let outputs = output.map_or(0..parts[0].len(), |output| output..output + 1);
    let joined = |output: usize| {
        let values: Vec<Value> = parts.iter().map(|part| part[output].clone()).collect();
        match window.grid.wrap {
            Wrap::None => values[0].clone(),
            _ => Value::gathered(window, &values),
        }
    };
    Ok(outputs.map(joined).collect())
}
