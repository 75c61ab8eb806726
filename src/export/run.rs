//! Runs a build: tile by tile, and each tile block by block.

use std::collections::HashMap;
use std::path::PathBuf;

use super::content::Content;
use super::manifest::Description;
use super::plan::{Batch, Budget, BuildPlan, Coding, cache_bytes};
use super::resume::TileRecord;
use super::spool::Spool;
use super::tile_files::{self, Gathered};
use super::verify::Check;
use super::{Report, Request, range};
use crate::document::{Graph, NodeIndex, Port};
use crate::eval::{Evaluator, Quality, Want};
use crate::field::{Progress, Range, Window};
use crate::io::atomic::{self, Staged, cannot_write};
use crate::node::Value;

/// The share of a tile's progress that is evaluation; the rest is writing.
const EVALUATING: f32 = 0.7;

struct Builder<'a> {
    graph: &'a Graph,
    plan: &'a BuildPlan,
    evaluator: Evaluator,
    ranges: HashMap<Port, Range>,
    /// Files that wait until the whole build has succeeded.
    pending: Vec<Staged>,
    report: Report,
}

/// A whole build replaces its files only once all of them are written. A tiled one puts each tile in place as it
/// is finished, and skips the tiles that are there already.
pub fn build(graph: &Graph, request: &Request, progress: &Progress) -> Result<Report, String> {
    let plan = BuildPlan::new(graph, request)?;
    let budgets =
        plan.batches.iter().map(|batch| batch.budget(graph, request.memory_bytes)).collect::<Result<Vec<_>, _>>()?;
    let report = Report { notes: plan.notes.clone(), ..Report::default() };
    let evaluator = Evaluator::for_building(cache_bytes(request.memory_bytes));
    let mut builder = Builder { graph, plan: &plan, evaluator, ranges: HashMap::new(), pending: Vec::new(), report };
    let built = builder.run(request, &budgets, progress);
    // Whatever went wrong after a cancellation is only its echo.
    built.map_err(|cause| if progress.check().is_err() { "the build was cancelled".to_owned() } else { cause })?;
    Ok(builder.report)
}

impl Builder<'_> {
    fn run(&mut self, request: &Request, budgets: &[Budget], progress: &Progress) -> Result<(), String> {
        let plan = self.plan;
        self.survey_ranges(&progress.span(0.0, 0.05))?;
        std::fs::create_dir_all(&plan.folder).map_err(|cause| cannot_write(&plan.folder, cause))?;
        atomic::sweep_abandoned(&plan.folder);
        let tiles = |batch: &Batch| request.tile.map_or_else(|| batch.tiling.all_tiles(), |tile| vec![tile]);
        let cost = |batch: &Batch| tiles(batch).len() as f32 * batch.tiling.window([0, 0]).count() as f32;
        let (total, mut done) = (plan.batches.iter().map(cost).sum::<f32>() / 0.95, 0.0);
        let mut package_checks = vec![Check::default(); plan.packages.len()];
        for (batch, &budget) in plan.batches.iter().zip(budgets) {
            let (progress, tiles) =
                (progress.span(0.05 + done / total, 0.05 + (done + cost(batch)) / total), tiles(batch));
            done += cost(batch);
            let mut checks = vec![Check::default(); batch.products.len()];
            for (index, &tile) in tiles.iter().enumerate() {
                let found = self.tile(batch, budget, tile, &progress.part(index, tiles.len()))?;
                checks.iter_mut().zip(found).for_each(|(check, found)| *check = check.joined(found));
            }
            for (product, check) in batch.products.iter().zip(checks) {
                product
                    .package
                    .into_iter()
                    .for_each(|package| package_checks[package] = package_checks[package].joined(check));
                self.remark(product, check);
            }
        }
        if request.tile.is_none() {
            package_checks.into_iter().enumerate().try_for_each(|(package, check)| self.describe(package, check))?;
        }
        progress.advance(1.0).map_err(|cancelled| cancelled.to_string())?;
        commit(std::mem::take(&mut self.pending))
    }

    fn evaluate(&mut self, wants: &[Want], progress: &Progress) -> Result<Vec<Value>, String> {
        let outcome = self
            .evaluator
            .evaluate(self.graph, wants, Quality::Final, progress)
            .map_err(|cancelled| cancelled.to_string())?;
        for run in outcome.runs {
            *self.report.nodes.entry(self.graph[run.node].name.to_string()).or_default() += run.took;
            let fresh: Vec<String> = run.notes.into_iter().filter(|note| !self.report.notes.contains(note)).collect();
            self.report.notes.extend(fresh);
        }
        outcome.values.into_iter().map(|value| value.map_err(|error| error.message)).collect()
    }

    fn survey_ranges(&mut self, progress: &Progress) -> Result<(), String> {
        let ranged = self
            .plan
            .batches
            .iter()
            .flat_map(|batch| &batch.products)
            .filter(|product| product.package.is_some() || product.is_ranged());
        let world = Quality::Final.survey(self.graph).whole();
        // The range must also hold the land that an engine's regions add to the south.
        let reach =
            self.plan.batches.iter().map(|batch| batch.tiling.size_m()[1] / world.grid.size_m[1]).fold(1.0, f64::max);
        let survey = Window { height: 1 + (reach.min(64.0) * (world.height - 1) as f64).round() as usize, ..world };
        let wants: Vec<Want> = ranged
            .filter_map(|product| if let Coding::Like(port) = product.coding { Some((port, survey)) } else { None })
            .collect();
        let values = self.evaluate(&wants, progress)?;
        self.ranges =
            wants.iter().zip(values).map(|((port, _), value)| (*port, range::with_margin(value.planes()[0]))).collect();
        Ok(())
    }

    fn range(&self, coding: Coding) -> Range {
        match coding {
            Coding::Fixed(range) => range,
            Coding::Like(port) => self.ranges.get(&port).copied().unwrap_or(Range::UNIT),
        }
    }

    /// Everything that decides a tile's files, and nothing that does not, such as the names of nodes.
    fn recipe(&mut self, batch: &Batch, window: Window) -> String {
        let ports: Vec<Port> = batch.contents().flat_map(Content::ports).collect();
        let nodes: Vec<NodeIndex> = ports.iter().map(|port| port.node).collect();
        let outputs: Vec<_> = self
            .evaluator
            .keys(self.graph, &nodes)
            .iter()
            .zip(&ports)
            .map(|(key, port)| (key.to_hex(), port.output))
            .collect();
        let target = |package: Option<usize>| package.map(|index| self.plan.packages[index].target);
        let products: Vec<_> = batch
            .products
            .iter()
            .map(|product| {
                (
                    product.role,
                    product.format,
                    self.range(product.coding),
                    product.mesh_error_m,
                    target(product.package),
                )
            })
            .collect();
        format!("{} {window:?} {outputs:?} {products:?}", env!("CARGO_PKG_VERSION"))
    }

    fn tile(
        &mut self,
        batch: &Batch,
        budget: Budget,
        tile: [u32; 2],
        progress: &Progress,
    ) -> Result<Vec<Check>, String> {
        let files: Vec<PathBuf> = batch.products.iter().map(|product| batch.tiling.path(&product.path, tile)).collect();
        let record = batch.tiling.tiles.map(|_| TileRecord {
            folder: &self.plan.folder,
            recipe: self.recipe(batch, batch.tiling.window(tile)),
            files: &files,
        });
        if let Some(checks) = record.as_ref().and_then(TileRecord::finished) {
            self.report.files.extend(files);
            return Ok(checks);
        }
        let mut gathered = self.gather(batch, budget, tile, &progress.span(0.0, EVALUATING))?;
        if record.is_none() {
            self.widen_ranges(&mut gathered)?;
        }
        let (staged, checks) = tile_files::stage(&mut gathered, &self.plan.packages, &progress.span(EVALUATING, 1.0))?;
        self.report.files.extend(staged.iter().map(|file| file.destination().to_owned()));
        match record {
            Some(record) => commit(staged).and_then(|()| record.save(&checks))?,
            None => self.pending.extend(staged),
        }
        Ok(checks)
    }

    fn gather<'b>(
        &mut self,
        batch: &'b Batch,
        budget: Budget,
        tile: [u32; 2],
        progress: &Progress,
    ) -> Result<Vec<Gathered<'b>>, String> {
        let (window, folder) = (batch.tiling.window(tile), &self.plan.folder);
        let failed = |cause: std::io::Error| format!("cannot write scratch files in {}: {cause}", folder.display());
        let mut gathered = Vec::new();
        for product in &batch.products {
            let spool = |content: &Content| {
                Some(Spool::new(
                    content.extent(window),
                    content.pixel()?,
                    budget.spools_on_disk.then_some(folder),
                    progress,
                ))
            };
            let spools = product.contents.iter().filter_map(spool).collect::<Result<_, _>>().map_err(failed)?;
            gathered.push(Gathered {
                product,
                path: batch.tiling.path(&product.path, tile),
                spools,
                points: Vec::new(),
                range: self.range(product.coding),
            });
        }
        let blocks = window.pieces([budget.block_side; 2]);
        for (index, &block) in blocks.iter().enumerate() {
            let wants = batch.wants(block);
            let values = self.evaluate(&wants, &progress.part(index, blocks.len()))?;
            let value = |port: Port| {
                values[wants.iter().position(|want| want.0 == port).expect("a batch wants every port of its contents")]
                    .clone()
            };
            for one in &mut gathered {
                for (content, spool) in one.product.contents.iter().zip(&mut one.spools) {
                    block
                        .intersection(&spool.window)
                        .map_or(Ok(()), |part| spool.paste(&content.channels(part, &value)))
                        .map_err(failed)?;
                }
                if let (Content::Points(port), Some(part)) =
                    (&one.product.contents[0], block.intersection(&batch.tiling.own_part(tile)))
                    && let Value::Points(points) = value(*port).on(part)
                {
                    one.points.extend_from_slice(&points.0);
                }
            }
        }
        Ok(gathered)
    }

    /// With the whole land in hand, a range that fine detail has exceeded can still be mended.
    fn widen_ranges(&mut self, gathered: &mut [Gathered<'_>]) -> Result<(), String> {
        for one in gathered.iter().filter(|one| one.product.role == "height") {
            if let Coding::Like(port) = one.product.coding
                && let Some(range) = self.ranges.get_mut(&port)
                && let (actual, 1..) = one.extremes().map_err(|cause| cannot_write(&one.path, cause))?
            {
                *range = range::rounded(range.union(actual));
            }
        }
        gathered.iter_mut().for_each(|one| one.range = self.range(one.product.coding));
        Ok(())
    }

    fn remark(&mut self, product: &super::plan::Product, check: Check) {
        let (path, Range { low, high }) = (product.path.display(), self.range(product.coding));
        if check.clipped_samples > 0 {
            self.report.notes.push(format!(
                "{path}: {} samples lie outside {low} to {high} m and were clipped; set a wider \"range\"",
                check.clipped_samples
            ));
        } else if product.package.is_none() && product.is_ranged() && product.format.is_coded() {
            self.report.notes.push(format!("{path}: the lowest code is {low} m and the highest {high} m"));
        } else if product.package.is_none() && product.format.is_mesh() {
            self.report.notes.push(format!("{path}: {} triangles", check.triangles));
        }
    }

    fn describe(&mut self, index: usize, check: Check) -> Result<(), String> {
        let package = &self.plan.packages[index];
        let description = Description::new(self.plan, index, self.range(package.coding), check);
        // The manifest goes in place last, since it says that the package is whole.
        for (path, text) in
            package.text_paths().into_iter().zip([description.manifest(), description.instructions()]).rev()
        {
            self.pending.push(Staged::with_bytes(&path, text.as_bytes()).map_err(|cause| cannot_write(&path, cause))?);
            self.report.files.push(path);
        }
        self.report.instructions.push(description.instructions());
        Ok(())
    }
}

fn commit(files: Vec<Staged>) -> Result<(), String> {
    files.into_iter().try_for_each(|file| {
        let path = file.destination().to_owned();
        file.commit().map_err(|cause| cannot_write(&path, cause))
    })
}
