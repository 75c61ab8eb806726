//! How a build samples the world, and where it is cut into tiles.

use std::path::{Path, PathBuf};

use super::{Request, Target};
use crate::field::{Grid, Window};

const UNREAL_SIZES: [u32; 7] = [127, 253, 505, 1009, 2017, 4033, 8129];
const UNITY_SIZES: [u32; 8] = [33, 65, 129, 257, 513, 1025, 2049, 4097];
const GODOT_REGION: u32 = 256;
const MAX_TILES: u64 = 65_536;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tiling {
    pub grid: Grid,
    /// Columns and rows over all the tiles. Godot's regions may reach past the world's southern edge.
    pub samples: [u32; 2],
    /// `None` for one file a map, with no tile in its name.
    pub tiles: Option<[u32; 2]>,
    pub shared_edges: bool,
}

fn nearest(sizes: &[u32], wanted: u32) -> u32 {
    sizes.iter().copied().min_by_key(|size| size.abs_diff(wanted)).unwrap_or(wanted)
}

fn nearest_multiple(step: u32, wanted: u32) -> u32 {
    ((wanted + step / 2) / step).max(1) * step
}

impl Tiling {
    pub fn whole(grid: Grid) -> Self {
        Self { grid, samples: grid.samples, tiles: None, shared_edges: true }
    }

    /// The nearest to `wanted` at which each tile is of a size that the target takes.
    pub fn new(wanted: Grid, target: Target, request: &Request) -> Result<Self, String> {
        let (counts, shared_edges) = (request.tiles.unwrap_or([1, 1]), request.shared_edges && target != Target::Godot);
        if u64::from(counts[0]) * u64::from(counts[1]) > MAX_TILES {
            return Err(format!("{} × {} tiles is more than the limit of {MAX_TILES}", counts[0], counts[1]));
        }
        let overlap = u32::from(shared_edges);
        let [columns, rows] = [0, 1].map(|axis| (wanted.samples[axis] - overlap) / counts[axis] + overlap);
        let total = |tile: [u32; 2]| [0, 1].map(|axis| (tile[axis] - overlap) * counts[axis] + overlap);
        let samples = match target {
            Target::Maps | Target::Gltf if columns.min(rows) < 2 => {
                return Err(format!(
                    "{} × {} samples are too few for {} × {} tiles",
                    wanted.samples[0], wanted.samples[1], counts[0], counts[1]
                ));
            }
            Target::Maps | Target::Gltf => wanted.samples,
            Target::Unity => total([nearest(&UNITY_SIZES, columns.max(rows)); 2]),
            Target::Unreal => {
                let longer = if columns.max(rows) > 8256 {
                    nearest_multiple(254, columns.max(rows)) + 1
                } else {
                    nearest(&UNREAL_SIZES, columns.max(rows))
                };
                let quads = [254, 126, 63]
                    .into_iter()
                    .find(|quads| (longer - 1).is_multiple_of(*quads) && longer > 16 * quads)
                    .unwrap_or(63);
                let fit = |samples: u32| {
                    nearest_multiple(
                        quads,
                        (u64::from(samples.max(1) - 1) * u64::from(longer - 1)
                            / u64::from(columns.max(rows).max(2) - 1)) as u32,
                    ) + 1
                };
                total(if columns >= rows { [longer, fit(rows)] } else { [fit(columns), longer] })
            }
            Target::Godot => {
                // One vertex spacing serves both axes, so the cells stay square and the last regions overhang.
                let grid = Grid::with_columns(wanted.size_m, nearest_multiple(GODOT_REGION, columns) * counts[0]);
                let samples =
                    [grid.samples[0], (grid.samples[1] - 1).max(1).next_multiple_of(GODOT_REGION * counts[1])];
                return Ok(Self { grid, samples, tiles: request.tiles, shared_edges });
            }
        };
        Ok(Self { grid: Grid::new(wanted.size_m, samples), samples, tiles: request.tiles, shared_edges })
    }

    pub fn counts(&self) -> [u32; 2] {
        self.tiles.unwrap_or([1, 1])
    }

    /// Row by row from the north-west.
    pub fn all_tiles(&self) -> Vec<[u32; 2]> {
        let [columns, rows] = self.counts();
        (0..rows).flat_map(|y| (0..columns).map(move |x| [x, y])).collect()
    }

    /// The ground from the first sample to the last.
    pub fn size_m(&self) -> [f64; 2] {
        [0, 1].map(|axis| {
            self.grid.size_m[axis] * f64::from(self.samples[axis] - 1) / f64::from(self.grid.samples[axis] - 1)
        })
    }

    fn start(&self, axis: usize, index: u32) -> i32 {
        (u64::from(self.samples[axis] - u32::from(self.shared_edges)) * u64::from(index)
            / u64::from(self.counts()[axis])) as i32
    }

    pub fn window(&self, tile: [u32; 2]) -> Window {
        let last = [0, 1].map(|axis| self.start(axis, tile[axis] + 1) - i32::from(!self.shared_edges));
        Window::between(self.grid, [0, 1].map(|axis| self.start(axis, tile[axis])), last)
    }

    /// The tile less the edges it shares to its east and south, so that no point is in two tiles.
    pub fn own_part(&self, tile: [u32; 2]) -> Window {
        Window::between(self.grid, self.window(tile).first(), [0, 1].map(|axis| self.start(axis, tile[axis] + 1) - 1))
    }

    pub fn path(&self, whole: &Path, [x, y]: [u32; 2]) -> PathBuf {
        if self.tiles.is_none() {
            return whole.to_owned();
        }
        let mut name = whole.file_stem().unwrap_or_default().to_owned();
        name.push(format!("_x{x}_y{y}."));
        name.push(whole.extension().unwrap_or_default());
        whole.with_file_name(name)
    }
}
