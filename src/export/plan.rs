//! Which files a build writes. Everything that can be refused is refused here, before any work.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::content::Content;
use super::package::Package;
use super::tiling::Tiling;
use super::{Request, Target, bytes_text};
use crate::document::{Graph, NodeIndex, Port};
use crate::eval::{Evaluator, Want};
use crate::field::{Range, Window};
use crate::io::write::Format;
use crate::io::{atomic, path};
use crate::node::Kind;
use crate::nodes::output::export::Export;
use crate::nodes::output::terrain::Terrain;
use crate::nodes::surface::splat::Splat;
use crate::ops::Choice;

/// The most samples in one file: 65,537 squared.
const MAX_FILE_SAMPLES: usize = 65_537 * 65_537;
/// Larger blocks are no quicker, since they fall out of every cache.
const LARGEST_BLOCK: usize = 2112;
const SMALLEST_BLOCK: usize = 96;
/// The program itself, thread stacks and the survey's scratch space.
const FIXED_BYTES: usize = 72 << 20;

/// One file, or one for each tile.
#[derive(Clone, Debug, PartialEq)]
pub struct Product {
    pub role: &'static str,
    /// The names of the splat layers in it.
    pub layers: Vec<String>,
    pub path: PathBuf,
    pub format: Format,
    /// A mesh may have a second: its colour.
    pub contents: Vec<Content>,
    pub coding: Coding,
    pub mesh_error_m: f32,
    /// The index of the package it belongs to.
    pub package: Option<usize>,
    pub south_first: bool,
}

/// What the lowest and highest 16-bit codes stand for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Coding {
    Fixed(Range),
    /// The range of this height.
    Like(Port),
}

impl Product {
    pub fn new(role: &'static str, path: PathBuf, format: Format, content: Content) -> Self {
        let coding = Coding::Fixed(Range::UNIT);
        Self {
            role,
            layers: Vec::new(),
            path,
            format,
            contents: vec![content],
            coding,
            mesh_error_m: 0.0,
            package: None,
            south_first: false,
        }
    }

    /// Whether it holds heights as codes over a range, which they could exceed.
    pub fn is_ranged(&self) -> bool {
        self.role == "height" && (self.format.is_coded() || self.format == Format::Ter)
    }
}

impl Coding {
    pub fn of_height(port: Port, range: Option<[f32; 2]>) -> Self {
        range.filter(|[low, high]| low < high).map_or(Self::Like(port), |[low, high]| Self::Fixed(Range { low, high }))
    }
}

/// The products that are sampled alike, and so are evaluated together.
pub struct Batch {
    pub tiling: Tiling,
    pub products: Vec<Product>,
}

/// How a batch is worked within the memory limit.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub block_side: usize,
    pub spools_on_disk: bool,
    pub peak_bytes: usize,
}

pub struct BuildPlan {
    pub(super) batches: Vec<Batch>,
    pub(super) packages: Vec<Package>,
    /// Where the build's own records and scratch files go.
    pub(super) folder: PathBuf,
    pub notes: Vec<String>,
}

/// The names of the layers that a splat port carries, from the splat node that made them.
pub fn layer_names(graph: &Graph, port: Port) -> Vec<String> {
    let mut chain = std::iter::successors(Some(port), |port| graph[port.node].sources.first().copied().flatten());
    let splat = chain.find_map(|port| graph[port.node].node::<Splat>());
    splat.map(|splat| splat.layers.0.iter().map(|layer| layer.label().to_owned()).collect()).unwrap_or_default()
}

impl BuildPlan {
    pub fn new(graph: &Graph, request: &Request) -> Result<Self, String> {
        let folder = if request.node.is_some() { atomic::folder_of(&request.out) } else { &request.out };
        let mut plan = Self { batches: Vec::new(), packages: Vec::new(), folder: folder.to_owned(), notes: Vec::new() };
        match &request.node {
            Some(address) => plan.add_output(graph, request, address)?,
            None => plan.add_everything(graph, request)?,
        }
        if request.tile.is_some() {
            plan.batches.retain(|batch| batch.tiling.tiles.is_some());
        }
        plan.check_sizes()?;
        plan.check_paths(graph)?;
        Ok(plan)
    }

    fn add(&mut self, tiling: Tiling, products: Vec<Product>) {
        match self.batches.iter_mut().find(|batch| batch.tiling == tiling) {
            Some(batch) => batch.products.extend(products),
            None => self.batches.push(Batch { tiling, products }),
        }
    }

    fn tiling(&mut self, graph: &Graph, target: Target, request: &Request) -> Result<Tiling, String> {
        let (wanted, tiling) = (graph.world.grid().samples, Tiling::new(graph.world.grid(), target, request)?);
        if tiling.samples != wanted {
            let ([columns, rows], name) = (tiling.samples, target.name());
            self.notes.push(format!(
                "{name} does not take {} × {} samples; building {columns} × {rows}, the nearest it does",
                wanted[0], wanted[1]
            ));
        }
        let ([east_m, north_m], added_m) = (tiling.grid.cell_m(), tiling.size_m()[1] - tiling.grid.size_m[1]);
        if added_m > 1.5 * north_m {
            self.notes.push(format!("to fill whole regions, {added_m:.0} m of mirrored land is added to the south"));
        } else if tiling.samples != wanted && (east_m / north_m - 1.0).abs() > 0.01 {
            self.notes.push(format!("its cells are then {east_m:.2} × {north_m:.2} m"));
        }
        Ok(tiling)
    }

    fn add_output(&mut self, graph: &Graph, request: &Request, address: &str) -> Result<(), String> {
        // A terrain or export node has no outputs, so it stands for what is wired to it.
        let sink =
            graph.index_of(address).filter(|&node| graph[node].spec().is_some_and(|spec| spec.outputs.is_empty()));
        let port = match sink {
            Some(node) => first_source(graph, node)?,
            None => graph
                .through_bypass(graph.port(address)?)
                .ok_or(format!("\"{address}\" is bypassed, and has nothing to hand on"))?,
        };
        let export = Export { path: String::new(), range: None, mesh_error: 0.0 };
        let products = exported(graph, port, request.out.clone(), &export)
            .map_err(|reason| format!("{} {reason}", request.out.display()))?;
        let tiling = self.tiling(graph, request.target.unwrap_or(Target::Maps), request)?;
        self.add(tiling, products);
        Ok(())
    }

    fn add_everything(&mut self, graph: &Graph, request: &Request) -> Result<(), String> {
        let active = || graph.vertices().filter(|(_, vertex)| !vertex.entry.bypass);
        let terrains: Vec<(NodeIndex, &Terrain)> =
            active().filter_map(|(node, vertex)| Some((node, vertex.node()?))).collect();
        for &(node, terrain) in &terrains {
            let folder = if terrains.len() == 1 {
                request.out.clone()
            } else {
                request.out.join(path::file_name_part(&graph[node].name))
            };
            let target = request.target.unwrap_or(terrain.target);
            let coding = Coding::of_height(first_source(graph, node)?, terrain.range);
            let package = Package { node, folder, target, tiling: self.tiling(graph, target, request)?, coding };
            for (tiling, product) in package.products(graph, terrain) {
                self.add(tiling, vec![Product { package: Some(self.packages.len()), ..product }]);
            }
            self.packages.push(package);
        }
        // Extra maps match the package sample for sample, so that they can serve as its masks.
        let tiling = match self.packages.first() {
            Some(package) => package.tiling,
            None => self.tiling(graph, request.target.unwrap_or(Target::Maps), request)?,
        };
        for (node, export) in active().filter_map(|(node, vertex)| Some((node, vertex.node::<Export>()?))) {
            let port = first_source(graph, node)?;
            let products = path::confined(&export.path)
                .and_then(|relative| exported(graph, port, request.out.join(relative), export));
            self.add(
                tiling,
                products.map_err(|reason| format!("node \"{}\" has a bad \"path\": it {reason}", graph[node].name))?,
            );
        }
        if self.batches.is_empty() {
            Err("the graph has no terrain or export node yet, so there is nothing to build".to_owned())
        } else {
            Ok(())
        }
    }

    fn check_sizes(&self) -> Result<(), String> {
        let largest =
            self.batches.iter().map(|batch| batch.tiling.window([0, 0])).find(|tile| tile.count() > MAX_FILE_SAMPLES);
        largest.map_or(Ok(()), |tile| {
            Err(format!(
                "{} × {} samples is above the limit of 65,537 squared for one file; build it with --tiles",
                tile.width, tile.height
            ))
        })
    }

    /// No two files may be one, and none may be a file that the graph reads or lie outside the folder by way of a link.
    fn check_paths(&self, graph: &Graph) -> Result<(), String> {
        let imports: HashMap<PathBuf, &str> =
            graph.files().filter_map(|(vertex, file)| Some((file.canonicalize().ok()?, &*vertex.name))).collect();
        let (mut seen, folder) = (std::collections::HashSet::new(), self.folder.canonicalize().ok());
        let maps = self.batches.iter().flat_map(|batch| {
            batch.products.iter().flat_map(|product| {
                batch.tiling.all_tiles().into_iter().map(|tile| batch.tiling.path(&product.path, tile))
            })
        });
        for file in maps.chain(self.packages.iter().flat_map(Package::text_paths)) {
            if let Some(reader) = file.canonicalize().ok().and_then(|file| imports.get(&file)) {
                return Err(format!(
                    "the build would overwrite {}, which node \"{reader}\" reads; choose another folder or name",
                    file.display()
                ));
            }
            let existing = file
                .ancestors()
                .skip(1)
                .take_while(|parent| parent.starts_with(&self.folder))
                .find_map(|parent| parent.canonicalize().ok());
            if existing.zip(folder.as_ref()).is_some_and(|(parent, folder)| !parent.starts_with(folder)) {
                return Err(format!("{} leads out of the output folder through a link", file.display()));
            }
            if !seen.insert(file.to_string_lossy().to_lowercase()) {
                return Err(format!("two outputs would both be written to {}; rename one", file.display()));
            }
        }
        Ok(())
    }

    /// Columns and rows of the main maps.
    pub fn samples(&self) -> [u32; 2] {
        self.batches.first().map_or([0; 2], |batch| batch.tiling.samples)
    }

    /// About how large the files will be. Terrain compresses to roughly half.
    pub fn expected_file_bytes(&self) -> usize {
        let per_sample = |product: &Product| match (product.format, product.contents[0].pixel()) {
            (Format::Png, Some(pixel)) => 0.4 * pixel.bytes() as f64,
            (Format::R16 | Format::Raw | Format::Ter, _) => 2.0,
            (Format::Asc | Format::Exr, _) => 9.0,
            (Format::Glb | Format::Gltf | Format::Obj, _) => {
                if product.mesh_error_m > 0.0 {
                    8.0
                } else {
                    56.0
                }
            }
            (_, pixel) => pixel.map_or(1.0, |pixel| pixel.bytes() as f64),
        };
        let batch = |batch: &Batch| {
            batch.products.iter().map(per_sample).sum::<f64>()
                * f64::from(batch.tiling.samples[0])
                * f64::from(batch.tiling.samples[1])
        };
        self.batches.iter().map(batch).sum::<f64>() as usize
    }

    /// About the most memory that the build will take.
    pub fn expected_memory_bytes(&self, graph: &Graph, limit_bytes: usize) -> Result<usize, String> {
        self.batches.iter().try_fold(0, |most, batch| Ok(batch.budget(graph, limit_bytes)?.peak_bytes.max(most)))
    }
}

/// The share of the memory limit that keeps world-wide facts between blocks.
pub fn cache_bytes(limit_bytes: usize) -> usize {
    (limit_bytes / 4).min(4 << 30)
}

impl Batch {
    pub fn contents(&self) -> impl Iterator<Item = &Content> {
        self.products.iter().flat_map(|product| &product.contents)
    }

    /// Every port that a block needs, with the margin that normals and cell centres read.
    pub fn wants(&self, block: Window) -> Vec<Want> {
        let ports: indexmap::IndexSet<Port> = self.contents().flat_map(Content::ports).collect();
        ports.into_iter().map(|port| (port, block.grown(1))).collect()
    }

    pub fn budget(&self, graph: &Graph, limit_bytes: usize) -> Result<Budget, String> {
        let tile = self.tiling.window(self.tiling.counts().map(|count| count / 2));
        let spool_bytes =
            tile.count() * self.contents().filter_map(Content::pixel).map(|pixel| pixel.bytes()).sum::<usize>();
        let mesh_bytes = |product: &Product| tile.count() * if product.mesh_error_m > 0.0 { 48 } else { 110 };
        let mesh_bytes =
            self.products.iter().filter(|product| product.format.is_mesh()).map(mesh_bytes).max().unwrap_or(0);
        let survey_bytes = (graph.order().len() * (4 << 20)).min(cache_bytes(limit_bytes));
        let (mut evaluator, mut least) = (Evaluator::for_building(0), 0);
        let sides = std::iter::successors(Some(LARGEST_BLOCK), |side| {
            Some(side * 3 / 4).filter(|&side| side >= SMALLEST_BLOCK)
        });
        for block_side in sides {
            let pieces = tile.pieces([block_side; 2]);
            // Allocators hold on to somewhat more than is in use.
            let work_bytes = evaluator.peak_bytes(graph, &self.wants(pieces[pieces.len() / 2])) / 4 * 5;
            least = FIXED_BYTES + survey_bytes + work_bytes.max(mesh_bytes);
            let spools_on_disk = least + spool_bytes > limit_bytes;
            // Smaller blocks cost less than a trip through the disk, if the spools leave them reasonable room.
            if least <= limit_bytes && !(spools_on_disk && spool_bytes < limit_bytes / 3 && block_side > 600) {
                return Ok(Budget {
                    block_side,
                    spools_on_disk,
                    peak_bytes: least + if spools_on_disk { 0 } else { spool_bytes },
                });
            }
        }
        let (least, limit) = (bytes_text(least), bytes_text(limit_bytes));
        Err(format!(
            "this build needs about {least} of memory, and the limit is {limit}; raise --memory{}",
            if mesh_bytes > 0 { ", or cut the mesh into tiles" } else { "" }
        ))
    }
}

fn first_source(graph: &Graph, node: NodeIndex) -> Result<Port, String> {
    let vertex = &graph[node];
    match (vertex.problems.first(), vertex.sources[0]) {
        (None, Some(port)) => Ok(port),
        (problem, _) => Err(problem
            .map_or(format!("node \"{}\" has nothing wired to it", vertex.name), |problem| problem.message.clone())),
    }
}

/// The files that hold one output. The error is worded to follow the path.
fn exported(graph: &Graph, port: Port, path: PathBuf, export: &Export) -> Result<Vec<Product>, String> {
    let (format, kind) = (Format::of(&path)?, graph.kind(port).unwrap_or(Kind::Height));
    let (bytes, many_channels) = (format == Format::Png, matches!(format, Format::Png | Format::Tiff | Format::Exr));
    let product = |path: &Path, content: Content| Product::new(kind.name(), path.to_owned(), format, content);
    match kind {
        Kind::Height if !format.is_table() => {
            let (coding, mesh_error_m) = (Coding::of_height(port, export.range), export.mesh_error);
            Ok(vec![Product { coding, mesh_error_m, ..product(&path, Content::Scalar(port)) }])
        }
        Kind::Mask if !format.is_table() && !format.is_mesh() => Ok(vec![product(&path, Content::Scalar(port))]),
        Kind::Color if many_channels => {
            let srgb = bytes || graph[port.node].spec().is_some_and(|spec| spec.packs_data);
            Ok(vec![product(&path, Content::Color { port, srgb, bytes })])
        }
        Kind::Splat if many_channels => {
            let second = path.with_file_name(format!(
                "{}_2.{}",
                path.file_stem().unwrap_or_default().to_string_lossy(),
                path::extension(&path)
            ));
            let files = [(0, &path), (4, &second)].into_iter().take(layer_names(graph, port).len().div_ceil(4).max(1));
            Ok(files
                .map(|(first, path)| {
                    product(path, Content::Weights { splat: port, first, channels: 4, centred: false, bytes })
                })
                .collect())
        }
        Kind::Points if format.is_table() => Ok(vec![product(&path, Content::Points(port))]),
        Kind::Points => Err("must end in .csv or .json to hold points".to_owned()),
        Kind::Color | Kind::Splat => Err(format!("must end in .png, .tif or .exr to hold a {}", kind.name())),
        Kind::Height | Kind::Mask => {
            Err(format!("cannot hold a {} as .{}; try .png, .r32 or .exr", kind.name(), format.name()))
        }
    }
}
