//! Evaluating a graph for a build, block by block.

use std::path::Path;
use std::time::Duration;

use indexmap::{IndexMap, IndexSet};
use rayon::prelude::*;

use super::BuildError;
use super::batch::{Batch, Budget, cache_bytes};
use super::content::Content;
use super::spool::Spool;
use super::tile_files::Gathered;
use super::tiling::Tiling;
use crate::document::{Graph, NodeIndex, Port};
use crate::eval::{DiskCache, EntryName, Evaluator, Leeway, Quality, Want};
use crate::field::{Field, Progress, Range, Spares, Window};
use crate::io::geo::Place;
use crate::node::Value;

/// Godot's regions can add many times a thin world to its south. Past this many, the survey leaves
/// the rest to be found at full resolution.
const MOST_WORLDS_SURVEYED: f64 = 64.0;

pub struct Sampler<'a> {
    graph: &'a Graph,
    evaluator: Evaluator,
    _spares: Spares,
    /// Where scratch files go.
    folder: &'a Path,
    /// By node, in the order they first ran.
    pub times: IndexMap<String, Duration>,
    /// What the nodes had to say.
    pub notes: IndexSet<String>,
}

impl<'a> Sampler<'a> {
    pub fn new(graph: &'a Graph, folder: &'a Path, memory_bytes: usize, leeway: Leeway) -> Self {
        let mut evaluator = Evaluator::for_building(cache_bytes(memory_bytes));
        evaluator.set_leeway(leeway);
        Self {
            graph,
            evaluator,
            _spares: leeway.keep_spares(),
            folder,
            times: IndexMap::new(),
            notes: IndexSet::new(),
        }
    }

    /// Everything that decides some outputs, and nothing that does not, such as the nodes' names.
    pub fn identity(&mut self, ports: &[Port]) -> String {
        let nodes: Vec<NodeIndex> = ports.iter().map(|port| port.node).collect();
        let mut identity = env!("CARGO_PKG_VERSION").to_owned();
        for (key, port) in self.evaluator.keys(self.graph, &nodes).iter().zip(ports) {
            identity += &format!(" {key}.{}", port.output);
        }
        identity
    }

    fn evaluate(&mut self, wants: &[Want], progress: &Progress) -> Result<Vec<Value>, BuildError> {
        let outcome = self
            .evaluator
            .evaluate(self.graph, wants, Quality::Final, progress)?;
        for run in outcome.runs {
            *self
                .times
                .entry(self.graph[run.node].path.to_string())
                .or_default() += run.took;
            self.notes.extend(run.notes);
        }
        Ok(outcome.values.into_iter().collect::<Result<_, _>>()?)
    }

    fn heights(
        &mut self,
        ports: &[Port],
        window: Window,
        progress: &Progress,
    ) -> Result<Vec<Field>, BuildError> {
        let wants: Vec<Want> = ports.iter().map(|&port| (port, window)).collect();
        Ok(self
            .evaluate(&wants, progress)?
            .into_iter()
            .filter_map(Value::into_field)
            .collect())
    }

    /// An output on the least of windows, for what it holds that is the same on every one.
    pub fn corner(&mut self, port: Port) -> Result<Value, BuildError> {
        let corner = self.least_window();
        Ok(self
            .evaluate(&[(port, corner)], &Progress::default())?
            .remove(0))
    }

    /// From now on, world-wide work is shared with other jobs through `disk`. The first job to come here
    /// solves what `ports` need, and the rest wait for it.
    pub fn share_through(
        &mut self,
        disk: DiskCache,
        ports: &[Port],
        progress: &Progress,
    ) -> Result<(), BuildError> {
        let _turn = disk.take_turn(progress)?;
        if self.borrow_from(&disk, ports) {
            return Ok(());
        }

        let corner = self.least_window();
        let wants: Vec<Want> = ports.iter().map(|&port| (port, corner)).collect();
        self.evaluate(&wants, progress)?;
        self.evaluator
            .keepsakes(self.graph, &wants, Duration::ZERO)
            .write(&disk);
        disk.write(
            EntryName::new(&self.identity(ports)),
            &Vec::from_iter(&self.notes),
        );
        Ok(())
    }

    /// From now on, reads what jobs have shared through `disk`. Returns whether one has solved `ports`, and
    /// if so takes over what their nodes had to say.
    pub fn borrow_from(&mut self, disk: &DiskCache, ports: &[Port]) -> bool {
        self.evaluator.disk = Some(disk.clone());
        let Some(notes) = disk.read::<Vec<String>>(EntryName::new(&self.identity(ports))) else {
            return false;
        };
        self.notes.extend(notes);
        true
    }

    fn least_window(&self) -> Window {
        Window::between(Quality::Final.survey(self.graph), [0, 0], [1, 1])
    }

    /// Some heights on the survey, with any land that the tiling adds to the south.
    pub fn survey(
        &mut self,
        ports: &[Port],
        tiling: &Tiling,
        progress: &Progress,
    ) -> Result<Vec<Field>, BuildError> {
        let world = Quality::Final.survey(self.graph).whole();
        let worlds = (tiling.size_m()[1] / world.grid.size_m[1]).clamp(1.0, MOST_WORLDS_SURVEYED);
        let height = 1 + (worlds * (world.height - 1) as f64).round() as usize;
        self.heights(ports, Window { height, ..world }, progress)
    }

    /// The lowest and highest sample of some heights, over every tile.
    pub fn extremes(
        &mut self,
        ports: &[Port],
        tiling: &Tiling,
        budget: Budget,
        progress: &Progress,
    ) -> Result<Vec<Range>, BuildError> {
        // The budget holds for blocks no larger than a tile.
        let tile = tiling.window([0, 0]);
        let limit = [tile.width, tile.height].map(|side| side.min(budget.block_side));
        let blocks = tiling.everything().pieces(limit);

        let mut extremes = vec![Range::EMPTY; ports.len()];
        for (index, &block) in blocks.iter().enumerate() {
            let heights = self.heights(ports, block, &progress.part(index, blocks.len()))?;
            for (extremes, height) in extremes.iter_mut().zip(heights) {
                *extremes = extremes.union(height.range());
            }
        }
        Ok(extremes)
    }

    /// Evaluates one tile of every product.
    pub fn gather<'b>(
        &mut self,
        batch: &'b Batch,
        tile: [u32; 2],
        budget: Budget,
        progress: &Progress,
    ) -> Result<Vec<Gathered<'b>>, BuildError> {
        let folder = self.folder;
        let failed = |cause| BuildError::Scratch {
            folder: folder.to_owned(),
            cause,
        };
        let window = batch.tiling.window(tile);

        let mut gathered = Vec::new();
        for product in &batch.products {
            let mut spools = Vec::new();
            for content in &product.contents {
                let Some(pixel) = content.pixel() else {
                    continue;
                };
                let disk = budget.spools_on_disk.then_some(folder);
                spools.push(
                    Spool::new(content.extent(window), pixel, disk, progress).map_err(failed)?,
                );
            }
            gathered.push(Gathered {
                product,
                path: batch.tiling.path(&product.path, tile),
                spools,
                location: product
                    .place
                    .as_ref()
                    .unwrap_or(&Place::LOCAL)
                    .location_of(window),
                points: Vec::new(),
                extremes: Range::EMPTY,
                range: Range::UNIT,
            });
        }

        let ports = batch.ports();
        let reach = |axis: usize| {
            batch
                .contents()
                .map(|content| content.extent(window).last()[axis])
                .fold(window.last()[axis], i32::max)
        };
        let blocks = Window::between(window.grid, window.first(), [0, 1].map(reach))
            .pieces([budget.block_side; 2]);
        for (index, &block) in blocks.iter().enumerate() {
            let values = self.evaluate(&batch.wants(block), &progress.part(index, blocks.len()))?;
            let value =
                |port: Port| values[ports.get_index_of(&port).expect("it is wanted")].clone();
            let own_part = block.intersection(&batch.tiling.own_part(tile));
            for one in &mut gathered {
                add_block(one, block, own_part, &value).map_err(failed)?;
            }
        }

        // North to south, whatever the blocks they were evaluated in.
        for one in &mut gathered {
            one.points.par_sort_by(|a, b| {
                let by_row = b.position_m[1].total_cmp(&a.position_m[1]);
                by_row.then(a.position_m[0].total_cmp(&b.position_m[0]))
            });
        }
        Ok(gathered)
    }
}

/// `own_part` is the part of the block whose points belong to no other tile.
fn add_block(
    gathered: &mut Gathered<'_>,
    block: Window,
    own_part: Option<Window>,
    value: &dyn Fn(Port) -> Value,
) -> std::io::Result<()> {
    let product = gathered.product;
    if let (Content::Points(port), Some(part)) = (&product.contents[0], own_part)
        && let Value::Points(points) = value(*port).on(part)
    {
        gathered.points.extend_from_slice(&points.0);
    }

    for (content, spool) in product.contents.iter().zip(&mut gathered.spools) {
        let Some(part) = block.intersection(&spool.window) else {
            continue;
        };
        let channels = content.channels(part, spool.window, value);
        if product.coding.is_some() {
            gathered.extremes = gathered.extremes.union(channels[0].range());
        }
        spool.paste(&channels)?;
    }
    Ok(())
}
