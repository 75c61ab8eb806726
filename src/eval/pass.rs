//! One running of a schedule.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::crew::{self, Limits, Turn};
use super::keys::{Key, NodeKeys, job_key};
use super::run::{guarded, run_stage};
use super::schedule::{Schedule, Step, Want, Work};
use super::stage::{Stage, Values};
use super::store::Store;
use super::{NodeError, NodeFault};
use crate::document::{Graph, NodeIndex};
use crate::field::math::reseed;
use crate::field::{Cancelled, Field, Grid, Progress, Window, Wrap};
use crate::node::{Context, Pieces, Seam, Source, Supply, Value};
use crate::platform::Instant;

/// A piece of work that was really done, and not found in the cache.
pub struct NodeRun {
    pub node: NodeIndex,
    pub took: Duration,
    /// What the node had to say.
    pub notes: Vec<String>,
    /// Whether it loaded files, which it will not do again for other inputs.
    pub is_load: bool,
}

pub struct Outcome {
    /// One for each want.
    pub values: Vec<Result<Value, NodeError>>,
    /// In order.
    pub runs: Vec<NodeRun>,
}

/// Told of each node as it starts, with that node's progress.
pub type Observer = Box<dyn Fn(&Arc<str>, &Progress) + Send + Sync>;

/// A step's result, until its last reader has run.
type Held = Mutex<Option<Result<Values, NodeError>>>;

pub struct Pass<'a> {
    pub graph: &'a Graph,
    pub schedule: &'a Schedule,
    /// By node.
    pub keys: &'a [NodeKeys],
    pub survey: Grid,
    pub store: Mutex<&'a mut Store>,
    pub observer: Option<&'a Observer>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The store, as one node sees it.
struct PiecesOf<'a, 'b>(Key, &'a Mutex<&'b mut Store>);

impl Pieces for PiecesOf<'_, '_> {
    fn take(&self, window: Window) -> Option<Vec<Field>> {
        locked(self.1).take_piece(self.0, window)
    }

    fn keep(&self, planes: &[Field]) {
        locked(self.1).keep_piece(self.0, planes);
    }
}

impl Pass<'_> {
    /// Steps that run ahead of their turn hold at most `ahead_bytes`.
    pub fn run(
        &self,
        wants: &[Want],
        ahead_bytes: usize,
        progress: &Progress,
    ) -> Result<Outcome, Cancelled> {
        let steps = &self.schedule.steps;
        let parts = progress.shares(&steps.iter().map(cost).collect::<Vec<f32>>());
        let readers = self.schedule.reader_counts();
        let readers: Vec<AtomicUsize> = readers.into_iter().map(AtomicUsize::new).collect();
        let results: Vec<Held> = steps.iter().map(|_| Held::default()).collect();
        let runs: Mutex<Vec<(usize, NodeRun)>> = Mutex::default();

        let perform = |index: usize, turn: Turn| {
            let part = match turn {
                Turn::InOrder => parts[index].clone(),
                Turn::Ahead => progress.aside(),
            };
            part.advance(0.0)?;
            let (result, run) = self.perform(&steps[index], &results, part.clone())?;
            part.advance(1.0)?;
            *locked(&results[index]) = Some(result);
            locked(&runs).extend(run.map(|run| (index, run)));

            for supplier in steps[index].suppliers() {
                if readers[supplier].fetch_sub(1, Ordering::AcqRel) == 1 {
                    *locked(&results[supplier]) = None;
                }
            }
            Ok(())
        };
        // A caller that has chosen a pool keeps all the work in it.
        let is_in_pool = rayon::current_thread_index().is_some();
        let limits = Limits {
            threads: if is_in_pool {
                1
            } else {
                rayon::current_num_threads()
            },
            allowance_bytes: ahead_bytes,
        };
        crew::run(&self.schedule.tasks(self.graph), limits, &perform)?;
        progress.advance(1.0)?;

        let mut values = Vec::new();
        for (steps, &(port, window)) in self.schedule.wanted.iter().zip(wants) {
            let value = gather(&results, steps, window, Some(port.output));
            values.push(value.map(|values| values[0].on(window)));
        }
        let mut runs = std::mem::take(&mut *locked(&runs));
        runs.sort_by_key(|(index, _)| *index);
        Ok(Outcome {
            values,
            runs: runs.into_iter().map(|(_, run)| run).collect(),
        })
    }

    fn perform(
        &self,
        step: &Step,
        results: &[Held],
        progress: Progress,
    ) -> Result<(Result<Values, NodeError>, Option<NodeRun>), Cancelled> {
        let blame = |fault| NodeError {
            node: self.graph[step.job.node].path.clone(),
            fault,
        };
        Ok(match (&step.work, supplies(self.graph, step, results)) {
            (_, Err(upstream)) => (Err(upstream), None),
            (Work::Cached(values), _) => (Ok(values.clone()), None),
            (Work::Refused(fault), _) => (Err(blame(fault.clone())), None),
            (Work::Run(_), Ok(supplies)) => {
                let (result, run) = self.run_node(step, &supplies, progress)?;
                (result.map_err(blame), Some(run))
            }
        })
    }

    fn run_node(
        &self,
        step: &Step,
        supplies: &[Supply],
        progress: Progress,
    ) -> Result<(Result<Values, NodeFault>, NodeRun), Cancelled> {
        let (graph, job) = (self.graph, step.job);
        let keys = self.keys[job.node.index()];
        let key = job_key(graph, self.keys, job, self.survey);
        let vertex = &graph[job.node];
        let resolved = vertex
            .resolved()
            .expect("a node without problems is resolved");
        let start = Instant::now();

        let is_drawn_on = resolved.spec.strokes().is_some() && !locked(&self.store).is_building;
        let checkpoint = is_drawn_on.then(|| {
            Mutex::new(locked(&self.store).take_checkpoint(keys.without_strokes, job.window))
        });

        let notes = Mutex::default();
        let cx = Context {
            window: job.window,
            survey: self.survey.wrapping(job.window.grid.wrap),
            name: &vertex.path,
            endless: vertex.endless_inputs,
            progress,
            type_id: resolved.spec.id,
            supplies,
            world_seed: reseed(graph.world.seed as u32, (graph.world.seed >> 32) as u32),
            notes: &notes,
            folder: &graph.folder,
            checkpoint: checkpoint.as_ref(),
            pieces: &PiecesOf(key, &self.store),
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
            if let Some(observe) = self.observer {
                observe(&vertex.path, &cx.progress);
            }
            run_stage(resolved, job.stage, &cx)
        })?;

        let result = result.map(Values::from);
        let took = start.elapsed();
        if let Ok(values) = &result {
            locked(&self.store).keep(key, step, values.clone(), self.survey, took);
        }
        if let Some(Ok(Some(checkpoint))) = checkpoint.map(Mutex::into_inner) {
            locked(&self.store).keep_checkpoint(keys.without_strokes, job.window, checkpoint);
        }

        let run = NodeRun {
            node: job.node,
            took,
            is_load: job.stage == Stage::Load,
            notes: notes.into_inner().unwrap_or_default(),
        };
        Ok((result, run))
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
            locked(&results[step])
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
