//! Water over the whole of a world, which may wrap. Samples are numbered row by row within
//! [`Grid::home`].

use super::basins;
use super::drainage::{self, Drainage, Routing};
use crate::field::{Edge, Field, Grid, Window, Wrap};
use crate::ops::stencil::STEPS;

/// The samples of a field that covers the world, each once.
pub fn samples(field: &Field) -> Vec<f32> {
    field.crop(field.window().grid.home()).to_vec()
}

/// The inverse of [`samples`].
pub fn field(grid: Grid, samples: Vec<f32>) -> Field {
    Field::new(grid.home(), samples).extended(grid.whole(), Edge::Mirror)
}

pub fn position_m(home: Window, at: usize) -> [f64; 2] {
    [home.east_m(at % home.width), home.north_m(at / home.width)]
}

/// The sample at a column and row, if that is in the world or wraps into it.
#[inline]
pub fn sample_at(home: Window, place: [i32; 2]) -> Option<usize> {
    let inside = |axis: usize, count: usize| match place[axis] {
        index if (0..count as i32).contains(&index) => Some(index as usize),
        index => home
            .grid
            .period(axis)
            .map(|period| index.rem_euclid(period) as usize),
    };
    Some(inside(1, home.height)? * home.width + inside(0, home.width)?)
}

/// The sample nearest to a position.
pub fn nearest(home: Window, position_m: [f64; 2]) -> Option<usize> {
    sample_at(
        home,
        home.grid
            .locate(position_m)
            .map(|index| index.round() as i32),
    )
}

/// Eight, or fewer on an edge.
#[inline]
pub fn neighbours(home: Window, at: usize) -> impl Iterator<Item = usize> {
    let [column, row] = [at % home.width, at / home.width].map(|index| index as i32);
    STEPS
        .into_iter()
        .filter_map(move |[x, y]| sample_at(home, [column + x, row + y]))
}

pub fn is_on_edge(home: Window, at: usize) -> bool {
    neighbours(home, at).count() < STEPS.len()
}

/// The samples of each connected patch where `is_wet` holds.
pub fn bodies(home: Window, is_wet: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
    let mut waiting: Vec<bool> = (0..home.count()).map(is_wet).collect();
    let mut bodies = Vec::new();
    for start in 0..waiting.len() {
        if !std::mem::take(&mut waiting[start]) {
            continue;
        }
        let mut body = vec![start];
        let mut next = 0;
        while let Some(&at) = body.get(next) {
            next += 1;
            body.extend(neighbours(home, at).filter(|&side| std::mem::take(&mut waiting[side])));
        }
        bodies.push(body);
    }
    bodies
}

impl Drainage {
    /// Water leaves by the edges that do not wrap, and by the sea. If there are neither, it leaves
    /// by the lowest sample. Across a seam, a receiver lies at the far side of the window.
    pub fn of_world(height: &Field, routing: Routing) -> Self {
        let grid = height.window().grid;
        let home = grid.home();
        let ring = [0, 1].map(|axis| usize::from(grid.wrap.repeats(axis)));
        if ring == [0, 0] {
            return Self::new(&height.to_vec(), home, routing);
        }

        // A ring of ghosts stands for the samples across the seam, and each drains to its original.
        let padded = home.grown_by(ring);
        let heights = height.extended(padded, Edge::Mirror).to_vec();
        let original = |at: usize| {
            let place = [
                padded.x + (at % padded.width) as i32,
                padded.y + (at / padded.width) as i32,
            ];
            sample_at(home, place).expect("only an axis that wraps is padded")
        };
        let inner =
            |at: usize| (at / home.width + ring[1]) * padded.width + at % home.width + ring[0];
        let mut receivers = drainage::steepest_receivers(&heights, padded, routing);
        for at in 0..padded.count() {
            if inner(original(at)) != at {
                receivers[at] = inner(original(at)) as u32;
            }
        }

        let has_edges = grid.wrap == Wrap::EastWest;
        let lowest = (0..home.count())
            .map(inner)
            .min_by(|&a, &b| heights[a].total_cmp(&heights[b]))
            .filter(|_| !has_edges);
        let is_outlet = |at: usize| {
            let is_edge = has_edges && (at < padded.width || at + padded.width >= heights.len());
            is_edge || heights[at] <= routing.sea_level_m || Some(at) == lowest
        };
        let filled = basins::connect(&heights, padded.width, &mut receivers, &is_outlet);

        let past_ghosts = |at: usize| {
            let mut next = receivers[inner(at)] as usize;
            while inner(original(next)) != next {
                next = receivers[next] as usize;
            }
            original(next) as u32
        };
        let receivers: Vec<u32> = (0..home.count()).map(past_ghosts).collect();
        Self {
            window: home,
            order: drainage::upstream_first(&receivers),
            receivers,
            filled: (0..home.count()).map(|at| filled[inner(at)]).collect(),
        }
    }

    /// [`Self::of_world`], numbered within the whole grid. A last column or row that repeats the
    /// first drains to it.
    pub fn of_whole(height: &Field, routing: Routing) -> Self {
        let drainage = Self::of_world(height, routing);
        let (home, whole) = (drainage.window, drainage.window.grid.whole());
        if home == whole {
            return drainage;
        }

        let numbered = |at: usize| (at / home.width * whole.width + at % home.width) as u32;
        let receiver = |at: usize| {
            let own = sample_at(
                home,
                [at % whole.width, at / whole.width].map(|index| index as i32),
            );
            let own = own.expect("the whole is the home and its repeats");
            numbered(if numbered(own) as usize == at {
                drainage.receivers[own] as usize
            } else {
                own
            })
        };
        let receivers: Vec<u32> = (0..whole.count()).map(receiver).collect();
        Self {
            window: whole,
            order: drainage::upstream_first(&receivers),
            receivers,
            filled: field(whole.grid, drainage.filled).to_vec(),
        }
    }
}
