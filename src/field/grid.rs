//! Where samples lie: a grid over the world, and rectangles of it.

/// Evenly spaced points over the world. The first and last lie on its edges, and row 0 is north.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    /// East-west and north-south.
    pub size_m: [f64; 2],
    /// Columns and rows, each at least 2.
    pub samples: [u32; 2],
    /// Whether land beyond the world's edge is generated, rather than mirrored from inside.
    pub endless: bool,
}

/// The coarsest level that nests exactly in every finer one.
const NESTED_CELLS: u32 = 128;
const FINEST_LEVEL_CELLS: u32 = 1 << 22;

impl Grid {
    pub fn new(size_m: [f64; 2], samples: [u32; 2]) -> Self {
        Self {
            size_m,
            samples,
            endless: false,
        }
    }

    /// The grid with `columns` columns and cells as near to square as whole rows allow.
    pub fn with_columns(size_m: [f64; 2], columns: u32) -> Self {
        let rows = (f64::from(columns - 1) * size_m[1] / size_m[0])
            .round()
            .max(1.0)
            + 1.0;
        Self::new(size_m, [columns, rows as u32])
    }

    pub fn cell_m(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.size_m[axis] / f64::from(self.samples[axis] - 1))
    }

    /// The longer side of a cell, which sets the finest detail the grid can hold.
    pub fn spacing_m(&self) -> f64 {
        let [east, south] = self.cell_m();
        east.max(south)
    }

    /// The longer side of the world.
    pub fn extent_m(&self) -> f64 {
        self.size_m[0].max(self.size_m[1])
    }

    /// Cells along the longer side of the world.
    pub fn cells(&self) -> u32 {
        self.samples[usize::from(self.size_m[1] > self.size_m[0])] - 1
    }

    /// The level of the world's pyramid with `cells` (a power of two) along its longer side.
    /// Levels depend on the world alone, so what is computed on one is the same at every
    /// resolution.
    pub fn level(&self, cells: u32) -> Self {
        let base = cells.min(NESTED_CELLS);
        let along = |size_m: f64| {
            (f64::from(base) * size_m / self.extent_m())
                .round()
                .max(2.0) as u32
        };
        Self {
            samples: self.size_m.map(|size_m| along(size_m) * (cells / base) + 1),
            ..*self
        }
    }

    /// The coarsest level that holds about as much detail as this grid.
    pub fn matching_level(&self) -> Self {
        // A level slightly coarser than the grid serves as well, and costs a quarter of the next.
        let cells = (0.85 * self.extent_m() / self.spacing_m())
            .ceil()
            .clamp(2.0, f64::from(FINEST_LEVEL_CELLS));
        self.level((cells as u32).next_power_of_two())
    }

    /// The level below this one.
    pub fn coarser(&self) -> Self {
        self.level((self.cells() / 2).max(2))
    }

    /// This grid if `reach_m` spans at most `limit` of its cells, or else the finest level on which
    /// it does. It bounds the cost of a filter however wide the filter is.
    pub fn within_reach(&self, reach_m: f64, limit: u32) -> Self {
        let [east, south] = self.cell_m();
        if reach_m <= f64::from(limit) * east.min(south) {
            return *self;
        }
        let cells = (f64::from(limit) * self.extent_m() / reach_m)
            .clamp(2.0, f64::from(self.cells().max(2)));
        self.level(1 << (cells as u32).ilog2())
    }

    pub fn whole(&self) -> Window {
        Window {
            grid: *self,
            x: 0,
            y: 0,
            width: self.samples[0] as usize,
            height: self.samples[1] as usize,
        }
    }

    /// Metres east of the world's centre.
    pub fn east_m(&self, column: i32) -> f64 {
        f64::from(column) * self.cell_m()[0] - self.size_m[0] / 2.0
    }

    /// Metres north of the world's centre.
    pub fn north_m(&self, row: i32) -> f64 {
        self.size_m[1] / 2.0 - f64::from(row) * self.cell_m()[1]
    }

    /// The fractional column and row of a position.
    pub fn locate(&self, [east_m, north_m]: [f64; 2]) -> [f64; 2] {
        let cell = self.cell_m();
        [
            (east_m + self.size_m[0] / 2.0) / cell[0],
            (self.size_m[1] / 2.0 - north_m) / cell[1],
        ]
    }

    /// The smallest window that holds a box given by its south-west and north-east corners.
    pub fn enclosing(&self, low_m: [f64; 2], high_m: [f64; 2]) -> Window {
        let index = |value: f64| value.clamp(-1e9, 1e9) as i32;
        let first = self
            .locate([low_m[0], high_m[1]])
            .map(|value| index(value.floor()));
        let last = self
            .locate([high_m[0], low_m[1]])
            .map(|value| index(value.ceil()));
        Window::between(*self, first, last)
    }
}

/// A rectangle of a grid, which may reach past the world's edges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    pub grid: Grid,
    pub x: i32,
    pub y: i32,
    pub width: usize,
    pub height: usize,
}

impl Window {
    /// From one column and row to another, both included.
    pub fn between(grid: Grid, first: [i32; 2], last: [i32; 2]) -> Self {
        let [width, height] = [0, 1].map(|axis| (last[axis] - first[axis] + 1) as usize);
        Self {
            grid,
            x: first[0],
            y: first[1],
            width,
            height,
        }
    }

    pub fn first(&self) -> [i32; 2] {
        [self.x, self.y]
    }

    pub fn last(&self) -> [i32; 2] {
        [
            self.x + self.width as i32 - 1,
            self.y + self.height as i32 - 1,
        ]
    }

    pub fn count(&self) -> usize {
        self.width * self.height
    }

    /// Metres east of the world's centre, for a column counted from the window's first.
    pub fn east_m(&self, column: usize) -> f64 {
        self.grid.east_m(self.x + column as i32)
    }

    /// Metres north of the world's centre, for a row counted from the window's first.
    pub fn north_m(&self, row: usize) -> f64 {
        self.grid.north_m(self.y + row as i32)
    }

    /// The south-west and north-east corners.
    pub fn bounds_m(&self) -> ([f64; 2], [f64; 2]) {
        (
            [self.east_m(0), self.north_m(self.height - 1)],
            [self.east_m(self.width - 1), self.north_m(0)],
        )
    }

    pub fn grown(&self, cells: usize) -> Self {
        self.grown_by([cells, cells])
    }

    pub fn grown_by(&self, [columns, rows]: [usize; 2]) -> Self {
        let x = self.x - columns as i32;
        let y = self.y - rows as i32;
        Self {
            x,
            y,
            width: self.width + 2 * columns,
            height: self.height + 2 * rows,
            ..*self
        }
    }

    pub fn shrunk(&self, cells: usize) -> Self {
        let x = self.x + cells as i32;
        let y = self.y + cells as i32;
        Self {
            x,
            y,
            width: self.width - 2 * cells,
            height: self.height - 2 * cells,
            ..*self
        }
    }

    pub fn contains(&self, other: &Self) -> bool {
        self.grid == other.grid && self.union(other) == *self
    }

    pub fn union(&self, other: &Self) -> Self {
        let last = [0, 1].map(|axis| self.last()[axis].max(other.last()[axis]));
        Self::between(self.grid, [self.x.min(other.x), self.y.min(other.y)], last)
    }

    pub fn intersection(&self, other: &Self) -> Option<Self> {
        let first = [self.x.max(other.x), self.y.max(other.y)];
        let last = [0, 1].map(|axis| self.last()[axis].min(other.last()[axis]));
        (first[0] <= last[0] && first[1] <= last[1]).then(|| Self::between(self.grid, first, last))
    }

    /// The samples inside the world from which this window is filled: its own, and those mirrored
    /// into its overhang.
    pub fn mirrored_inside(&self) -> Self {
        let span = |axis: usize| {
            let first = self.first()[axis];
            let last = self.last()[axis];
            let edge = self.grid.samples[axis] as i32 - 1;
            [
                first.min(2 * edge - last).clamp(0, edge),
                last.max(-first).clamp(0, edge),
            ]
        };
        let columns = span(0);
        let rows = span(1);
        Self::between(self.grid, [columns[0], rows[0]], [columns[1], rows[1]])
    }

    /// Cuts the window into pieces of near-equal size, none larger than `limit`, row by row from
    /// the north-west.
    pub fn pieces(&self, limit: [usize; 2]) -> Vec<Self> {
        let cuts = |length: usize, limit: usize| {
            let count = length.div_ceil(limit);
            (0..count).map(move |index| (index * length / count, (index + 1) * length / count))
        };
        let piece = |(left, right): (usize, usize), (top, bottom): (usize, usize)| Self {
            grid: self.grid,
            x: self.x + left as i32,
            y: self.y + top as i32,
            width: right - left,
            height: bottom - top,
        };
        let columns = cuts(self.width, limit[0]);
        cuts(self.height, limit[1])
            .flat_map(|rows| columns.clone().map(move |span| piece(span, rows)))
            .collect()
    }
}
