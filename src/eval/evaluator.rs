//! Turns what is wanted into a schedule, runs that, and keeps the results.

use std::sync::Mutex;
use std::time::Duration;

use indexmap::IndexSet;

use super::disk::{DiskCache, EntryName, Keepsakes};
use super::keys::{FileHashes, Key, NodeKeys, job_key, keys};
use super::leeway::Leeway;
use super::pass::{Observer, Outcome, Pass};
use super::schedule::{Schedule, Step, Want, Work};
use super::stage::Stage;
use super::store::Store;
use crate::document::{Graph, NodeIndex, Port};
use crate::field::{Cancelled, Grid, Progress};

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

pub struct Evaluator {
    store: Store,
    files: FileHashes,
    leeway: Leeway,
    pub observer: Option<Observer>,
    /// Where to look for what is not in memory. Only [`Keepsakes`] are written there.
    pub disk: Option<DiskCache>,
}

impl Evaluator {
    fn new(store: Store) -> Self {
        Self {
            store,
            files: FileHashes::default(),
            leeway: Leeway::default(),
            observer: None,
            disk: None,
        }
    }

    /// Keeps whatever fits the budget, so that edits and undo find their results waiting.
    pub fn for_editing(budget_bytes: usize) -> Self {
        let mut evaluator = Self::new(Store::new(0, false));
        evaluator.set_budget(budget_bytes);
        evaluator
    }

    /// For editing. Its leeway is a part of the budget.
    pub fn set_budget(&mut self, bytes: usize) {
        self.set_leeway(Leeway::within(bytes / 4));
        self.store.cache.set_budget(bytes - self.leeway.bytes());
    }

    /// Keeps only facts, maps of the whole world as coarse as the survey, and the finer levels that those come
    /// from. It drops every other map after its last reader, and has no leeway until it is given some.
    pub fn for_building(budget_bytes: usize) -> Self {
        Self::new(Store::new(budget_bytes, true))
    }

    pub fn set_leeway(&mut self, leeway: Leeway) {
        self.leeway = leeway;
        self.store.pieces.set_budget(leeway.piece_bytes);
    }

    pub fn leeway(&self) -> Leeway {
        self.leeway
    }

    #[cfg(feature = "internals")]
    pub fn cached_bytes(&self) -> usize {
        self.store.cache.bytes()
    }

    #[cfg(feature = "internals")]
    pub fn piece_bytes(&self) -> usize {
        self.store.pieces.bytes()
    }

    /// The content keys of some nodes.
    pub fn keys(&mut self, graph: &Graph, nodes: &[NodeIndex]) -> Vec<Key> {
        let all = self.keys_by_node(graph, nodes);
        nodes.iter().map(|node| all[node.index()].result).collect()
    }

    /// By node index, for `nodes` and all that feeds them.
    pub fn keys_by_node(&mut self, graph: &Graph, nodes: &[NodeIndex]) -> Vec<NodeKeys> {
        let survey_cells = Quality::Final.survey(graph).cells();
        keys(graph, nodes, survey_cells, Some(&mut self.files))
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
        Schedule::new(graph, &wants, survey, |_| None).fine_level_bytes(graph, survey)
    }

    fn schedule(
        &mut self,
        graph: &Graph,
        wants: &[Want],
        survey: Grid,
    ) -> (Schedule, Vec<NodeKeys>) {
        let nodes: Vec<NodeIndex> = wants.iter().map(|(port, _)| port.node).collect();
        let keys = keys(graph, &nodes, survey.cells(), Some(&mut self.files));
        let schedule = Schedule::new(graph, wants, survey, |job| {
            self.store
                .find(job_key(graph, &keys, job, survey), job, self.disk.as_ref())
        });
        (schedule, keys)
    }

    /// What is worth keeping on disk, of the work behind `wants` that is still in memory and covers the
    /// whole world: whatever took `least` or longer, and the wanted results themselves.
    pub fn keepsakes(&mut self, graph: &Graph, wants: &[Want], least: Duration) -> Keepsakes {
        let nodes: Vec<NodeIndex> = wants.iter().map(|(port, _)| port.node).collect();
        let keys = self.keys_by_node(graph, &nodes);
        let survey = Quality::Final.survey(graph);
        let mut behind = IndexSet::new();
        for Step { job, work, .. } in Schedule::new(graph, wants, survey, |_| None).steps {
            if job.stage != Stage::Load && matches!(work, Work::Run(_)) {
                behind.insert((job.node, job.stage, job_key(graph, &keys, job, survey)));
            }
        }

        let mut results = Vec::new();
        for (node, stage, key) in behind {
            for (window, values, took) in self.store.cache.world_wide((key, stage)) {
                let is_it = |(port, wanted): &Want| {
                    port.node == node && wanted.grid.samples == window.grid.samples
                };
                if took >= least || (stage == Stage::Output && wants.iter().any(is_it)) {
                    let name = EntryName::of_result(key, stage, window.grid);
                    results.push((name, window, values.clone()));
                }
            }
        }
        Keepsakes(results)
    }

    /// Whether evaluating would run nothing.
    pub fn is_cached(&mut self, graph: &Graph, wants: &[Want], quality: Quality) -> bool {
        self.samples_to_make(graph, wants, quality) == 0
    }

    /// Over all the steps that evaluating would run, which is a rough measure of its time.
    pub fn samples_to_make(&mut self, graph: &Graph, wants: &[Want], quality: Quality) -> usize {
        let (schedule, _) = self.schedule(graph, wants, quality.survey(graph));
        schedule.samples_to_make()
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
        let pass = Pass {
            graph,
            schedule: &schedule,
            keys: &keys,
            survey,
            store: Mutex::new(&mut self.store),
            observer: self.observer.as_ref(),
        };
        pass.run(wants, self.leeway.ahead_bytes, progress)
    }
}
