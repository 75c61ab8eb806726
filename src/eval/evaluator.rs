//! Runs plans.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::cache::{Cache, Values};
use super::keys::{FileHashes, Key, keys};
use super::schedule::{Schedule, Stage, Step, Work};
use crate::document::{Graph, NodeIndex, Port};
use crate::field::math::{blend, reseed};
use crate::field::{Cancelled, Field, Grid, Progress, Window};
use crate::node::{Context, Failure, Outputs, Source, Supply, Value};

/// An output, and the window it is wanted on.
pub type Want = (Port, Window);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quality {
    /// World-wide facts come from a coarser survey: quick, but only close to the build.
    Draft,
    Final,
}

impl Quality {
    pub fn survey(self, graph: &Graph) -> Grid {
        graph.world.grid().level(if self == Self::Draft { 128 } else { 512 })
    }
}

/// A node's failure, which everything that depends on the node shares.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct NodeError {
    pub node: Arc<str>,
    /// A whole sentence, which names the node.
    pub message: String,
}

pub struct Run {
    pub node: NodeIndex,
    pub took: Duration,
    /// What the node had to say.
    pub notes: Vec<String>,
}

pub struct Outcome {
    /// One for each want.
    pub values: Vec<Result<Value, NodeError>>,
    /// Each piece of work that was really done, in order.
    pub runs: Vec<Run>,
}

/// Told of each node as it starts, with that node's progress.
pub type Observer = Box<dyn Fn(&Arc<str>, &Progress) + Send>;

pub struct Evaluator {
    cache: Cache,
    files: FileHashes,
    /// A build keeps only what is as coarse as the survey, and drops every other map after its last reader.
    keeps_detail: bool,
    pub observer: Option<Observer>,
}

impl Evaluator {
    /// Keeps whatever fits the budget, so that edits and undo find their results waiting.
    pub fn for_editing(budget_bytes: usize) -> Self {
        Self { cache: Cache::new(budget_bytes), files: FileHashes::default(), keeps_detail: true, observer: None }
    }

    pub fn for_building(budget_bytes: usize) -> Self {
        Self { keeps_detail: false, ..Self::for_editing(budget_bytes) }
    }

    #[cfg(feature = "internals")]
    pub fn cached_bytes(&self) -> usize {
        self.cache.bytes()
    }

    /// The content keys of some nodes.
    pub fn keys(&mut self, graph: &Graph, nodes: &[NodeIndex]) -> Vec<Key> {
        let all = keys(graph, nodes, Quality::Final.survey(graph).cells(), Some(&mut self.files));
        nodes.iter().map(|node| all[node.index()]).collect()
    }

    /// A node's key, leaving out the content of imported files, so that nothing is read from disk.
    pub fn settings_key(graph: &Graph, node: NodeIndex) -> Key {
        keys(graph, &[node], 0, None)[node.index()]
    }

    fn plan(&mut self, graph: &Graph, wants: &[Want], survey: Grid) -> (Schedule, Vec<Key>) {
        let nodes: Vec<NodeIndex> = wants.iter().map(|(port, _)| port.node).collect();
        let keys = keys(graph, &nodes, survey.cells(), Some(&mut self.files));
        (
            Schedule::new(graph, wants, survey, |node, stage, window| {
                self.cache.get((keys[node.index()], stage), window)
            }),
            keys,
        )
    }

    /// Whether evaluating would run nothing.
    pub fn is_cached(&mut self, graph: &Graph, wants: &[Want], quality: Quality) -> bool {
        self.plan(graph, wants, quality.survey(graph)).0.tasks.iter().all(|task| matches!(task.work, Work::Cached(_)))
    }

    /// About the most memory that evaluating holds at once, besides the cache.
    pub fn peak_bytes(&mut self, graph: &Graph, wants: &[Want]) -> usize {
        self.plan(graph, wants, Quality::Final.survey(graph)).0.peak_bytes(graph)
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
        let (plan, keys) = self.plan(graph, wants, survey);
        let cost = |task: &Step| if matches!(task.work, Work::Run(_)) { task.window.count() as f32 } else { 0.0 };
        let total_cost = plan.tasks.iter().map(cost).sum::<f32>().max(1.0);
        let mut readers = plan.reader_counts();
        let mut results: Vec<Option<Result<Values, NodeError>>> = Vec::with_capacity(plan.tasks.len());
        let (mut runs, mut done) = (Vec::new(), 0.0);
        for task in &plan.tasks {
            let part = progress.span(done / total_cost, (done + cost(task)) / total_cost);
            part.advance(0.0)?;
            done += cost(task);
            let name = &graph[task.node].name;
            let result = match (&task.work, supplies(graph, task, &results)) {
                (_, Err(upstream)) => Err(upstream),
                (Work::Cached(values), _) => Ok(values.clone()),
                (Work::Refused(message), _) => Err(NodeError { node: name.clone(), message: message.clone() }),
                (Work::Run(_), Ok(supplies)) => {
                    let (start, notes) = (Instant::now(), Mutex::default());
                    let outputs = guarded(|| {
                        self.observer.iter().for_each(|observe| observe(name, &part));
                        run_task(graph, task, &supplies, survey, part, &notes)
                    });
                    runs.push(Run {
                        node: task.node,
                        took: start.elapsed(),
                        notes: notes.into_inner().unwrap_or_default(),
                    });
                    match outputs {
                        Ok(values) => Ok(self.keep(keys[task.node.index()], task, values.into(), survey)),
                        Err(Failure::Cancelled) => return Err(Cancelled),
                        Err(Failure::Message(cause)) => {
                            Err(NodeError { node: name.clone(), message: format!("node \"{name}\": {cause}") })
                        }
                    }
                }
            };
            results.push(Some(result));
            for supplier in task.suppliers() {
                readers[supplier] -= 1;
                results[supplier].take_if(|_| readers[supplier] == 0);
            }
        }
        progress.advance(1.0)?;
        let deliver = |(&task, &(port, window)): (&usize, &Want)| {
            results[task].clone().expect("wanted results are kept").map(|values| values[port.output].on(window))
        };
        Ok(Outcome { values: plan.wanted.iter().zip(wants).map(deliver).collect(), runs })
    }

    fn keep(&mut self, key: Key, task: &Step, values: Values, survey: Grid) -> Values {
        if self.keeps_detail || task.window.grid.cells() <= survey.cells() {
            self.cache.put((key, task.stage), task.window, values.clone());
        }
        values
    }
}

fn supplies(
    graph: &Graph,
    task: &Step,
    results: &[Option<Result<Values, NodeError>>],
) -> Result<Vec<Supply>, NodeError> {
    let Work::Run(needs) = &task.work else { return Ok(Vec::new()) };
    let supply = |&(need, supplier): &(crate::node::Need, usize)| {
        let values = results[supplier].clone().expect("a result is kept until its last reader")?;
        let values = match need.source {
            Source::Input(input) => {
                graph[task.node].sources[input].iter().map(|port| values[port.output].clone()).collect()
            }
            Source::Level => values.to_vec(),
        };
        Ok(Supply { need, values })
    };
    needs.iter().map(supply).collect()
}

fn run_task(
    graph: &Graph,
    task: &Step,
    supplies: &[Supply],
    survey: Grid,
    progress: Progress,
    notes: &Mutex<Vec<String>>,
) -> Outputs {
    let resolved = graph[task.node].resolved().expect("a node without problems is resolved");
    let world_seed = reseed(graph.world.seed as u32, (graph.world.seed >> 32) as u32);
    let cx = Context {
        window: task.window,
        survey,
        endless: graph[task.node].endless_inputs,
        progress,
        spec: resolved.spec,
        supplies,
        world_seed,
        notes,
        folder: &graph.folder,
    };
    match task.stage {
        Stage::Level => resolved.node.run_level(&cx),
        Stage::Output => resolved.node.run(&cx).map(|values| apply_mask(&cx, values)),
    }
}

/// Makes even a panic only that node's error.
fn guarded(run: impl FnOnce() -> Outputs) -> Outputs {
    catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(format!("it stopped on a bug in Orograph ({})", cause.unwrap_or("no cause given")).into())
    })
}

/// Lets the first input through wherever the mask is not.
fn apply_mask(cx: &Context<'_>, mut values: Vec<Value>) -> Vec<Value> {
    if let Some(mask) = cx.spec.masked.then(|| cx.optional("mask")).flatten() {
        let original = cx.value_on(cx.spec.inputs[0].name, cx.window);
        let mut before = original.planes().into_iter().cycle();
        values[0] = values[0].map_planes(|after| {
            let before = before.next().expect("a masked node's first input is a map");
            Field::zip([before, after, &mask], |[before, after, mask]| blend(before, after, mask))
        });
    }
    values
}
