//! The streams of a block, as smooth curves. On the tree they zigzag from cell to cell.

use std::ops::Range;

use super::ground::{Draw, Ground};
use super::plane::{Plane, patch};
use super::tree::Tree;
use crate::field::math::{length, lerp, log2, max, unit};

/// The size, in cells, of the smallest stream that is drawn.
const SMALLEST_CELLS: f32 = 3.0;

#[derive(Clone, Copy)]
pub struct Knot {
    /// A column and a row of the block.
    pub place: [f32; 2],
    pub bed_m: f32,
    pub size_m: f32,
    pub slope: f32,
}

/// The streams of a block, with each knot before the one that it flows to.
pub struct Streams {
    /// The size of the smallest.
    pub smallest_m: f32,
    knots: Vec<Knot>,
    samples: Vec<usize>,
    /// Itself at a mouth.
    next: Vec<usize>,
    /// The largest stream that flows in, or itself at a source.
    previous: Vec<usize>,
}

impl Streams {
    /// Those larger than `smallest_m`, as they lie on the grid.
    pub fn trace(ground: &Ground<'_>, tree: &Tree, height: &[f32], smallest_m: f32) -> Self {
        let smallest_m = max(smallest_m, SMALLEST_CELLS * ground.cell_m);
        let is_wet = |at: usize| tree.catchment_m2[at] > smallest_m * smallest_m;
        let samples: Vec<usize> = tree
            .drainage
            .order
            .iter()
            .map(|&at| at as usize)
            .filter(|&at| is_wet(at))
            .collect();
        let mut index_of = vec![0_u32; height.len()];
        for (index, &at) in (0..).zip(&samples) {
            index_of[at] = index;
        }

        let width = ground.window.width;
        let mut knots = Vec::with_capacity(samples.len());
        let mut next = Vec::with_capacity(samples.len());
        for &at in &samples {
            let receiver = tree.drainage.receivers[at] as usize;
            next.push(index_of[if is_wet(receiver) { receiver } else { at }] as usize);
            knots.push(Knot {
                place: [(at % width) as f32, (at / width) as f32],
                bed_m: height[at],
                size_m: tree.catchment_m2[at].sqrt(),
                slope: max(height[at] - height[receiver], 0.0) / tree.run_m[at],
            });
        }

        let mut previous: Vec<usize> = (0..knots.len()).collect();
        for (index, &below) in next
            .iter()
            .enumerate()
            .filter(|&(index, &below)| index != below)
        {
            if previous[below] == below || knots[index].size_m > knots[previous[below]].size_m {
                previous[below] = index;
            }
        }
        Self {
            smallest_m,
            knots,
            samples,
            next,
            previous,
        }
    }

    /// `depth_m` is given each knot's sample and size.
    pub fn deepen(&mut self, depth_m: impl Fn(usize, f32) -> f32) {
        for (knot, &at) in self.knots.iter_mut().zip(&self.samples) {
            knot.bed_m -= depth_m(at, knot.size_m);
        }
    }

    pub fn pieces(&self) -> impl Iterator<Item = Piece> {
        self.next.iter().enumerate().map(|(index, &next)| Piece {
            from: self.knots[index],
            to: self.knots[next],
            at: self.samples[index],
            below: self.samples[next],
        })
    }

    /// One pass along the streams. `freedom` says, from 0 to 1, how far the knot at a sample may move.
    pub fn smooth(&mut self, freedom: impl Fn(usize) -> f32) {
        let before = self.knots.clone();
        for (index, knot) in self.knots.iter_mut().enumerate() {
            let above = before[self.previous[index]];
            let mut below = before[self.next[index]];
            // A side stream bends to meet its trunk, and keeps its own size and slope.
            if self.previous[self.next[index]] != index {
                below = Knot {
                    size_m: knot.size_m,
                    slope: knot.slope,
                    ..below
                };
            }

            let share = 0.5 * freedom(self.samples[index]);
            let mean =
                |part: fn(Knot) -> f32| lerp(part(*knot), 0.5 * (part(above) + part(below)), share);
            *knot = Knot {
                place: [mean(|knot| knot.place[0]), mean(|knot| knot.place[1])],
                bed_m: mean(|knot| knot.bed_m),
                size_m: mean(|knot| knot.size_m),
                slope: mean(|knot| knot.slope),
            };
        }
    }
}

/// A straight piece of a stream.
#[derive(Clone, Copy)]
pub struct Piece {
    pub from: Knot,
    pub to: Knot,
    /// The samples that its two ends came from.
    pub at: usize,
    pub below: usize,
}

impl Piece {
    /// How far a place is from it, in cells, and the height of its bed there.
    #[inline(always)]
    pub fn section(&self, [x, y]: [f32; 2]) -> (f32, f32) {
        let [start, end] = [self.from.place, self.to.place];
        let run = [end[0] - start[0], end[1] - start[1]];
        let per_square = 1.0 / max(run[0] * run[0] + run[1] * run[1], 1e-6);

        let [x, y] = [x - start[0], y - start[1]];
        let along = unit((x * run[0] + y * run[1]) * per_square);
        let distance = length(x - along * run[0], y - along * run[1]);
        (distance, lerp(self.from.bed_m, self.to.bed_m, along))
    }

    pub fn middle(&self) -> [f32; 2] {
        [0, 1].map(|axis| 0.5 * (self.from.place[axis] + self.to.place[axis]))
    }

    /// The columns and rows that are within `reach` cells of it.
    #[inline(always)]
    pub fn patch(&self, ground: &Ground<'_>, reach: f32) -> [Range<usize>; 2] {
        let reach =
            [0, 1].map(|axis| reach + 0.5 * (self.to.place[axis] - self.from.place[axis]).abs());
        patch(ground.window, self.middle(), reach)
    }

    /// Shows `visit` each sample within `reach` cells, with its [`Self::section`].
    #[inline(always)]
    pub fn paint(&self, ground: &Ground<'_>, reach: f32, mut visit: impl FnMut(usize, f32, f32)) {
        let [columns, rows] = self.patch(ground, reach);
        for row in rows {
            for column in columns.clone() {
                let (distance, bed_m) = self.section([column as i32 as f32, row as i32 as f32]);
                visit(row * ground.window.width + column, distance, bed_m);
            }
        }
    }
}

/// Swings streams from side to side, into the courses that they have had at other times.
pub struct Bends {
    pushes: [Plane; 2],
}

impl Bends {
    pub fn new(ground: &Ground<'_>, length_cells: f32, draw: Draw) -> Self {
        Self {
            pushes: ground.pushes(length_cells, 1.6, draw),
        }
    }

    /// The piece, moved by up to about `cells`. A push along it would only crumple the stream.
    pub fn apply(&self, mut piece: Piece, cells: f32) -> Piece {
        let run = [0, 1].map(|axis| piece.to.place[axis] - piece.from.place[axis]);
        let along = run.map(|part| part / (length(run[0], run[1]) + 0.1));
        for (knot, at) in [(&mut piece.from, piece.at), (&mut piece.to, piece.below)] {
            let push = [self.pushes[0][at], self.pushes[1][at]];
            let lengthwise = push[0] * along[0] + push[1] * along[1];
            for axis in 0..2 {
                knot.place[axis] += cells * (push[axis] - lengthwise * along[axis]);
            }
        }
        piece
    }
}

/// The share of a form that this level makes, which over all levels sums to 1. It is most where the
/// form's half width is `best_cells`.
pub fn share_of_level(half_width_cells: f32, best_cells: f32) -> f32 {
    unit(1.0 - log2(half_width_cells / best_cells + 1e-6).abs())
}
