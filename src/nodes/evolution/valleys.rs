//! Fills in the zigzag creases that the tree has cut, and cuts each again along a smooth stream.

use super::blur::blurred;
use super::ground::Ground;
use super::land::Land;
use super::plane::{Plane, softened, update, zip};
use super::streams::{Piece, Streams};
use super::tree::Tree;
use crate::field::math::{lerp, log2, max, min, smoothstep, unit};
use crate::field::simd::vectorized;

const SMOOTHING_PASSES: usize = 5;
/// Each piece of a stream is cut into a square of this many samples a side.
const SIDE: usize = 8;

pub struct Valleys {
    pub streams: Streams,
    /// How far each sample lies below those around it.
    pub hollow_m: Plane,
    /// How much water runs over it, from 0 to 1.
    pub flow: Plane,
    /// As high as the streams let it stand.
    pub ceiling: Plane,
}

/// What the streams of a block add up to.
struct Canvas {
    width: usize,
    /// The lowest of the valleys' sides.
    lowest: Plane,
    /// How near a stream is, and how much water runs here, from 0 to 1.
    nearness: Plane,
    flow: Plane,
}

impl Canvas {
    /// `rise_m` is that of the valley's sides, over one cell.
    #[inline(always)]
    fn paint(&mut self, piece: &Piece, rise_m: f32, presence: f32, water: f32) {
        let counts = [self.width, self.lowest.len() / self.width];
        let [left, top] =
            [0, 1].map(|axis| ((piece.middle()[axis] - 3.0) as usize).min(counts[axis] - SIDE));

        let [mut lowest, mut nearness, mut flow] = [[0.0; SIDE * SIDE]; 3];
        for at in 0..SIDE * SIDE {
            let place = [left + at % SIDE, top + at / SIDE];
            let (distance, bed_m) = piece.section([place[0] as i32 as f32, place[1] as i32 as f32]);
            // The bottom is rounded, or a stream would be beaded where it passes over samples. The
            // sides steepen towards the end of their reach, so that they leave no step.
            let beyond = max(distance - 2.0, 0.0);
            let out = max(distance - 0.25, 0.1 + 0.5 * distance) + 0.6 * beyond * beyond;
            lowest[at] = bed_m + rise_m * out;
            nearness[at] = presence * unit((3.0 - distance) / 1.5);
            flow[at] = water * unit(1.2 - 0.8 * distance);
        }

        let corner = top * self.width + left;
        stamp(&mut self.lowest[corner..], self.width, &lowest, min);
        stamp(&mut self.nearness[corner..], self.width, &nearness, max);
        stamp(&mut self.flow[corner..], self.width, &flow, max);
    }
}

/// Combines a square with the one at the start of a plane.
#[inline(always)]
fn stamp(plane: &mut [f32], width: usize, square: &[f32], combine: impl Fn(f32, f32) -> f32) {
    for row in 0..SIDE {
        let samples = &mut plane[row * width..][..SIDE];
        for column in 0..SIDE {
            samples[column] = combine(samples[column], square[row * SIDE + column]);
        }
    }
}

pub fn cut(ground: &Ground<'_>, tree: &Tree, land: &mut Land<Plane>) -> Valleys {
    let window = ground.window;
    let regime = ground.regime;
    let mut hollow_m = blurred(window, &land.height, 2.0);
    update(&mut hollow_m, [&land.height], |around, [z]| around - z);
    let cover = ground.cover(&land.sediment);

    let mut streams = Streams::trace(ground, tree, &land.height, 1.5 * regime.head_m);
    let smallest_m = streams.smallest_m;
    let presence = |size_m: f32| smoothstep(1.0, 1.6, size_m / smallest_m);
    let sharpness = |at: usize, size_m: f32| {
        presence(size_m) * smoothstep(0.0, regime.swale_m, size_m) * (1.0 - unit(land.ice[at]))
    };

    // The coarser level has rounded each valley's bottom, the more the sharper the valley is.
    streams.deepen(|at, size_m| {
        let is_cutting =
            (1.0 - cover[at]) * lerp(regime.plain_incision, 1.0, ground.ruggedness[at]);
        let is_deep = smoothstep(0.0, 2.0 * regime.swale_m, size_m)
            * lerp(
                min(ground.cutting[at], 1.5),
                1.0,
                smoothstep(3.0, 8.0, size_m / smallest_m),
            );
        regime.creasing * sharpness(at, size_m) * is_cutting * is_deep * max(hollow_m[at], 0.0)
    });
    for _ in 0..SMOOTHING_PASSES {
        streams.smooth(|_| 1.0);
    }

    let mut canvas = Canvas {
        width: window.width,
        lowest: vec![f32::MAX; window.count()],
        nearness: vec![0.0; window.count()],
        flow: vec![0.0; window.count()],
    };
    let texture = ground.texture();
    vectorized!(for piece in streams.pieces() {
        let (at, size_m) = (piece.at, piece.from.size_m);
        let side = max(
            ground.hillside[at] * lerp(texture[at], 1.0, cover[at]),
            1.3 * piece.from.slope,
        );
        let rise_m = max(ground.cell_m * side, 0.5 * hollow_m[at]);
        let water = presence(size_m) * unit(log2(size_m / 20.0) / 7.0);
        canvas.paint(&piece, rise_m, sharpness(at, size_m), water);
    });

    // Banks are not creases, and are left out of the smoothing.
    let smooth = softened(window, &softened(window, &land.without_banks(), 0.8), 0.8);
    let planes = [
        &land.height[..],
        &smooth,
        &land.banks,
        &canvas.lowest,
        &canvas.nearness,
        &ground.activity,
    ];
    let height = zip(planes, |[z, smooth, banks, lowest, near, activity]| {
        let filled = lerp(z, max(z, smooth + banks), near);
        lerp(z, lerp(filled, min(filled, lowest), near), activity)
    });
    update(
        &mut hollow_m,
        [&land.height, &height],
        |hollow_m, [before, after]| hollow_m + before - after,
    );
    land.height = height;

    let cell_m = ground.cell_m;
    let ceiling = zip(
        [
            &canvas.lowest,
            &canvas.nearness,
            &land.height,
            &ground.activity,
        ],
        |[lowest, near, z, activity]| {
            lerp(z, min(lowest, z + 3.0 * cell_m), activity) + (1.0 - near) * cell_m
        },
    );
    Valleys {
        streams,
        hollow_m,
        flow: canvas.flow,
        ceiling,
    }
}
