//! About how much memory a schedule takes.

use super::crew::Task;
use super::schedule::{Job, Schedule, Step, Work};
use super::stage::Stage;
use crate::document::{Graph, Port};
use crate::field::Grid;
use crate::node::Kind;

/// About the most planes that a node uses besides its result.
const SCRATCH_PLANES: usize = 6;

impl Schedule {
    /// That of its levels that cover the world on a grid finer than `survey`.
    pub fn fine_level_bytes(&self, graph: &Graph, survey: Grid) -> usize {
        let is_fine = |Step { job, .. }: &&Step| {
            job.stage == Stage::Level
                && job.window.is_world_wide()
                && job.window.grid.cells() > survey.cells()
        };
        self.steps
            .iter()
            .filter(is_fine)
            .map(|step| result_bytes(graph, step))
            .sum()
    }

    fn scratch_bytes(&self, step: &Step) -> usize {
        let inputs = step
            .suppliers()
            .map(|supplier| plane_bytes(self.steps[supplier].job));
        SCRATCH_PLANES * inputs.fold(plane_bytes(step.job), usize::max)
    }

    /// One for each step.
    pub fn tasks(&self, graph: &Graph) -> Vec<Task> {
        let task = |step: &Step| {
            let result_bytes = result_bytes(graph, step);
            let (working_bytes, result_bytes) = match step.work {
                // Nothing says how large a file is once it is decoded, so a load waits for its turn.
                Work::Run(_) if step.job.stage == Stage::Load => (usize::MAX, 0),
                Work::Run(_) => (
                    result_bytes + self.scratch_bytes(step) + step.memory.heap_bytes,
                    result_bytes,
                ),
                Work::Cached(_) | Work::Refused(_) => (0, 0),
            };
            Task {
                after: step.suppliers().collect(),
                working_bytes,
                result_bytes,
            }
        };
        self.steps.iter().map(task).collect()
    }

    /// The most that running it in order holds at once.
    pub fn peak_bytes(&self, graph: &Graph) -> usize {
        let mut readers = self.reader_counts();
        let mut live = 0;
        let mut peak = 0;
        let mut heap = 0;
        for step in &self.steps {
            live += result_bytes(graph, step);
            peak = peak.max(live + self.scratch_bytes(step));
            heap = heap.max(step.memory.heap_bytes);

            for supplier in step.suppliers() {
                readers[supplier] -= 1;
                if readers[supplier] == 0 {
                    live -= result_bytes(graph, &self.steps[supplier]);
                }
            }
        }
        peak + heap
    }
}

fn plane_bytes(job: Job) -> usize {
    job.window.count() * size_of::<f32>()
}

fn result_bytes(graph: &Graph, step: &Step) -> usize {
    let job = step.job;
    let planes_of = |(output, kind): (usize, &Kind)| match kind {
        Kind::Height
            if graph
                .water_contents(Port {
                    node: job.node,
                    output,
                })
                .is_some() =>
        {
            3
        }
        Kind::Height | Kind::Mask | Kind::Points => 1,
        Kind::Color => 3,
        Kind::Splat => {
            3 + graph
                .layers(Port {
                    node: job.node,
                    output,
                })
                .len()
        }
    };
    let planes = match job.stage {
        Stage::Load | Stage::Level => step.memory.planes,
        Stage::Output => graph[job.node]
            .kinds
            .iter()
            .enumerate()
            .map(planes_of)
            .sum(),
    };
    planes * plane_bytes(job)
}
