//! How a level is cut into blocks, and how they are joined again.
//!
//! Neighbouring blocks start from the same land and overlap widely, so they all but agree where
//! they are blended.

use super::plane::update;
use crate::field::math::smoothstep;
use crate::field::{Field, Grid, Window};

/// Cells around a block that are solved and thrown away.
const MARGIN: usize = 24;
/// Cells on either side of a border over which two blocks are blended.
const BLEND: i32 = 8;
/// The sides of blocks on the levels that have few cells, which must still keep several threads
/// busy, and on the rest.
const SIDES: [i32; 2] = [128, 256];

/// Columns and rows from the north-west. In a world that repeats they go on past its edges.
pub type BlockIndex = [i32; 2];

#[derive(Clone, Copy)]
pub struct Layout {
    grid: Grid,
    side: i32,
    counts: [i32; 2],
}

impl Layout {
    pub fn new(grid: Grid) -> Self {
        let side = (grid.cells() as i32 / 4).clamp(SIDES[0], SIDES[1]);
        let counts = grid
            .samples
            .map(|samples| ((samples as i32 - 1 + side / 2) / side).max(1));
        Self { grid, side, counts }
    }

    fn margin(&self) -> usize {
        MARGIN.min(self.grid.cells() as usize / 4)
    }

    fn blend(&self) -> i32 {
        BLEND.min(self.margin() as i32).max(1)
    }

    /// The first sample of a block along an axis.
    fn border(&self, axis: usize, block: i32) -> i32 {
        let cells = self.grid.samples[axis] as i32 - 1;
        block.div_euclid(self.counts[axis]) * cells
            + block.rem_euclid(self.counts[axis]) * self.side
    }

    /// The block inside the world that this one repeats, and how many worlds away from that it is.
    pub fn original(&self, block: BlockIndex) -> (BlockIndex, [i32; 2]) {
        (
            [0, 1].map(|axis| block[axis].rem_euclid(self.counts[axis])),
            [0, 1].map(|axis| block[axis].div_euclid(self.counts[axis])),
        )
    }

    /// The blocks that have a share in a window, row by row.
    pub fn blocks_in(&self, window: Window) -> Vec<BlockIndex> {
        let range = |axis: usize| {
            let index = |sample: i32| {
                let worlds = self
                    .grid
                    .period(axis)
                    .map_or(0, |period| sample.div_euclid(period));
                let own = self.grid.home_index(axis, sample).div_euclid(self.side);
                worlds * self.counts[axis] + own.clamp(0, self.counts[axis] - 1)
            };
            index(window.first()[axis] - self.blend())..=index(window.last()[axis] + self.blend())
        };
        range(1)
            .flat_map(|y| range(0).map(move |x| [x, y]))
            .collect()
    }

    /// Whether a window beside `window` may need a block too. Windows overlap by their margins, and so
    /// share two rows of blocks.
    pub fn is_on_rim(&self, block: BlockIndex, window: Window) -> bool {
        let near = self.core(block).grown(self.side as usize);
        [0, 1].into_iter().any(|axis| {
            let [first, last] = [window.first()[axis], window.last()[axis]];
            let end = self.grid.samples[axis] as i32 - 1;
            (first > 0 && near.first()[axis] < first) || (last < end && near.last()[axis] > last)
        })
    }

    fn core(&self, block: BlockIndex) -> Window {
        let corner = |step: i32| [0, 1].map(|axis| self.border(axis, block[axis] + step));
        Window::between(self.grid, corner(0), corner(1))
    }

    /// All that a block solves.
    pub fn extent(&self, block: BlockIndex) -> Window {
        self.core(block).grown(self.margin())
    }

    /// The part of that which is used.
    pub fn share(&self, block: BlockIndex) -> Window {
        self.core(block)
            .grown(self.blend() as usize)
            .mirrored_inside()
    }

    fn weight(&self, block: BlockIndex, axis: usize, sample: i32) -> f32 {
        let has_ends = !self.grid.wrap.repeats(axis);
        let blend = self.blend() as f32;
        let past = |border: i32| match border {
            0 if has_ends => 1.0,
            _ if has_ends && border == self.counts[axis] => 0.0,
            _ => smoothstep(-blend, blend, (sample - self.border(axis, border)) as f32),
        };
        past(block[axis]) - past(block[axis] + 1)
    }

    /// Blends the shares of the blocks in `window`.
    pub fn join<const N: usize>(
        &self,
        window: Window,
        blocks: &[(BlockIndex, [Field; N])],
    ) -> [Field; N] {
        let across = |(block, planes): &(BlockIndex, [Field; N])| -> Vec<f32> {
            let share = planes[0].window();
            (share.x..=share.last()[0])
                .map(|x| self.weight(*block, 0, x))
                .collect()
        };
        let across: Vec<Vec<f32>> = blocks.iter().map(across).collect();

        Field::several(window, |row, outs: &mut [&mut [f32]; N]| {
            let line = Window {
                y: window.y + row as i32,
                height: 1,
                ..window
            };
            for ((block, planes), across) in blocks.iter().zip(&across) {
                let share = planes[0].window();
                let Some(part) = share.intersection(&line) else {
                    continue;
                };

                let down = self.weight(*block, 1, part.y);
                let across = &across[(part.x - share.x) as usize..][..part.width];
                for (out, plane) in outs.iter_mut().zip(planes) {
                    let values =
                        &plane.row((part.y - share.y) as usize)[(part.x - share.x) as usize..];
                    let out = &mut out[(part.x - window.x) as usize..];
                    update(
                        &mut out[..part.width],
                        [values, across],
                        |sum, [value, across]| sum + down * across * value,
                    );
                }
            }
        })
    }
}
