//! Runs a build: batch by batch, and each batch tile by tile.

mod tiles;

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexSet;

use super::batch::{Batch, Budget};
use super::instructions::instructions;
use super::manifest::{Check, Manifest};
use super::product::Product;
use super::ranges::Ranges;
use super::records::shared_cache;
use super::replacement::Replacement;
use super::sampler::Sampler;
use super::shared_files::SharedFiles;
use super::tile_files::{self, Gathered};
use super::{BuildError, BuildPlan, Report, Request};
use crate::document::{Graph, Port};
use crate::field::{Progress, Range};
use crate::io::WriteError;
use crate::io::atomic::{self, Staged};
use crate::ops::material::{Material, Source};
use crate::platform::fs;

/// The share of the progress that is the survey, and of a tile's progress that is evaluation.
const SURVEYING: f32 = 0.05;
const EVALUATING: f32 = 0.7;

/// A whole build replaces its files only once all of them are written. A tiled one puts each tile
/// in place as it is finished, and skips the tiles that are there already.
pub fn build(graph: &Graph, request: &Request, progress: &Progress) -> Result<Report, BuildError> {
    let plan = BuildPlan::new(graph, request)?.on_earth(graph)?;
    let missing: Vec<&Path> = plan
        .folder
        .ancestors()
        .take_while(|folder| !fs::exists(folder))
        .collect();
    let built = Builder::new(graph, &plan).and_then(|builder| builder.run(progress));

    // Jobs share their folder. Any other build that fails leaves no empty one of its own making.
    if built.is_err() && request.tile.is_none() {
        for folder in missing {
            fs::remove_dir(folder).ok();
        }
    }

    // Whatever went wrong after a cancellation is only its echo.
    built.or_else(|error| progress.check().map_err(BuildError::from).and(Err(error)))
}

/// A batch, and what the build has found out about it.
struct BatchState<'a> {
    batch: &'a Batch,
    budget: Budget,
    /// The heights that have automatic ranges.
    ranged: Vec<Port>,
    ranges: Ranges,
    /// One for each product, over the tiles so far.
    checks: Vec<Check>,
}

struct Builder<'a> {
    graph: &'a Graph,
    plan: &'a BuildPlan,
    sampler: Sampler<'a>,
    batches: Vec<BatchState<'a>>,
    is_surveyed: bool,
    replacement: Replacement<'a>,
    /// Files that wait until the whole build has succeeded.
    pending: Vec<Staged>,
    /// For each package, once it is staged.
    artwork: Option<Vec<SharedFiles>>,
    report: Report,
}

impl<'a> Builder<'a> {
    fn new(graph: &'a Graph, plan: &'a BuildPlan) -> Result<Self, BuildError> {
        let mut batches = Vec::new();
        for batch in &plan.batches {
            let ranged: IndexSet<Port> = batch
                .products
                .iter()
                .filter_map(Product::automatic_port)
                .collect();
            batches.push(BatchState {
                batch,
                budget: batch.budget(graph, plan.request.memory_bytes)?,
                ranged: ranged.into_iter().collect(),
                ranges: Ranges::default(),
                checks: Vec::new(),
            });
        }

        let leeways = batches.iter().map(|state| state.budget.leeway);
        let leeway = leeways
            .min_by_key(|leeway| leeway.bytes())
            .unwrap_or_default();

        Ok(Self {
            graph,
            plan,
            sampler: Sampler::new(graph, &plan.folder, plan.request.memory_bytes, leeway),
            batches,
            is_surveyed: false,
            replacement: Replacement::new(plan),
            pending: Vec::new(),
            artwork: None,
            report: Report {
                notes: plan.notes.clone(),
                ..Report::default()
            },
        })
    }

    fn run(mut self, progress: &Progress) -> Result<Report, BuildError> {
        let plan = self.plan;
        for package in plan.packages.iter().filter(|_| plan.request.tile.is_none()) {
            package.land.start_textures(self.graph);
        }
        let shared = shared_cache(&plan.folder);
        let tiled = plan
            .batches
            .iter()
            .filter(|batch| batch.tiling.tiles.is_some());
        let ports: Vec<Port> = tiled.flat_map(Batch::ports).collect();
        if plan.request.tile.is_some() {
            self.sampler
                .share_through(shared.clone(), &ports, &progress.span(0.0, SURVEYING))?;
        } else if fs::is_dir(&shared.folder) {
            self.sampler.borrow_from(&shared, &ports);
        }

        fs::create_dir_all(&plan.folder).map_err(WriteError::at(&plan.folder))?;
        let paths = plan.paths();
        let folders: IndexSet<&Path> = paths.iter().map(|path| atomic::folder_of(path)).collect();
        for folder in folders {
            atomic::sweep_abandoned(folder);
        }

        // Tiles need their ranges from the start. With little memory, the survey must not run beside a block.
        let goes_first = |state: &BatchState<'_>| {
            state.batch.tiling.tiles.is_some() || state.budget.spools_on_disk
        };
        if self.batches.iter().any(goes_first) {
            self.survey(&progress.span(0.0, SURVEYING))?;
        }

        let cost = |batch: &Batch| {
            (plan.tiles_of(batch).len() * batch.tiling.window([0, 0]).count()) as f32
        };
        let costs: Vec<f32> = plan.batches.iter().map(cost).collect();
        for (index, part) in progress
            .span(SURVEYING, 1.0)
            .shares(&costs)
            .iter()
            .enumerate()
        {
            match (plan.batches[index].tiling.tiles, plan.request.tile) {
                (Some(_), _) => self.build_tiled(index, part)?,
                (None, None) => self.build_whole(index, part)?,
                (None, Some(_)) => {}
            }
        }

        // This is the last chance to cancel.
        progress.advance(1.0)?;
        if plan.request.tile.is_none() {
            self.finish()?;
            shared.clear();
        }
        Ok(self.into_report())
    }

    /// Finds the automatic ranges of every batch, unless that is done.
    fn survey(&mut self, progress: &Progress) -> Result<(), BuildError> {
        if std::mem::replace(&mut self.is_surveyed, true) {
            return Ok(());
        }
        for state in &mut self.batches {
            let surveys = self
                .sampler
                .survey(&state.ranged, &state.batch.tiling, progress)?;
            for (&port, survey) in state.ranged.iter().zip(&surveys) {
                state.ranges.add_survey(port, survey);
            }
        }
        Ok(())
    }

    /// With the whole land in hand, a range can be widened before any of it is written. The survey
    /// may come after the land, so that its steps on one thread run beside the first block's.
    fn build_whole(&mut self, index: usize, progress: &Progress) -> Result<(), BuildError> {
        let mut gathered = self.gather(index, [0, 0], progress)?;
        self.survey(&progress.aside())?;
        let ranges = &mut self.batches[index].ranges;
        for one in &gathered {
            if let Some(port) = one.product.automatic_port() {
                ranges.widen(port, one.extremes);
            }
        }
        for one in &mut gathered {
            one.range = ranges.of(one.product);
        }

        let manifests = self.manifests_listing(index, [0, 0]);
        let materials = self.materials_to_stage_early(index)?;
        let plan = self.plan;
        let (maps, artwork) = rayon::join(
            || tile_files::stage(&gathered, &manifests, &progress.span(EVALUATING, 1.0)),
            || {
                materials
                    .map(|materials| stage_artwork(plan, &materials))
                    .transpose()
            },
        );
        let (staged, checks) = maps?;
        self.artwork = self.artwork.take().or(artwork?);
        self.batches[index].checks = checks;
        self.pending.extend(staged);
        Ok(())
    }

    fn gather(
        &mut self,
        index: usize,
        tile: [u32; 2],
        progress: &Progress,
    ) -> Result<Vec<Gathered<'a>>, BuildError> {
        let BatchState { batch, budget, .. } = self.batches[index];
        self.sampler
            .gather(batch, tile, budget, &progress.span(0.0, EVALUATING))
    }

    /// For each package.
    fn materials(&mut self) -> Result<Vec<Arc<[Material]>>, BuildError> {
        let packages = self.plan.packages.iter();
        packages
            .map(|package| package.materials(&mut self.sampler))
            .collect()
    }

    /// Reading maps back leaves threads idle, so the artwork is made meanwhile, if there is room. A
    /// user's own images may be of any size.
    fn materials_to_stage_early(
        &mut self,
        index: usize,
    ) -> Result<Option<Vec<Arc<[Material]>>>, BuildError> {
        if self.artwork.is_some() || self.batches[index].budget.spools_on_disk {
            return Ok(None);
        }
        let materials = self.materials()?;
        let mut all = materials.iter().flat_map(|materials| materials.iter());
        let has_own = all.any(|material| matches!(material.source, Source::Own(_)));
        Ok((!has_own).then_some(materials))
    }

    /// The manifests as they will list one tile of a batch, by which its files are checked.
    fn manifests_listing(&mut self, index: usize, tile: [u32; 2]) -> Vec<Manifest> {
        let mut manifests = self.manifests();
        let BatchState { batch, ranges, .. } = &self.batches[index];
        for product in &batch.products {
            if let Some(package) = product.package {
                manifests[package].add_file(product, &batch.tiling, tile, ranges.of(product));
            }
        }
        manifests
    }

    /// Everything that decides the files of some products of a batch.
    fn identity(&mut self, index: usize, is_wanted: impl Fn(&Product) -> bool) -> String {
        let BatchState { batch, ranges, .. } = &self.batches[index];
        let mut identity = format!("{:?}", batch.tiling);
        let mut ports = Vec::new();
        for product in batch.products.iter().filter(|product| is_wanted(product)) {
            let target = product
                .package
                .map(|package| self.plan.packages[package].target);
            let Product {
                role,
                format,
                layers,
                mesh_error_m,
                place,
                ..
            } = product;
            let range = ranges.of(product);
            identity += &format!(
                " {:?}",
                (role, format, layers, mesh_error_m, target, range, place)
            );
            ports.extend(product.contents.iter().flat_map(|content| content.ports()));
        }
        identity + &self.sampler.identity(&ports)
    }

    /// One for each package, with no files yet.
    fn manifests(&mut self) -> Vec<Manifest> {
        let plan = self.plan;
        let mut manifests = Vec::new();
        for (number, package) in plan.packages.iter().enumerate() {
            let index = plan
                .batches
                .iter()
                .position(|batch| batch.tiling == package.tiling);
            let index = index.expect("a package's maps are in the batch of its tiling");

            let identity = self.identity(index, |product| product.package == Some(number));
            let fingerprint = blake3::hash(identity.as_bytes()).to_hex()[..32].to_owned();
            let range = self.batches[index].ranges.of_coding(package.coding);
            manifests.push(package.manifest(plan.request.origin.as_ref(), range, fingerprint));
        }
        manifests
    }

    /// Puts everything in place, and last the manifests, which say that their packages are whole.
    fn finish(&mut self) -> Result<(), BuildError> {
        let mut manifests = self.manifests();
        let mut checks = vec![Check::default(); manifests.len()];
        for state in &self.batches {
            let tiling = &state.batch.tiling;
            for (product, &check) in state.batch.products.iter().zip(&state.checks) {
                let Some(package) = product.package else {
                    continue;
                };
                checks[package] = checks[package].joined(check);
                for tile in tiling.all_tiles() {
                    manifests[package].add_file(product, tiling, tile, state.ranges.of(product));
                }
            }
        }

        let artwork = match self.artwork.take() {
            Some(artwork) => artwork,
            None => stage_artwork(self.plan, &self.materials()?)?,
        };
        for ((package, manifest), artwork) in
            self.plan.packages.iter().zip(&mut manifests).zip(artwork)
        {
            let texts = package.stage_texts(&mut self.sampler, manifest)?;
            for (file, entry) in artwork.into_iter().chain(texts) {
                self.pending.push(file);
                manifest.files.push(entry);
            }
        }

        let mut texts = Vec::new();
        for ((package, mut manifest), check) in self.plan.packages.iter().zip(manifests).zip(checks)
        {
            manifest.finish(check);
            let steps = instructions(&manifest, package.target);
            for (path, text) in [
                (package.instructions_path(), &steps),
                (package.manifest_path(), &manifest.to_text()),
            ] {
                texts.push(Staged::with_bytes(&path, text.as_bytes())?);
            }
            self.report.instructions.push(steps);
            self.report.fingerprints.push(manifest.fingerprint);
        }

        let files = std::mem::take(&mut self.pending);
        let manifests = self.manifests();
        let notes = self
            .replacement
            .finish(self.graph, files, texts, &manifests)?;
        self.report.notes.extend(notes);
        Ok(())
    }

    fn into_report(mut self) -> Report {
        let plan = self.plan;
        let report = &mut self.report;
        report.nodes = self.sampler.times;
        report.notes.extend(self.sampler.notes);

        for state in &self.batches {
            for tile in plan.tiles_of(state.batch) {
                report.files.extend(state.batch.paths(tile));
            }
            for (product, &check) in state.batch.products.iter().zip(&state.checks) {
                report
                    .notes
                    .extend(remark(product, state.ranges.of(product), check));
            }
        }
        for package in plan.packages.iter().filter(|_| plan.request.tile.is_none()) {
            report.files.extend(package.shared_paths());
            report
                .files
                .extend([package.instructions_path(), package.manifest_path()]);
        }

        report.notes.extend(self.replacement.unfinished_notes());
        self.report
    }
}

fn stage_artwork(
    plan: &BuildPlan,
    materials: &[Arc<[Material]>],
) -> Result<Vec<SharedFiles>, WriteError> {
    let packages = plan.packages.iter().zip(materials);
    packages
        .map(|(package, materials)| package.stage_artwork(materials))
        .collect()
}

/// What the user must be told of one product.
fn remark(product: &Product, Range { low, high }: Range, check: Check) -> Option<String> {
    let path = product.path.display();
    if check.clipped_samples > 0 {
        Some(format!(
            "{path}: {} samples lie outside {low} to {high} m and were clipped; set a wider \
             \"range\"",
            check.clipped_samples
        ))
    } else if product.package.is_some() {
        None
    } else if product.coding.is_some() && product.format.is_coded() {
        Some(format!(
            "{path}: the lowest code is {low} m and the highest {high} m"
        ))
    } else {
        product
            .format
            .is_mesh()
            .then(|| format!("{path}: {} triangles", check.triangles))
    }
}
