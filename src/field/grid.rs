//! Where samples lie: a grid over the world, and rectangles of it.

use serde::{Deserialize, Serialize};

use super::wrap::{self, Wrap};

/// Evenly spaced points over the world. The first and last lie on its edges, and row 0 is north.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Grid {
    /// East-west and north-south.
    pub size_m: [f64; 2],
    /// Columns and rows, each at least 2.
    pub samples: [u32; 2],
    /// Whether land beyond the world's edge is generated, rather than mirrored from inside.
    pub endless: bool,
    pub wrap: Wrap,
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
            wrap: Wrap::None,
        }
    }

    pub fn wrapping(self, wrap: Wrap) -> Self {
        Self { wrap, ..self }
    }

    /// The same samples, in a world whose edges do not meet.
    pub fn flat(self) -> Self {
        self.wrapping(Wrap::None)
    }

    /// After how many samples the world repeats along an axis, if it does.
    pub fn period(&self, axis: usize) -> Option<i32> {
        self.wrap
            .repeats(axis)
            .then_some(self.samples[axis] as i32 - 1)
    }

    /// A column or row, or the one inside the world that it repeats.
    #[inline]
    pub fn home_index(&self, axis: usize, index: i32) -> i32 {
        self.period(axis)
            .map_or(index, |period| index.rem_euclid(period))
    }

    /// The position as a tilted plane must take it. Along an axis that repeats, it swings back as a
    /// wave that has the same slope at the centre.
    pub fn ramp_m(&self, position_m: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| {
            let radius_m = self.size_m[axis] / std::f64::consts::TAU;
            match self.wrap.repeats(axis) {
                true => radius_m * libm::sin(position_m[axis] / radius_m),
                false => position_m[axis],
            }
        })
    }

    /// How many times closer together than on the map the samples of a row really are.
    pub fn crowding(&self, row: i32) -> f32 {
        if self.wrap != Wrap::Sphere || self.is_pole(row) {
            return 1.0;
        }
        let latitude = wrap::angles(self.size_m, [0.0, self.north_m(row)])[1];
        (1.0 / libm::cos(latitude).abs()) as f32
    }

    pub fn is_pole(&self, row: i32) -> bool {
        self.wrap == Wrap::Sphere && (row == 0 || row == self.samples[1] as i32 - 1)
    }

    /// The shortest way from one position to another, which may cross the seam.
    pub fn offset_m(&self, from_m: [f64; 2], to_m: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| {
            let straight_m = to_m[axis] - from_m[axis];
            match self.wrap.repeats(axis) {
                true => straight_m - self.size_m[axis] * (straight_m / self.size_m[axis]).round(),
                false => straight_m,
            }
        })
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

    /// The whole, less a last column or row that only repeats the first.
    pub fn home(&self) -> Window {
        let last = |axis: usize| self.period(axis).unwrap_or(self.samples[axis] as i32) - 1;
        Window::between(*self, [0, 0], [last(0), last(1)])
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
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Window {
    pub grid: Grid,
    pub x: i32,
    pub y: i32,
    pub width: usize,
    pub height: usize,
}

impl Window {
    /// Whether it holds every point of a world that has an end.
    pub fn is_world_wide(&self) -> bool {
        !self.grid.endless && self.contains(&self.grid.home())
    }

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
        // A large world has more than 32 bits can count.
        self.width.saturating_mul(self.height)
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

    /// The samples from which this window is filled: its own, and those mirrored into its overhang.
    /// Along an axis that repeats, nothing is mirrored and the overhang stays.
    pub fn mirrored_inside(&self) -> Self {
        let span = |axis: usize| {
            let first = self.first()[axis];
            let last = self.last()[axis];
            if self.grid.wrap.repeats(axis) {
                return [first, last];
            }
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

    /// Whether it has a sample that stands for the same point as another: one on or past a seam, or
    /// at a pole.
    pub fn repeats_a_point(&self) -> bool {
        !self.grid.home().contains(self)
            || self.grid.is_pole(self.y)
            || self.grid.is_pole(self.last()[1])
    }

    /// The parts of the world that hold all that this window shows. Where the world repeats, an
    /// overhang is found at the opposite edge, and a pole is the first sample of its row.
    pub fn parts_inside(&self) -> Vec<Self> {
        let held = self.mirrored_inside();
        let spans = |axis: usize| {
            let [first, last] = [held.first()[axis], held.last()[axis]];
            let Some(period) = self.grid.period(axis) else {
                return vec![[first, last]];
            };
            let start = first.rem_euclid(period);
            let end = start + (last - first);
            if last - first + 1 >= period {
                vec![[0, period]]
            } else if end < period {
                vec![[start, end]]
            } else {
                vec![[start, period - 1], [0, end - period]]
            }
        };

        let mut parts = Vec::new();
        for [top, bottom] in spans(1) {
            for [left, right] in spans(0) {
                parts.push(Self::between(self.grid, [left, top], [right, bottom]));
            }
        }
        for row in [held.y, held.last()[1]] {
            if self.grid.is_pole(row) {
                parts.push(Self::between(self.grid, [0, row], [0, row]));
            }
        }
        parts
    }

    /// The shifts at which a box, given by its south-west and north-east corners, shows in this
    /// window. In a world that does not wrap there is one at most.
    pub fn copies_of(&self, low_m: [f64; 2], high_m: [f64; 2]) -> Vec<[f64; 2]> {
        /// A box that laps the world more often than this is left at that.
        const MOST: f64 = 4.0;

        let (own_low_m, own_high_m) = self.bounds_m();
        let shifts = |axis: usize| -> Vec<f64> {
            let size_m = self.grid.size_m[axis];
            let least_m = own_low_m[axis] - high_m[axis];
            let most_m = own_high_m[axis] - low_m[axis];
            if !self.grid.wrap.repeats(axis) {
                return Vec::from_iter((least_m <= 0.0 && most_m >= 0.0).then_some(0.0));
            }
            let first = (least_m / size_m).ceil().max(-MOST) as i32;
            let last = (most_m / size_m).floor().min(MOST) as i32;
            (first..=last)
                .map(|copy| f64::from(copy) * size_m)
                .collect()
        };

        let mut copies = Vec::new();
        for north_m in shifts(1) {
            copies.extend(shifts(0).into_iter().map(|east_m| [east_m, north_m]));
        }
        copies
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
