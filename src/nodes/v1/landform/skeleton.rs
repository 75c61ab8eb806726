//! Land as a branching tree of crests, each with straight flanks. Upside down, it is a tree of
//! valleys.

use rayon::prelude::*;

use crate::field::math::{length, max, random, reseed, unit};
use crate::field::simd::vectorized;
use crate::field::{Field, Range, Window};

/// A place, in the site's units, and the height of the crest there.
pub type Knot = [f32; 3];

pub struct Skeleton {
    segments: Vec<[Knot; 2]>,
    /// The slope of every flank.
    flank: f32,
    /// The slope of a spur's crest as a share of that. The gentler it is, the further the spur
    /// stands out.
    spur_slope: f32,
}

/// How many times spurs branch again, and the length of one segment at each remove.
const STEPS: [f32; 4] = [0.11, 0.075, 0.045, 0.028];
const TILE: usize = 32;

impl Skeleton {
    pub fn new(flank: f32, spur_slope: f32) -> Self {
        Self {
            segments: Vec::new(),
            flank,
            spur_slope,
        }
    }

    /// Adds a crest through `knots`, with a spur of the given order at `every` so many, on
    /// alternate sides, and lesser ones between.
    pub fn add_crest(&mut self, knots: &[Knot], order: usize, every: u32, seed: u32) {
        for (index, pair) in (0..).zip(knots.windows(2)) {
            self.segments.push([pair[0], pair[1]]);
            let (heading, seed) = (
                libm::atan2f(pair[1][1] - pair[0][1], pair[1][0] - pair[0][0]),
                reseed(seed, index),
            );
            let (order, side) = if index % every == 0 {
                (order, index / every)
            } else {
                (order + 1, index + index / every)
            };
            if order < STEPS.len() && (order == 0 || random(seed, 0) < 0.85) {
                // A spur leaves a level crest squarely, and leans downhill from a falling one.
                let lean = (pair[0][2] - pair[1][2])
                    / length(pair[1][0] - pair[0][0], pair[1][1] - pair[0][1])
                    / self.flank;
                let turn = (1.45 - 0.75 * lean + 0.5 * (random(seed, 1) - 0.5))
                    * if side % 2 == 0 { 1.0 } else { -1.0 };
                self.add_spur(pair[1], heading + turn, order, seed);
            }
        }
    }

    /// A crest that wanders downhill from `start`. Those of order 0 run all the way to the foot.
    pub fn add_spur(&mut self, start: Knot, heading: f32, order: usize, seed: u32) {
        let (step, slope) = (
            STEPS[order],
            self.flank
                * (self.spur_slope
                    + (1.0 - self.spur_slope)
                        * (0.13 * order as f32 + 0.25 * (random(seed, 2) - 0.5))),
        );
        let most = if order == 0 {
            40
        } else {
            2 + ((4.4 - 0.8 * order as f32) * random(seed, 3)) as u32
        };
        let (mut knots, mut drift) = (vec![start], 0.0);
        for index in 0..most {
            let [x, y, z] = knots[knots.len() - 1];
            if z < -0.1 {
                break;
            }
            drift = 0.6 * drift + 0.75 * (random(seed, 10 + index) - 0.5);
            let (sin, cos) = libm::sincosf(heading + drift);
            knots.push([
                x + step * cos,
                y + step * sin,
                z - step * slope * (0.45 + 1.1 * random(seed, 60 + index)),
            ]);
        }
        self.add_crest(&knots, order + 1, 1, reseed(seed, 4));
    }

    #[inline(always)]
    fn height(&self, [from, to]: &[Knot; 2], x: f32, y: f32) -> f32 {
        let (run_x, run_y, x, y) = (to[0] - from[0], to[1] - from[1], x - from[0], y - from[1]);
        let t = unit((x * run_x + y * run_y) * (1.0 / (run_x * run_x + run_y * run_y)));
        from[2] + t * (to[2] - from[2]) - self.flank * length(x - t * run_x, y - t * run_y)
    }

    /// The segments that can be highest anywhere on a tile. Leaving out the rest changes no sample.
    fn candidates(&self, [x, y]: [&Field; 2], tile: Window, floor: f32) -> Vec<&[Knot; 2]> {
        let [across, down]: [Range; 2] = [x, y].map(|field| field.crop(tile).range());
        let slack = 1.7 * self.flank * 0.5 * length(across.span(), down.span()) + 1e-3;
        let heights: Vec<f32> = self
            .segments
            .iter()
            .map(|segment| self.height(segment, across.at(0.5), down.at(0.5)))
            .collect();
        let assured = heights
            .iter()
            .fold(floor, |assured, height| max(assured, height - slack));
        self.segments
            .iter()
            .zip(heights)
            .filter(|(_, height)| height + slack >= assured)
            .map(|(segment, _)| segment)
            .collect()
    }

    /// The highest flank at each of the given coordinates, and no lower than `floor`.
    pub fn field(&self, [x, y]: [&Field; 2], floor: f32) -> Field {
        let window = x.window();
        let columns = window.width.div_ceil(TILE);
        let tile = |index: usize| {
            let (left, top) = (index % columns * TILE, index / columns * TILE);
            Window {
                x: window.x + left as i32,
                y: window.y + top as i32,
                width: TILE.min(window.width - left),
                height: TILE.min(window.height - top),
                ..window
            }
        };
        let lists: Vec<_> = (0..columns * window.height.div_ceil(TILE))
            .into_par_iter()
            .map(|index| self.candidates([x, y], tile(index), floor))
            .collect();
        Field::from_rows(window, |row, out| {
            out.fill(floor);
            let runs = out
                .chunks_mut(TILE)
                .zip(x.row(row).chunks(TILE).zip(y.row(row).chunks(TILE)));
            vectorized!(
                for ((out, (x, y)), list) in runs.zip(&lists[row / TILE * columns..]) {
                    for segment in list {
                        out.iter_mut()
                            .zip(x.iter().zip(y))
                            .for_each(|(out, (&x, &y))| {
                                *out = max(*out, self.height(segment, x, y))
                            });
                    }
                }
            );
        })
    }
}
