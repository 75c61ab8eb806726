//! Which files a build writes. Everything that can be refused is refused here, before any work.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::batch::Batch;
use super::package::Package;
use super::product::{Coding, Product};
use super::tiling::Tiling;
use super::{BuildError, Request, Target};
use crate::document::{Graph, NodeIndex, Port, Vertex};
use crate::eval::LandPorts;
use crate::io::write::Format;
use crate::io::{atomic, path, read};
use crate::node::role::{HeightStorage, TerrainRole};
use crate::node::{Kind, Owner, Role, SettingFault};
use crate::ops::Choice;
use crate::ops::points::Species;
use crate::platform::{ABILITIES, fs};

/// The most samples in one file.
const MAX_FILE_SAMPLES: u64 = 65_537 * 65_537;

/// Cells whose sides differ by less than this share count as square.
const SQUARE_WITHIN: f64 = 0.01;

pub struct BuildPlan {
    pub(super) request: Request,
    pub(super) batches: Vec<Batch>,
    pub(super) packages: Vec<Package>,
    /// Where the build's own records and scratch files go.
    pub(super) folder: PathBuf,
    pub notes: Vec<String>,
}

impl BuildPlan {
    pub fn new(graph: &Graph, request: &Request) -> Result<Self, BuildError> {
        let folder = match request.node {
            Some(_) => atomic::folder_of(&request.out),
            None => &request.out,
        };
        let mut plan = Self {
            request: request.clone(),
            batches: Vec::new(),
            packages: Vec::new(),
            folder: folder.to_owned(),
            notes: Vec::new(),
        };

        if let Some(address) = &request.node {
            plan.add_output(graph, address)?;
        } else {
            plan.add_packages(graph)?;
            plan.add_exports(graph)?;
        }
        if plan.batches.is_empty() {
            return Err(BuildError::NothingToBuild);
        }

        plan.check_sizes()?;
        if !ABILITIES.has_folders {
            plan.check_fits_in_memory(graph)?;
        }
        plan.check_paths(graph)?;
        Ok(plan)
    }

    fn add(&mut self, tiling: Tiling, products: Vec<Product>) {
        let [east_m, north_m] = tiling.grid.cell_m();
        for product in products
            .iter()
            .filter(|product| product.format == Format::Ter)
        {
            if (east_m / north_m - 1.0).abs() > SQUARE_WITHIN {
                self.notes.push(format!(
                    "{} can state only square cells, and these are {east_m:.2} × {north_m:.2} m",
                    product.path.display()
                ));
            }
        }

        match self.batches.iter_mut().find(|batch| batch.tiling == tiling) {
            Some(batch) => batch.products.extend(products),
            None => self.batches.push(Batch { tiling, products }),
        }
    }

    /// Notes any way in which it differs from what the world asks for.
    fn tiling(&mut self, graph: &Graph, target: Target) -> Result<Tiling, BuildError> {
        let wanted = graph.world.grid().samples;
        let tiling = Tiling::new(graph.world.grid(), target, &self.request)?;
        let [columns, rows] = tiling.samples;
        if tiling.samples != wanted {
            self.notes.push(format!(
                "{} does not take {} × {} samples; building {columns} × {rows}, the nearest it \
                 does",
                target.name(),
                wanted[0],
                wanted[1]
            ));
        }

        let [east_m, north_m] = tiling.grid.cell_m();
        let added_m = tiling.size_m()[1] - tiling.grid.size_m[1];
        if added_m > 1.5 * north_m {
            self.notes.push(format!(
                "to fill whole regions, {added_m:.0} m of filler land is added to the south"
            ));
        } else if tiling.samples != wanted && (east_m / north_m - 1.0).abs() > SQUARE_WITHIN {
            self.notes
                .push(format!("its cells are then {east_m:.2} × {north_m:.2} m"));
        }
        Ok(tiling)
    }

    fn add_output(&mut self, graph: &Graph, address: &str) -> Result<(), BuildError> {
        // A terrain or export node has no outputs, so it stands for what is wired to it.
        let vertex = graph.index_of(address).map(|node| &graph[node]);
        let port = match vertex.map(|vertex| (vertex, vertex.role())) {
            Some((vertex, Role::Terrain(terrain))) => source(vertex, terrain.inputs.height)?,
            Some((vertex, Role::Export(_))) => source(vertex, 0)?,
            _ => graph.supplier(address)?,
        };

        let out = &self.request.out;
        let products =
            Product::of_output(graph, port, out, HeightStorage::default()).map_err(|cause| {
                BuildError::BadPath {
                    path: out.clone(),
                    cause,
                }
            })?;
        let tiling = self.tiling(graph, self.request.target.unwrap_or(Target::Maps))?;
        self.add(tiling, products);
        Ok(())
    }

    fn add_packages(&mut self, graph: &Graph) -> Result<(), BuildError> {
        let mut terrains: Vec<(NodeIndex, &TerrainRole)> = Vec::new();
        for (node, vertex) in graph.vertices().filter(|(_, vertex)| !vertex.entry.bypass) {
            if let Role::Terrain(terrain) = vertex.role() {
                terrains.push((node, terrain));
            }
        }

        let are_several = terrains.len() > 1;
        for (node, terrain) in terrains {
            let subfolder = are_several.then(|| path::file_name_part(&graph[node].path));
            let mut folder = self.folder.clone();
            folder.extend(&subfolder);
            let target = self.request.target.unwrap_or(terrain.target);
            let height = source(&graph[node], terrain.inputs.height)?;
            let mut land = LandPorts::of_terrain(graph, node, terrain.inputs);
            let contents = land.water.and_then(|water| graph.water_contents(water));
            let courses = land
                .water
                .filter(|_| contents.is_some_and(|contents| contents.has_courses));
            land.water
                .take_if(|_| contents.is_some_and(|contents| !contents.is_wet));
            let layers = land.splat.map_or(Vec::new(), |splat| graph.layers(splat));
            let package = Package {
                folder,
                subfolder,
                target,
                tiling: self.tiling(graph, target)?,
                height,
                land,
                water_maps: graph[node].water_maps,
                courses,
                layers: layers.iter().map(|layer| layer.name.clone()).collect(),
                species: land
                    .plants
                    .map_or(Vec::new(), |plants| species_of(graph, plants)),
                place: None,
                coding: Coding::of_height(height, terrain.storage),
                mesh_error_m: terrain.storage.mesh_error_m,
            };

            let index = self.packages.len();
            let owned = |product: Product| Product {
                package: Some(index),
                ..product
            };
            self.add(
                package.tiling,
                package.products().into_iter().map(owned).collect(),
            );
            let (tiling, preview) = package.preview();
            self.add(tiling, vec![owned(preview)]);
            self.packages.push(package);
        }
        Ok(())
    }

    fn add_exports(&mut self, graph: &Graph) -> Result<(), BuildError> {
        // Extra maps match the package sample for sample, so that they can serve as its masks.
        let tiling = match self.packages.first() {
            Some(package) => package.tiling,
            None => self.tiling(graph, self.request.target.unwrap_or(Target::Maps))?,
        };

        for (_, vertex) in graph.vertices().filter(|(_, vertex)| !vertex.entry.bypass) {
            let Role::Export(export) = vertex.role() else {
                continue;
            };
            let port = source(vertex, 0)?;
            let products = path::confined(&export.path).and_then(|relative| {
                Product::of_output(graph, port, &self.folder.join(relative), export.storage)
            });
            let products = products.map_err(|cause| {
                let owner = Owner::Node(vertex.path.to_string());
                Box::new(vertex.problem("path", SettingFault::because("path", cause).of(owner)))
            })?;
            self.add(tiling, products);
        }
        Ok(())
    }

    /// The tiles of a batch that this build makes. A lone tile leaves the preview to the last
    /// build.
    pub(super) fn tiles_of(&self, batch: &Batch) -> Vec<[u32; 2]> {
        match (self.request.tile, batch.tiling.tiles) {
            (None, _) => batch.tiling.all_tiles(),
            (Some(tile), Some(_)) => vec![tile],
            (Some(_), None) => Vec::new(),
        }
    }

    /// Every file of the finished build, of which a lone tile makes a part.
    pub(super) fn paths(&self) -> Vec<PathBuf> {
        let mut paths = Vec::new();
        for batch in &self.batches {
            for tile in batch.tiling.all_tiles() {
                paths.extend(batch.paths(tile));
            }
        }
        for package in &self.packages {
            paths.extend(package.shared_paths());
            paths.extend([package.instructions_path(), package.manifest_path()]);
        }
        paths
    }

    fn check_sizes(&self) -> Result<(), BuildError> {
        for batch in &self.batches {
            let tile = batch.tiling.window([0, 0]);
            if tile.width as u64 * tile.height as u64 > MAX_FILE_SAMPLES {
                return Err(BuildError::FileTooLarge {
                    width: tile.width,
                    height: tile.height,
                });
            }
        }
        Ok(())
    }

    /// For where there is no disk. The files get as much memory again as the work does.
    pub fn check_fits_in_memory(&self, graph: &Graph) -> Result<(), BuildError> {
        let limit_bytes = self.request.memory_bytes;
        let spool_bytes = self.batches.iter().map(Batch::spool_bytes).max();
        let file_bytes = self
            .expected_file_bytes()
            .saturating_add(spool_bytes.unwrap_or(0));
        if file_bytes > limit_bytes || self.expected_memory_bytes(graph).is_err() {
            let [columns, rows] = self.samples();
            return Err(BuildError::TooLargeForTab { columns, rows });
        }
        Ok(())
    }

    /// No two files may be one, and none may be a file that the graph reads or lie outside the
    /// folder by way of a link.
    pub(super) fn check_paths(&self, graph: &Graph) -> Result<(), BuildError> {
        let mut imports: HashMap<PathBuf, &str> = HashMap::new();
        for (_, vertex) in graph.vertices() {
            for file in graph.files_named(vertex) {
                let mut images = vec![file.clone()];
                if let Role::Splat(_) = vertex.role() {
                    images.extend(read::texture_set::companions(&file));
                }
                for image in images {
                    imports.extend(
                        fs::canonicalize(&image)
                            .ok()
                            .map(|image| (image, &*vertex.path)),
                    );
                }
                for header in read::headers(&file) {
                    imports.insert(path::real(&header), &vertex.path);
                }
            }
        }

        let mut seen = HashSet::new();
        for path in self.paths() {
            if let Some(node) = imports.get(&path::real(&path)) {
                return Err(BuildError::OverwritesImport {
                    path,
                    node: (*node).to_owned(),
                });
            }
            if leads_outside(&self.folder, &path) {
                return Err(BuildError::LeavesFolder { path });
            }
            if !seen.insert(path.to_string_lossy().to_lowercase()) {
                return Err(BuildError::SamePath { path });
            }
        }
        Ok(())
    }

    /// Columns and rows of the main maps.
    pub fn samples(&self) -> [u32; 2] {
        self.batches[0].tiling.samples
    }

    /// About how large the files will be.
    pub fn expected_file_bytes(&self) -> usize {
        let mut bytes = 0.0;
        for batch in &self.batches {
            let per_sample: f64 = batch.products.iter().map(bytes_per_sample).sum();
            bytes += per_sample * batch.tiling.everything().count() as f64;
        }
        bytes as usize
    }

    /// About the most memory that the build will take.
    pub fn expected_memory_bytes(&self, graph: &Graph) -> Result<usize, BuildError> {
        let mut most = 0;
        for batch in &self.batches {
            most = most.max(batch.budget(graph, self.request.memory_bytes)?.peak_bytes);
        }
        Ok(most)
    }
}

/// What is wired to an input of a terrain or export node.
fn source(vertex: &Vertex, input: usize) -> Result<Port, BuildError> {
    if let Some(problem) = vertex.problems.first() {
        return Err(Box::new(problem.clone()).into());
    }
    vertex.sources[input].ok_or_else(|| BuildError::NothingWired {
        node: vertex.path.to_string(),
    })
}

/// Every species that some points may be of.
fn species_of(graph: &Graph, points: Port) -> Vec<Species> {
    let mut found = Vec::new();
    let mut waiting = vec![points];
    while let Some(Port { node, .. }) = waiting.pop() {
        if let Role::Plants(species) = graph[node].role() {
            found.extend(species);
        }
        waiting.extend(
            graph[node]
                .sources
                .iter()
                .flatten()
                .filter(|&&port| graph.kind(port) == Some(Kind::Points)),
        );
    }
    Species::ALL
        .iter()
        .copied()
        .filter(|species| found.contains(&species))
        .collect()
}

/// Whether a link among the folders between `folder` and `file` leads somewhere else.
pub(super) fn leads_outside(folder: &Path, file: &Path) -> bool {
    let mut parents = file
        .ancestors()
        .skip(1)
        .take_while(|parent| parent.starts_with(folder));
    match (
        parents.find_map(|parent| fs::canonicalize(parent).ok()),
        fs::canonicalize(folder),
    ) {
        (Some(parent), Ok(folder)) => !parent.starts_with(folder),
        _ => false,
    }
}

/// Rough sizes, for an estimate.
fn bytes_per_sample(product: &Product) -> f64 {
    /// What is left of terrain after a PNG's compression.
    const COMPRESSED: f64 = 0.4;

    let plain = product.contents[0]
        .pixel()
        .map_or(1.0, |pixel| pixel.bytes() as f64);
    match product.format {
        Format::Png => COMPRESSED * plain,
        Format::R16 | Format::Raw | Format::Ter => 2.0,
        Format::Asc | Format::Exr => 9.0,
        Format::Glb if product.lod.is_some() || !product.is_land_mesh() => 1.0,
        Format::Glb | Format::Gltf | Format::Obj if product.mesh_error_m > 0.0 => 8.0,
        Format::Glb | Format::Gltf | Format::Obj => 56.0,
        Format::R32 | Format::Tiff | Format::Csv | Format::Json => plain,
    }
}
