//! The planner: walks the DAG backwards from what is wanted, merging needs per node and grid.

use super::cache::Values;
use crate::document::{Graph, NodeIndex, Port};
use crate::field::{Grid, Window};
use crate::node::{Accepts, Kind, Need, Needs, Source};

/// No one map may take more than 4 GiB.
const MAX_SAMPLES: usize = 1 << 30;
/// A node keeps at most this many separate windows on one grid, so that plans stay in proportion to the graph.
const MAX_WINDOWS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Stage {
    Level,
    Output,
}

pub enum Work {
    Cached(Values),
    /// Each need, with the task that meets it.
    Run(Vec<(Need, usize)>),
    Refused(String),
}

pub struct Step {
    pub node: NodeIndex,
    pub stage: Stage,
    pub window: Window,
    pub work: Work,
}

/// Tasks in an order in which they can run, and the task that meets each want.
pub struct Schedule {
    pub tasks: Vec<Step>,
    pub wanted: Vec<usize>,
}

/// What has been asked of one node so far.
#[derive(Clone, Default)]
struct Requests(Vec<(Stage, Window)>);

impl Requests {
    fn add(&mut self, stage: Stage, window: Window) {
        let alike = |(other_stage, other): &(Stage, Window)| *other_stage == stage && other.grid == window.grid;
        let crowded = self.0.iter().filter(|request| alike(request)).count() >= MAX_WINDOWS;
        let near = |other: &Window| crowded || other.union(&window).count() <= 2 * (other.count() + window.count());
        match self.0.iter_mut().find(|request| alike(request) && near(&request.1)) {
            Some((_, other)) => *other = other.union(&window),
            None => self.0.push((stage, window)),
        }
    }

    /// Outputs come first and then levels from fine to coarse, so nothing taken is asked for again.
    fn take(&mut self) -> Option<(Stage, Window)> {
        let next = (0..self.0.len()).max_by_key(|&index| (self.0[index].0, self.0[index].1.grid.cells()))?;
        Some(self.0.swap_remove(next))
    }
}

/// What a node must compute for `window` to be served: past the world's edge, samples are mirrored from inside.
fn computed_window(graph: &Graph, node: NodeIndex, window: Window) -> Window {
    if window.grid.endless && graph[node].endless {
        return window;
    }
    Window { grid: Grid { endless: false, ..window.grid }, ..window }.mirrored_inside()
}

/// A node's own needs, and those that masks and conversions add.
fn needs_of(graph: &Graph, node: NodeIndex, stage: Stage, window: Window, survey: Grid) -> Vec<Need> {
    let vertex = &graph[node];
    let resolved = vertex.resolved().expect("a node without problems is resolved");
    let mut needs = Needs::new(resolved.spec, window, survey, vertex.endless_inputs);
    match stage {
        Stage::Output => resolved.node.needs(&mut needs),
        Stage::Level => resolved.node.level_needs(&mut needs),
    }
    if stage == Stage::Output && resolved.spec.masked && vertex.source("mask").is_some() {
        needs.input("mask");
        needs.input(resolved.spec.inputs[0].name);
    }
    let mut list = needs.into_list();
    list.retain(|need| !matches!(need.source, Source::Input(input) if vertex.sources[input].is_none()));
    for (input, source) in vertex.sources.iter().enumerate() {
        let scaled = resolved.spec.inputs[input].accepts == Accepts::MASK
            && source.and_then(|port| graph.kind(port)) == Some(Kind::Height);
        if scaled && list.iter().any(|need| need.source == Source::Input(input)) {
            list.push(Need { source: Source::Input(input), window: survey.whole() });
        }
    }
    list
}

/// The node, stage and window that meet a need.
fn supplier(graph: &Graph, node: NodeIndex, need: Need) -> (NodeIndex, Stage, Window) {
    let (node, stage) = match need.source {
        Source::Input(input) => (graph[node].sources[input].expect("unwired needs are dropped").node, Stage::Output),
        Source::Level => (node, Stage::Level),
    };
    (node, stage, computed_window(graph, node, need.window))
}

impl Schedule {
    pub fn new(
        graph: &Graph,
        wants: &[(Port, Window)],
        survey: Grid,
        mut cached: impl FnMut(NodeIndex, Stage, Window) -> Option<Values>,
    ) -> Self {
        let mut requests = vec![Requests::default(); graph.order().len()];
        let wants: Vec<_> = wants
            .iter()
            .map(|&(port, window)| (port.node, Stage::Output, computed_window(graph, port.node, window)))
            .collect();
        wants.iter().for_each(|&(node, stage, window)| requests[node.index()].add(stage, window));
        let mut tasks = Vec::new();
        for &node in graph.order().iter().rev() {
            while let Some((stage, window)) = requests[node.index()].take() {
                let work = if let Some(problem) = graph[node].problems.first() {
                    Work::Refused(problem.message.clone())
                } else if window.count() > MAX_SAMPLES {
                    let (name, Window { width, height, .. }) = (&graph[node].name, window);
                    Work::Refused(format!(
                        "node \"{name}\" is asked for {width} × {height} samples at once, which is too many"
                    ))
                } else if let Some(values) = cached(node, stage, window) {
                    Work::Cached(values)
                } else {
                    let needs = needs_of(graph, node, stage, window, survey);
                    let is_coarser =
                        |need: &Need| need.source != Source::Level || need.window.grid.cells() < window.grid.cells();
                    assert!(
                        stage == Stage::Output || needs.iter().all(is_coarser),
                        "a level may need only coarser levels"
                    );
                    for (node, stage, window) in needs.iter().map(|&need| supplier(graph, node, need)) {
                        requests[node.index()].add(stage, window);
                    }
                    Work::Run(needs.into_iter().map(|need| (need, 0)).collect())
                };
                tasks.push(Step { node, stage, window, work });
            }
        }
        tasks.reverse();
        Self::linked(graph, tasks, &wants)
    }

    /// Points each need and want at its task, now that merging is over.
    fn linked(graph: &Graph, mut tasks: Vec<Step>, wants: &[(NodeIndex, Stage, Window)]) -> Self {
        let mut by_node = vec![Vec::new(); graph.order().len()];
        tasks
            .iter()
            .enumerate()
            .for_each(|(index, task)| by_node[task.node.index()].push((index, task.stage, task.window)));
        let find = |(node, stage, window): (NodeIndex, Stage, Window)| {
            let found = by_node[node.index()].iter().find(|task| task.1 == stage && task.2.contains(&window));
            found.expect("every request became a task").0
        };
        for task in &mut tasks {
            if let Work::Run(needs) = &mut task.work {
                needs.iter_mut().for_each(|(need, index)| *index = find(supplier(graph, task.node, *need)));
            }
        }
        Self { wanted: wants.iter().copied().map(find).collect(), tasks }
    }

    /// How many times each task's result will be read.
    pub fn reader_counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.tasks.len()];
        self.tasks
            .iter()
            .flat_map(Step::suppliers)
            .chain(self.wanted.iter().copied())
            .for_each(|task| counts[task] += 1);
        counts
    }

    /// About the most memory that running the plan holds at once.
    pub fn peak_bytes(&self, graph: &Graph) -> usize {
        const LEVEL_PLANES: usize = 6;
        const SCRATCH_PLANES: usize = 6;
        let planes = |kind: &Kind| match kind {
            Kind::Height | Kind::Mask | Kind::Points => 1,
            Kind::Color => 3,
            Kind::Splat => crate::ops::splat::MAX_LAYERS,
        };
        let plane_bytes = |task: &Step| task.window.count() * size_of::<f32>();
        let held = |task: &Step| match task.stage {
            Stage::Level => plane_bytes(task) * LEVEL_PLANES,
            Stage::Output => plane_bytes(task) * graph[task.node].kinds.iter().map(planes).sum::<usize>(),
        };
        let (mut readers, mut live, mut peak) = (self.reader_counts(), 0, 0);
        for task in &self.tasks {
            live += held(task);
            let widest =
                task.suppliers().map(|supplier| plane_bytes(&self.tasks[supplier])).fold(plane_bytes(task), usize::max);
            peak = peak.max(live + SCRATCH_PLANES * widest);
            for supplier in task.suppliers() {
                readers[supplier] -= 1;
                live -= if readers[supplier] == 0 { held(&self.tasks[supplier]) } else { 0 };
            }
        }
        peak
    }
}

impl Step {
    pub fn suppliers(&self) -> impl Iterator<Item = usize> {
        let needs = if let Work::Run(needs) = &self.work { needs.as_slice() } else { &[] };
        needs.iter().map(|(_, supplier)| *supplier)
    }
}
