//! Many passes of a 3 × 3 stencil, in overlapping tiles that stay in the processor's cache.
//!
//! A pass treats a tile as one long run of samples, so it vectorises without edge cases. That
//! spoils one more ring of the tile's border with each pass, which the margin absorbs; what is left
//! does not depend on the tiling.

use rayon::prelude::*;

use crate::field::{Cancelled, Field, Progress, Window, spares};

/// The steps to the eight neighbours: the four sides, then the corners. Each is followed by its
/// opposite.
pub const STEPS: [[i32; 2]; 8] = [
    [1, 0],
    [-1, 0],
    [0, 1],
    [0, -1],
    [1, 1],
    [-1, -1],
    [-1, 1],
    [1, -1],
];
pub const EAST: usize = 0;
pub const WEST: usize = 1;
pub const SOUTH: usize = 2;
pub const NORTH: usize = 3;
pub const SOUTH_EAST: usize = 4;
pub const NORTH_WEST: usize = 5;
pub const SOUTH_WEST: usize = 6;
pub const NORTH_EAST: usize = 7;

/// One tile with its margin. Its planes are plain vectors, row after row.
#[derive(Clone, Copy)]
pub struct Tile {
    pub window: Window,
}

/// A plane seen from each sample of a pass: the sample itself, and its neighbours in the order of
/// [`STEPS`].
#[derive(Clone, Copy)]
pub struct Around<'a> {
    pub centre: &'a [f32],
    pub sides: [&'a [f32]; 8],
}

impl Tile {
    /// How many samples a pass visits: all that have eight neighbours in the run.
    #[inline(always)]
    pub fn run(&self) -> usize {
        self.window.count() - 2 * (self.window.width + 1)
    }

    #[inline(always)]
    pub fn read<'a>(&self, plane: &'a [f32]) -> &'a [f32] {
        &plane[self.window.width + 1..][..self.run()]
    }

    #[inline(always)]
    pub fn write<'a>(&self, plane: &'a mut [f32]) -> &'a mut [f32] {
        &mut plane[self.window.width + 1..][..self.run()]
    }

    #[inline(always)]
    pub fn around<'a>(&self, plane: &'a [f32]) -> Around<'a> {
        let width = self.window.width;
        let run = self.run();
        macro_rules! sides {
            ($($side:literal)*) => {
                [$(&plane[(STEPS[$side][1] + 1) as usize * width
                    + (STEPS[$side][0] + 1) as usize..][..run]),*]
            };
        }
        Around {
            centre: self.read(plane),
            sides: sides!(0 1 2 3 4 5 6 7),
        }
    }

    pub fn plane(&self, value: f32) -> Vec<f32> {
        vec![value; self.window.count()]
    }

    /// A plane from each sample's column and row in the grid.
    #[inline(always)]
    pub fn plane_from(&self, value: impl Fn(i32, i32) -> f32) -> Vec<f32> {
        let mut plane = self.plane(0.0);
        let Window { grid, x: first, .. } = self.window;
        let columns: Vec<i32> = (0..self.window.width as i32)
            .map(|column| grid.home_index(0, first + column))
            .collect();
        for (y, row) in (self.window.y..).zip(plane.chunks_mut(self.window.width)) {
            let y = grid.home_index(1, y);
            for (out, &x) in row.iter_mut().zip(&columns) {
                *out = value(x, y);
            }
        }
        plane
    }

    /// 1 inside the world and 0 outside.
    pub fn inside(&self) -> Vec<f32> {
        let [columns, rows] = self.window.grid.samples.map(|count| 0..count as i32);
        self.plane_from(|x, y| f32::from(u8::from(columns.contains(&x) && rows.contains(&y))))
    }

    pub fn take(&self, field: &Field) -> Vec<f32> {
        field.crop(self.window).to_vec()
    }
}

/// Large enough that little is margin. A small window is still shared among the threads.
fn tile_side(window: Window, margin: usize) -> usize {
    let usual = (10 * margin).clamp(256, 576);
    let least = (10 * margin).clamp(64, usual);
    let each = window.count() / rayon::current_num_threads();
    (each.isqrt() + 1).clamp(least, usual)
}

/// Fills `window` tile by tile. `kernel` returns planes of the whole tile, of which `margin` rings
/// may be spoilt.
pub fn in_tiles<const N: usize>(
    window: Window,
    margin: usize,
    progress: &Progress,
    kernel: impl Fn(Tile) -> [Vec<f32>; N] + Sync,
) -> Result<[Field; N], Cancelled> {
    let fields = planes_in_tiles(window, N, margin, progress, &|tile| kernel(tile).into())?;
    Ok(fields
        .try_into()
        .expect("there are as many as were asked for"))
}

/// [`in_tiles`] for a number of planes that is not known in advance.
pub fn planes_in_tiles(
    window: Window,
    count: usize,
    margin: usize,
    progress: &Progress,
    kernel: &(dyn Fn(Tile) -> Vec<Vec<f32>> + Sync),
) -> Result<Vec<Field>, Cancelled> {
    let side = tile_side(window, margin);
    let pieces = window.pieces([side, side]);
    let mut planes: Vec<Vec<f32>> = (0..count).map(|_| spares::buffer(window.count())).collect();
    // Hand each piece its own rows of every plane, so that tiles write their results in parallel.
    let mut rests: Vec<&mut [f32]> = planes.iter_mut().map(Vec::as_mut_slice).collect();
    let mut targets: Vec<Vec<&mut [f32]>> = pieces.iter().map(|_| Vec::new()).collect();
    let across = pieces
        .iter()
        .take_while(|piece| piece.y == window.y)
        .count();
    for (pieces, targets) in pieces.chunks(across).zip(targets.chunks_mut(across)) {
        for _ in 0..pieces[0].height {
            for (piece, rows) in pieces.iter().zip(targets.iter_mut()) {
                rows.extend(rests.iter_mut().map(|rest| {
                    rest.split_off_mut(..piece.width)
                        .expect("pieces cover the window")
                }));
            }
        }
    }
    let done = std::sync::atomic::AtomicUsize::new(0);
    pieces
        .par_iter()
        .zip(targets)
        .with_max_len(1)
        .try_for_each(|(piece, mut rows)| {
            progress.check()?;
            let tile = Tile {
                window: piece.grown(margin),
            };
            let results = Field::on_one_thread(|| kernel(tile));
            for (row, outs) in rows.chunks_mut(count).enumerate() {
                let start = (row + margin) * tile.window.width + margin;
                outs.iter_mut()
                    .zip(&results)
                    .for_each(|(out, plane)| out.copy_from_slice(&plane[start..][..piece.width]));
            }
            progress.advance(
                (done.fetch_add(1, std::sync::atomic::Ordering::Relaxed) + 1) as f32
                    / pieces.len() as f32,
            )
        })?;
    Ok(planes
        .into_iter()
        .map(|samples| Field::new(window, samples))
        .collect())
}
