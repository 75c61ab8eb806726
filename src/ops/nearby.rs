//! Finds the things that lie near a position.

use crate::field::Grid;

/// Squares along the world's longer side.
const SQUARES: u32 = 256;

/// Things sorted into the squares of a coarse grid. Those outside the world are in the nearest
/// square, or the one that they wrap to.
pub struct Nearby<T> {
    grid: Grid,
    squares: Vec<Vec<([f64; 2], T)>>,
}

impl<T> Nearby<T> {
    pub fn new(world: Grid) -> Self {
        let grid = world.level(SQUARES);
        Self {
            grid,
            squares: (0..grid.whole().count()).map(|_| Vec::new()).collect(),
        }
    }

    /// The squares along an axis that two positions lie in, and those between, each once.
    fn span(&self, axis: usize, ends_m: [[f64; 2]; 2]) -> impl Iterator<Item = usize> + use<T> {
        let count = i64::from(self.grid.samples[axis]) - 1;
        let [a, b] = ends_m.map(|end_m| self.grid.locate(end_m)[axis].floor() as i64);
        let (first, last) = (a.min(b), a.max(b));
        let squares = match self.grid.wrap.repeats(axis) {
            true => first..=last.min(first + count - 1),
            false => first.clamp(0, count - 1)..=last.clamp(0, count - 1),
        };
        squares.map(move |square| square.rem_euclid(count) as usize)
    }

    pub fn insert(&mut self, position_m: [f64; 2], thing: T) {
        let [column, row] = [0, 1].map(|axis| self.span(axis, [position_m; 2]).sum::<usize>());
        self.squares[row * self.grid.samples[0] as usize + column].push((position_m, thing));
    }

    /// Each thing within a radius, with the way to it.
    pub fn within(&self, position_m: [f64; 2], radius_m: f64) -> Vec<([f64; 2], &T)> {
        let corners_m = [-radius_m, radius_m].map(|side_m| position_m.map(|at_m| at_m + side_m));
        let mut found = Vec::new();
        for row in self.span(1, corners_m) {
            for column in self.span(0, corners_m) {
                for (at_m, thing) in &self.squares[row * self.grid.samples[0] as usize + column] {
                    let [east_m, north_m] = self.grid.offset_m(position_m, *at_m);
                    if east_m * east_m + north_m * north_m <= radius_m * radius_m {
                        found.push(([east_m, north_m], thing));
                    }
                }
            }
        }
        found
    }
}
