//! How a build samples the world, and where it is cut into tiles.

use std::path::{Path, PathBuf};

use super::{BuildError, Request, Target};
use crate::field::{Grid, Window};

const UNREAL_SIZES: [u32; 7] = [127, 253, 505, 1009, 2017, 4033, 8129];
/// The cells along a side of one of Unreal's components, from the largest.
const UNREAL_COMPONENTS: [u32; 3] = [254, 126, 63];
/// Unreal recommends a larger component once a side would have more than this many of it.
const UNREAL_FEWEST_COMPONENTS: u32 = 16;
const UNITY_SIZES: [u32; 8] = [33, 65, 129, 257, 513, 1025, 2049, 4097];
pub const GODOT_REGION: u32 = 256;
const MAX_TILES: u64 = 65_536;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tiling {
    pub grid: Grid,
    /// Columns and rows over all the tiles. Godot's regions may pass the world's southern edge.
    pub samples: [u32; 2],
    /// `None` for one file a map, with no tile in its name.
    pub tiles: Option<[u32; 2]>,
    pub shared_edges: bool,
}

impl Tiling {
    pub fn whole(grid: Grid) -> Self {
        Self {
            grid,
            samples: grid.samples,
            tiles: None,
            shared_edges: true,
        }
    }

    /// The nearest to `wanted` at which each tile is of a size that the target takes.
    pub fn new(wanted: Grid, target: Target, request: &Request) -> Result<Self, BuildError> {
        let counts = request.tiles.unwrap_or([1, 1]);
        if u64::from(counts[0]) * u64::from(counts[1]) > MAX_TILES {
            return Err(BuildError::TooManyTiles {
                tiles: counts,
                limit: MAX_TILES,
            });
        }

        let shared_edges = request.shared_edges && target != Target::Godot;
        let overlap = u32::from(shared_edges);
        let tile = [0, 1].map(|axis| (wanted.samples[axis] - overlap) / counts[axis] + overlap);
        let total =
            |tile: [u32; 2]| [0, 1].map(|axis| (tile[axis] - overlap) * counts[axis] + overlap);

        let samples = match target {
            Target::Maps | Target::Gltf if tile[0].min(tile[1]) < 2 => {
                return Err(BuildError::TooFewSamples {
                    samples: wanted.samples,
                    tiles: counts,
                });
            }
            Target::Maps | Target::Gltf => wanted.samples,
            Target::Unity => total([nearest(&UNITY_SIZES, tile[0].max(tile[1])); 2]),
            Target::Unreal => total(unreal_size(tile)),
            Target::Godot => {
                // One vertex spacing serves both axes, so the cells stay square and the last
                // regions overhang.
                let columns = nearest_multiple(GODOT_REGION, tile[0]) * counts[0];
                let grid = Grid::with_columns(wanted.size_m, columns).wrapping(wanted.wrap);
                let rows = (grid.samples[1] - 1)
                    .max(1)
                    .next_multiple_of(GODOT_REGION * counts[1]);
                return Ok(Self {
                    grid,
                    samples: [columns, rows],
                    tiles: request.tiles,
                    shared_edges,
                });
            }
        };
        Ok(Self {
            grid: Grid::new(wanted.size_m, samples).wrapping(wanted.wrap),
            samples,
            tiles: request.tiles,
            shared_edges,
        })
    }

    pub fn counts(&self) -> [u32; 2] {
        self.tiles.unwrap_or([1, 1])
    }

    /// Row by row from the north-west.
    pub fn all_tiles(&self) -> Vec<[u32; 2]> {
        let [columns, rows] = self.counts();
        (0..rows)
            .flat_map(|y| (0..columns).map(move |x| [x, y]))
            .collect()
    }

    /// Every sample of every tile.
    pub fn everything(&self) -> Window {
        Window::between(
            self.grid,
            [0, 0],
            self.samples.map(|count| count as i32 - 1),
        )
    }

    /// The ground from the first sample to the last.
    pub fn size_m(&self) -> [f64; 2] {
        let cells = |samples: u32| f64::from(samples - 1);
        [0, 1].map(|axis| {
            self.grid.size_m[axis] * cells(self.samples[axis]) / cells(self.grid.samples[axis])
        })
    }

    /// The first sample of a tile, or for one past the last tile, where it would be.
    fn start(&self, tile: [u32; 2]) -> [i32; 2] {
        [0, 1].map(|axis| {
            let length = u64::from(self.samples[axis] - u32::from(self.shared_edges));
            (length * u64::from(tile[axis]) / u64::from(self.counts()[axis])) as i32
        })
    }

    pub fn window(&self, tile: [u32; 2]) -> Window {
        let next = self.start(tile.map(|index| index + 1));
        let last = next.map(|sample| {
            if self.shared_edges {
                sample
            } else {
                sample - 1
            }
        });
        Window::between(self.grid, self.start(tile), last)
    }

    /// The tile less the edges it shares to its east and south, so that no point is in two tiles.
    pub fn own_part(&self, tile: [u32; 2]) -> Window {
        let next = self.start(tile.map(|index| index + 1));
        Window::between(self.grid, self.start(tile), next.map(|sample| sample - 1))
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

fn nearest(sizes: &[u32], wanted: u32) -> u32 {
    sizes
        .iter()
        .copied()
        .min_by_key(|size| size.abs_diff(wanted))
        .unwrap_or(wanted)
}

fn nearest_multiple(step: u32, wanted: u32) -> u32 {
    ((wanted + step / 2) / step).max(1) * step
}

/// A recommended size along the longer side, and whole components in proportion along the other.
fn unreal_size([columns, rows]: [u32; 2]) -> [u32; 2] {
    let [largest, .., smallest] = UNREAL_COMPONENTS;
    let wanted = columns.max(rows);
    let longer = if wanted > UNREAL_SIZES[6] + largest / 2 {
        nearest_multiple(largest, wanted) + 1
    } else {
        nearest(&UNREAL_SIZES, wanted)
    };

    let suits = |cells: &u32| {
        (longer - 1).is_multiple_of(*cells) && longer > UNREAL_FEWEST_COMPONENTS * cells
    };
    let component = UNREAL_COMPONENTS
        .into_iter()
        .find(suits)
        .unwrap_or(smallest);
    let cells = u64::from(columns.min(rows).max(1) - 1) * u64::from(longer - 1);
    let shorter = nearest_multiple(component, (cells / u64::from(wanted.max(2) - 1)) as u32) + 1;

    if columns >= rows {
        [longer, shorter]
    } else {
        [shorter, longer]
    }
}
