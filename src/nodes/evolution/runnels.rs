//! Threads of water that are followed down the slope between the samples, so that they run in any
//! direction. They are the rills on a hillside, the chutes in a cliff and the braids on a floor, and
//! a level's gullies grow from them.

use super::blur::blurred;
use super::ground::{Draw, Ground};
use super::plane::{Plane, update};
use crate::field::Window;
use crate::field::math::{hash, length, lerp, max, random, reseed};

/// One thread starts in each square this many cells wide.
const SPACING: i32 = 4;
/// The lengths of the shortest and the longest, in cells.
const LENGTHS: [f32; 2] = [6.0, 40.0];
/// About the mean of what [`runnels`] returns.
pub const USUAL_DEPTH: f32 = 0.35;

/// Follows the fall line of a surface.
pub struct Tracer {
    window: Window,
    height: Plane,
}

/// How a thread runs.
#[derive(Clone, Copy)]
pub struct Manner {
    pub cells: usize,
    /// The share of its heading that it keeps from one cell to the next.
    pub inertia: f32,
    /// How hard it is swung from side to side, against the pull of the slope.
    pub swing: f32,
}

impl Tracer {
    /// It does not feel forms that are smaller than `sigma_cells`.
    pub fn new(window: Window, height: &[f32], sigma_cells: f32) -> Self {
        Self {
            window,
            height: blurred(window, height, sigma_cells),
        }
    }

    /// The way down from a place. `None` at the block's border.
    #[inline(always)]
    fn fall(&self, [x, y]: [f32; 2]) -> Option<[f32; 2]> {
        let width = self.window.width;
        if x < 2.0 || y < 2.0 || x >= (width - 3) as f32 || y >= (self.window.height - 3) as f32 {
            return None;
        }

        let [column, row] = [x as i32, y as i32];
        let square = &self.height[row as usize * width + column as usize..][..width + 2];
        let [a, b, c, d] = [square[0], square[1], square[width], square[width + 1]];
        let east = lerp(a - b, c - d, y - row as f32);
        let south = lerp(a - c, b - d, x - column as f32);
        let per_length = 1.0 / max(length(east, south), 1e-9);
        Some([east * per_length, south * per_length])
    }

    /// Shows `visit` places about a cell apart, each with the share of the course that lies behind.
    #[inline(always)]
    pub fn follow(&self, start: &Start, manner: Manner, mut visit: impl FnMut([f32; 2], f32)) {
        let Some(mut heading) = self.fall(start.place) else {
            return;
        };
        let mut place = start.place;
        let seed = reseed(start.seed, u32::MAX);
        let mut turn = 0.0;
        for step in 0..manner.cells {
            let Some(fall) = self.fall(place) else {
                return;
            };
            // It has met a hollow, or the far side of a valley.
            if heading[0] * fall[0] + heading[1] * fall[1] < -0.1 {
                return;
            }
            visit(place, step as f32 / manner.cells as f32);

            turn = 0.75 * turn + manner.swing * (random(seed, step as u32) - 0.5);
            let pull = [fall[0] - turn * heading[1], fall[1] + turn * heading[0]];
            heading = [0, 1].map(|axis| lerp(pull[axis], heading[axis], manner.inertia));
            place = [0, 1].map(|axis| place[axis] + heading[axis]);
        }
    }
}

/// A random place in a block.
pub struct Start {
    /// A column and a row, and the sample to the north-west.
    pub place: [f32; 2],
    pub at: usize,
    pub seed: u32,
}

/// One in each square of the world, `spacing` cells wide. Overlapping blocks find the same ones.
pub fn starts(ground: &Ground<'_>, spacing: i32, draw: Draw) -> Vec<Start> {
    let window = ground.window;
    let squares = |axis: usize| {
        window.first()[axis].div_euclid(spacing)..=window.last()[axis].div_euclid(spacing)
    };
    let inside = [window.width, window.height].map(|count| 0.0..(count - 1) as f32);

    let mut starts = Vec::new();
    for row in squares(1) {
        for column in squares(0) {
            let home =
                |axis: usize, square: i32| window.grid.home_index(axis, square * spacing) / spacing;
            let seed = hash(ground.seed(draw), home(0, column), home(1, row));
            let x = (column * spacing - window.x) as f32 + spacing as f32 * random(seed, 0);
            let y = (row * spacing - window.y) as f32 + spacing as f32 * random(seed, 1);
            if inside[0].contains(&x) && inside[1].contains(&y) {
                starts.push(Start {
                    place: [x, y],
                    at: y as usize * window.width + x as usize,
                    seed: reseed(seed, 2),
                });
            }
        }
    }
    starts
}

/// Adds `amount` around a place, in a spot that has the same shape wherever it falls.
#[inline(always)]
fn dab(plane: &mut [f32], width: usize, place: [f32; 2], amount: f32) {
    let nearest = place.map(|part| (part + 0.5) as i32);
    let [across, down] = [0, 1].map(|axis| {
        let off = place[axis] - nearest[axis] as f32;
        [
            0.5 * (0.5 - off) * (0.5 - off),
            0.75 - off * off,
            0.5 * (0.5 + off) * (0.5 + off),
        ]
    });

    let corner = (nearest[1] as usize - 1) * width + nearest[0] as usize - 1;
    for (row, down) in down.into_iter().enumerate() {
        let samples = &mut plane[corner + row * width..][..3];
        for (sample, across) in samples.iter_mut().zip(across) {
            *sample += amount * down * across;
        }
    }
}

/// How deep the threads cut, from 0 to about 2. None starts where `wanted` is 0.
pub fn runnels(
    ground: &Ground<'_>,
    height: &[f32],
    wanted: &[f32],
    swing: f32,
    draw: Draw,
) -> Plane {
    let window = ground.window;
    let tracer = Tracer::new(window, height, 1.5);
    let mut water = vec![0.0; height.len()];

    for start in starts(ground, SPACING, draw) {
        if wanted[start.at] == 0.0 {
            continue;
        }

        // Most are short and faint, and a few are long and deep.
        let luck = random(start.seed, 0);
        let size = luck * luck * luck;
        let manner = Manner {
            cells: lerp(LENGTHS[0], LENGTHS[1], size) as usize,
            inertia: 0.5,
            swing,
        };
        tracer.follow(&start, manner, |place, along| {
            dab(
                &mut water,
                window.width,
                place,
                (0.04 + size * size) * 6.0 * along * (1.0 - along),
            );
        });
    }

    // Where many run together they cut deeper, but only so far.
    update(&mut water, [], |water, []| {
        water / (0.3 + water + 0.2 * water * water).sqrt()
    });
    water
}
