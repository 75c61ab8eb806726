//! The products that are sampled alike, and how they are worked within the memory limit.

use std::path::PathBuf;

use indexmap::IndexSet;

use super::BuildError;
use super::content::Content;
use super::product::Product;
use super::tiling::Tiling;
use crate::document::{Graph, Port};
use crate::eval::{Evaluator, Leeway, Want};
use crate::field::Window;

/// Larger blocks are no quicker, since they fall out of every cache.
const LARGEST_BLOCK: usize = 2112;
/// A build that spools to disk is short of memory, and its peak is mostly one block's.
const LARGEST_BLOCK_ON_DISK: usize = 1600;
/// Below this, a block is mostly the margins that nodes read around it.
const SMALLEST_BLOCK: usize = 96;
/// Down to this side, a smaller block costs less than a trip through the disk.
const SMALLEST_QUICK_BLOCK: usize = 600;
/// The program itself, thread stacks and the survey's scratch space.
const FIXED_BYTES: usize = 72 << 20;
/// About what one node keeps on the survey.
const SURVEY_BYTES_PER_NODE: usize = 4 << 20;
/// What building a mesh takes for each sample, if it is simplified and if it is not.
const SIMPLIFIED_MESH_BYTES: usize = 48;
const FULL_MESH_BYTES: usize = 110;
/// The same of water, most of which is level or is not there.
const WATER_MESH_BYTES: usize = 12;

/// The share of the memory limit that keeps world-wide facts between blocks.
pub fn cache_bytes(limit_bytes: usize) -> usize {
    (limit_bytes / 4).min(4000 << 20)
}

/// Its products are evaluated together.
pub struct Batch {
    pub tiling: Tiling,
    pub products: Vec<Product>,
}

#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub block_side: usize,
    pub spools_on_disk: bool,
    /// With the leeway.
    pub peak_bytes: usize,
    pub leeway: Leeway,
}

impl Budget {
    /// Half of what the limit leaves over is its leeway, since `needed_bytes` is only an estimate.
    fn new(
        block_side: usize,
        spools_on_disk: bool,
        needed_bytes: usize,
        limit_bytes: usize,
    ) -> Self {
        let free_bytes = ((limit_bytes - needed_bytes) / 2).min(needed_bytes);
        let leeway = match spools_on_disk {
            true => Leeway::for_pieces_within(free_bytes),
            false => Leeway::within(free_bytes),
        };
        Self {
            block_side,
            spools_on_disk,
            peak_bytes: needed_bytes + leeway.bytes(),
            leeway,
        }
    }
}

impl Batch {
    pub fn contents(&self) -> impl Iterator<Item = &Content> {
        self.products.iter().flat_map(|product| &product.contents)
    }

    /// Every output that it reads, once.
    pub fn ports(&self) -> IndexSet<Port> {
        self.contents().flat_map(Content::ports).collect()
    }

    /// With the margin that normals and the like read.
    pub fn wants(&self, block: Window) -> Vec<Want> {
        self.ports()
            .into_iter()
            .map(|port| (port, block.grown(1)))
            .collect()
    }

    /// Every file of one tile.
    pub fn paths(&self, tile: [u32; 2]) -> Vec<PathBuf> {
        let mut paths = Vec::new();
        for product in &self.products {
            let path = self.tiling.path(&product.path, tile);
            paths.push(path.clone());
            paths.extend(product.sidecars.iter().map(|sidecar| sidecar.path(&path)));
        }
        paths
    }

    /// What one tile's samples take between evaluating and writing.
    pub fn spool_bytes(&self) -> usize {
        let pixels = self.contents().filter_map(Content::pixel);
        let per_sample: usize = pixels.map(|pixel| pixel.bytes()).sum();
        self.tiling
            .window([0, 0])
            .count()
            .saturating_mul(per_sample)
    }

    /// The largest blocks that fit the limit.
    pub fn budget(&self, graph: &Graph, limit_bytes: usize) -> Result<Budget, BuildError> {
        let tile = self
            .tiling
            .window(self.tiling.counts().map(|count| count / 2));
        let spool_bytes = self.spool_bytes();
        let mesh_bytes = tile.count().saturating_mul(self.mesh_bytes_per_sample());
        let kept_bytes = graph.order().len() * SURVEY_BYTES_PER_NODE
            + Evaluator::fine_level_bytes(graph, self.ports());
        let survey_bytes = kept_bytes.min(cache_bytes(limit_bytes));

        let mut block_side = LARGEST_BLOCK;
        let mut needed_bytes = 0;
        while block_side >= SMALLEST_BLOCK {
            let blocks = tile.pieces([block_side; 2]);
            let wants = self.wants(blocks[blocks.len() / 2]);
            // Allocators hold on to somewhat more than is in use.
            let work_bytes = Evaluator::peak_bytes(graph, &wants) / 4 * 5;
            needed_bytes = (FIXED_BYTES + survey_bytes).saturating_add(work_bytes.max(mesh_bytes));

            if needed_bytes.saturating_add(spool_bytes) <= limit_bytes {
                let needed_bytes = needed_bytes + spool_bytes;
                return Ok(Budget::new(block_side, false, needed_bytes, limit_bytes));
            }
            let may_yet_fit = spool_bytes < limit_bytes / 3 && block_side > SMALLEST_QUICK_BLOCK;
            let longest = blocks[0].width.max(blocks[0].height);
            if needed_bytes <= limit_bytes && !may_yet_fit && longest <= LARGEST_BLOCK_ON_DISK {
                return Ok(Budget::new(block_side, true, needed_bytes, limit_bytes));
            }
            block_side = block_side * 3 / 4;
        }
        Err(BuildError::TooLittleMemory {
            needed_bytes,
            limit_bytes,
            has_mesh: mesh_bytes > 0,
        })
    }

    /// Meshes are made one at a time, so only the largest counts.
    fn mesh_bytes_per_sample(&self) -> usize {
        let meshes = self
            .products
            .iter()
            .filter(|product| product.format.is_mesh());
        let bytes = |mesh: &Product| match mesh.own_error_m() > 0.0 {
            _ if !mesh.is_land_mesh() => WATER_MESH_BYTES,
            true => SIMPLIFIED_MESH_BYTES,
            false => FULL_MESH_BYTES,
        };
        meshes.map(bytes).max().unwrap_or(0)
    }
}
