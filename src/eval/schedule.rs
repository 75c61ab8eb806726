//! The schedule: found by walking the DAG backwards from what is wanted, merging needs per node and
//! grid.

use std::sync::Arc;

use super::NodeFault;
use super::run::fades_at_poles;
use super::stage::{Stage, Values};
use crate::document::{Graph, NodeIndex, Port};
use crate::field::{Grid, Window};
use crate::node::{Accepts, Kind, LevelMemory, Need, Needs, Source};

/// No one map may take more than 4 GiB.
const MAX_SAMPLES: usize = 1 << 30;
/// A node keeps at most this many separate windows on one grid, so that schedules stay in
/// proportion to the graph.
const MAX_WINDOWS: usize = 8;
/// Two windows are merged if the box round both is at most this many times their own area.
const MERGE_WASTE: usize = 2;

/// An output, and the window it is wanted on.
pub type Want = (Port, Window);

/// One stage of one node, on one window.
#[derive(Clone, Copy)]
pub struct Job {
    pub node: NodeIndex,
    pub stage: Stage,
    pub window: Window,
}

pub enum Work {
    Cached(Values),
    /// Each need, with the index of the step that meets each of its parts.
    Run(Vec<(Need, Vec<usize>)>),
    Refused(NodeFault),
}

pub struct Step {
    pub job: Job,
    pub work: Work,
    /// Whether it is as coarse as the survey, or feeds a step that is.
    pub serves_survey: bool,
    pub memory: LevelMemory,
}

impl Step {
    pub fn needs(&self) -> &[(Need, Vec<usize>)] {
        match &self.work {
            Work::Run(needs) => needs,
            _ => &[],
        }
    }

    /// The steps whose results it reads.
    pub fn suppliers(&self) -> impl Iterator<Item = usize> {
        self.needs()
            .iter()
            .flat_map(|(_, suppliers)| suppliers)
            .copied()
    }
}

pub struct Schedule {
    /// In an order in which they can run.
    pub steps: Vec<Step>,
    /// The steps that meet each want.
    pub wanted: Vec<Vec<usize>>,
}

impl Schedule {
    pub fn new(
        graph: &Graph,
        wants: &[Want],
        survey: Grid,
        mut cached: impl FnMut(Job) -> Option<Values>,
    ) -> Self {
        let mut requests = vec![Requests::default(); graph.full_order().len()];
        let mut wanted = Vec::new();
        for &(port, window) in wants {
            let jobs = jobs_for(graph, port.node, Stage::Output, window);
            for &job in &jobs {
                requests[job.node.index()].add(job);
            }
            wanted.push(jobs);
        }

        let mut steps = Vec::new();
        for &node in graph.full_order().iter().rev() {
            while let Some(job) = requests[node.index()].take() {
                let mut memory = LevelMemory::USUAL;
                let work = if let Some(fault) = refusal(graph, job) {
                    Work::Refused(fault)
                } else if let Some(values) = cached(job) {
                    Work::Cached(values)
                } else {
                    let needs;
                    (needs, memory) = needs_of(graph, job, survey);
                    for supplier in needs.iter().flat_map(|&need| suppliers(graph, job, need)) {
                        requests[supplier.node.index()].add(supplier);
                    }
                    Work::Run(needs.into_iter().map(|need| (need, Vec::new())).collect())
                };
                let serves_survey = job.window.grid.cells() <= survey.cells();
                steps.push(Step {
                    job,
                    work,
                    serves_survey,
                    memory,
                });
            }
        }
        steps.reverse();
        Self::linked(graph, steps, &wanted)
    }

    /// Points each need and want at its step, now that merging is over.
    fn linked(graph: &Graph, mut steps: Vec<Step>, wanted: &[Vec<Job>]) -> Self {
        let mut by_node: Vec<Vec<(usize, Job)>> = vec![Vec::new(); graph.full_order().len()];
        for (index, step) in steps.iter().enumerate() {
            by_node[step.job.node.index()].push((index, step.job));
        }
        let find = |job: &Job| {
            let serves = |(_, other): &&(usize, Job)| {
                other.stage == job.stage && other.window.contains(&job.window)
            };
            by_node[job.node.index()]
                .iter()
                .find(serves)
                .expect("every request became a step")
                .0
        };

        for step in &mut steps {
            if let Work::Run(needs) = &mut step.work {
                for (need, indices) in needs {
                    *indices = suppliers(graph, step.job, *need).iter().map(find).collect();
                }
            }
        }
        for index in (0..steps.len()).rev() {
            let (earlier, rest) = steps.split_at_mut(index);
            for supplier in rest[0].suppliers() {
                earlier[supplier].serves_survey |= rest[0].serves_survey;
            }
        }
        Self {
            wanted: wanted
                .iter()
                .map(|jobs| jobs.iter().map(find).collect())
                .collect(),
            steps,
        }
    }

    /// How many samples its steps must make.
    pub fn samples_to_make(&self) -> usize {
        let to_run = self
            .steps
            .iter()
            .filter(|step| !matches!(step.work, Work::Cached(_)));
        to_run.map(|step| step.job.window.count()).sum()
    }

    /// How many times each step's result will be read.
    pub fn reader_counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.steps.len()];
        let suppliers = self.steps.iter().flat_map(Step::suppliers);
        for step in suppliers.chain(self.wanted.iter().flatten().copied()) {
            counts[step] += 1;
        }
        counts
    }
}

/// What has been asked of one node so far.
#[derive(Clone, Default)]
struct Requests(Vec<Job>);

impl Requests {
    fn add(&mut self, job: Job) {
        let is_alike =
            |other: &Job| other.stage == job.stage && other.window.grid == job.window.grid;
        let is_crowded = self.0.iter().filter(|other| is_alike(other)).count() >= MAX_WINDOWS;
        let is_near = |other: &Job| {
            let own_area = other.window.count() + job.window.count();
            other.window.union(&job.window).count() <= MERGE_WASTE * own_area
        };

        match self
            .0
            .iter_mut()
            .find(|other| is_alike(other) && (is_crowded || is_near(other)))
        {
            Some(other) => other.window = other.window.union(&job.window),
            None => self.0.push(job),
        }
    }

    /// Outputs come first and then levels from fine to coarse, so nothing taken is asked for again.
    fn take(&mut self) -> Option<Job> {
        let rank = |&index: &usize| (self.0[index].stage, self.0[index].window.grid.cells());
        let next = (0..self.0.len()).max_by_key(rank)?;
        Some(self.0.swap_remove(next))
    }
}

/// What a node must compute to serve `window`. Past the world's edge, samples are mirrored from
/// inside, unless the grid asks for endless land and the node can give it. Across a seam they are
/// found at the opposite edge, which takes a job for each part.
fn jobs_for(graph: &Graph, node: NodeIndex, stage: Stage, window: Window) -> Vec<Job> {
    let job = |window: Window| Job {
        node,
        stage,
        window,
    };
    if window.grid.endless && graph[node].endless {
        return vec![job(window)];
    }

    // A superseded version knows nothing of seams, so it and all that feeds it are worked flat.
    let bounded = Grid {
        endless: false,
        ..window.grid
    };
    let grid = if graph[node].can_upgrade {
        bounded.flat()
    } else {
        bounded
    };
    let parts = window.parts_inside().into_iter();
    parts.map(|part| job(Window { grid, ..part })).collect()
}

/// The jobs that meet one of a job's needs.
fn suppliers(graph: &Graph, Job { node, .. }: Job, need: Need) -> Vec<Job> {
    match need.source {
        Source::Input(input) => {
            let source = graph[node].sources[input].expect("unwired needs are dropped");
            jobs_for(graph, source.node, Stage::Output, need.window)
        }
        Source::Level => jobs_for(graph, node, Stage::Level, need.window),
        Source::Loaded => jobs_for(graph, node, Stage::Load, need.window),
    }
}

fn refusal(graph: &Graph, job: Job) -> Option<NodeFault> {
    if let Some(problem) = graph[job.node].problems.first() {
        return Some(NodeFault::Invalid(Arc::new(problem.clone())));
    }
    let Window { width, height, .. } = job.window;
    (job.window.count() > MAX_SAMPLES).then_some(NodeFault::TooManySamples { width, height })
}

/// The inputs that a level reads, itself or through coarser ones.
pub fn inputs_of_level(graph: &Graph, level: Job, survey: Grid) -> Vec<usize> {
    let mut inputs = Vec::new();
    let mut levels = Requests(vec![level]);
    while let Some(job) = levels.take() {
        for need in needs_of(graph, job, survey).0 {
            match need.source {
                Source::Input(input) => inputs.push(input),
                Source::Level => {
                    for coarser in suppliers(graph, job, need) {
                        levels.add(coarser);
                    }
                }
                Source::Loaded => {}
            }
        }
    }
    inputs
}

/// A node's own needs, and those that masks and conversions add.
fn needs_of(graph: &Graph, job: Job, survey: Grid) -> (Vec<Need>, LevelMemory) {
    let vertex = &graph[job.node];
    let resolved = vertex
        .resolved()
        .expect("a node without problems is resolved");
    let spec = resolved.spec;

    let survey = survey.wrapping(job.window.grid.wrap);
    let mut needs = Needs::new(spec.inputs.len(), job.window, survey, vertex.endless_inputs);
    match job.stage {
        Stage::Output => resolved.node.needs(&mut needs),
        Stage::Level => resolved.node.level_needs(&mut needs),
        Stage::Load => {}
    }
    let memory = needs.level_memory;
    let mut needs = needs.into_list();

    // The evaluator blends a masked node's result with its first input.
    if let Some(mask) = spec
        .mask
        .filter(|mask| vertex.sources[mask.index].is_some())
        && job.stage == Stage::Output
    {
        for input in [mask.index, 0] {
            needs.push(Need {
                source: Source::Input(input),
                window: job.window,
            });
        }
    }
    // Likewise towards the poles.
    if job.stage == Stage::Output && fades_at_poles(resolved, job.window) {
        needs.push(Need {
            source: Source::Input(0),
            window: job.window,
        });
    }
    needs.retain(|need| !matches!(need.source, Source::Input(at) if vertex.sources[at].is_none()));

    // A height that is read as a mask is scaled over its range.
    for (index, source) in vertex.sources.iter().enumerate() {
        let is_height = source.and_then(|port| graph.kind(port)) == Some(Kind::Height);
        let is_read = needs.iter().any(|need| need.source == Source::Input(index));
        if spec.inputs[index].accepts == Accepts::MASK && is_height && is_read {
            needs.push(Need {
                source: Source::Input(index),
                window: survey.whole(),
            });
        }
    }

    for need in needs.iter().filter(|need| need.source == Source::Level) {
        let is_coarser = need.window.grid.cells() < job.window.grid.cells();
        assert!(
            job.stage == Stage::Output || is_coarser,
            "a level may need only coarser levels"
        );
    }
    (needs, memory)
}
