//! One octave of noise at a point. Each basis spans about ±0.5 and comes with its analytic
//! gradient.

use crate::field::math::{lerp, max, min, split};
use crate::ops::choice;

choice! {
    pub enum Basis { Perlin = "perlin", Simplex = "simplex", Value = "value", Worley = "worley" }
}

choice! {
    pub enum Fade { Quintic = "quintic", Cubic = "cubic" }
}

choice! {
    pub enum CellDistance { Nearest = "f1", Second = "f2", Border = "f2_minus_f1" }
}

/// A value and its derivatives along the lattice's two axes.
pub type Sample = [f32; 3];

/// Where an octave's lattice stands: the cell that coordinates are counted from, and the octave's
/// seed.
#[derive(Clone, Copy, Debug)]
pub struct Lattice {
    pub cell: [i32; 2],
    pub seed: u32,
}

const PRIMES: [u32; 2] = [0x9e37_79b1, 0x85eb_ca77];
const TO_SIGNED_UNIT: f32 = 1.0 / 2_147_483_648.0;
/// Gives Perlin noise the spread of value noise.
pub const PERLIN_SCALE: f32 = 1.25 * TO_SIGNED_UNIT;
pub const VALUE_SCALE: f32 = 0.5 * TO_SIGNED_UNIT;
pub const SIMPLEX_SCALE: f32 = 50.0 * TO_SIGNED_UNIT;
pub const SKEW: f64 = 0.366_025_403_784_438_6;
const UNSKEW: f32 = 0.211_324_87;

impl Lattice {
    /// The part of a lattice point's hash that depends on one axis. Stepping a cell adds a
    /// constant.
    #[inline(always)]
    pub fn line(&self, axis: usize, index: i32) -> u32 {
        let start = (self.cell[axis] as u32)
            .wrapping_mul(PRIMES[axis])
            .wrapping_add(self.seed.rotate_left(13 * axis as u32));
        (index as u32)
            .wrapping_mul(PRIMES[axis])
            .wrapping_add(start)
    }

    #[inline(always)]
    pub fn lines(&self, axis: usize, index: i32) -> [u32; 2] {
        let line = self.line(axis, index);
        [line, line.wrapping_add(PRIMES[axis])]
    }
}

/// Two independent numbers within ±2³¹ for the lattice point where two lines cross.
#[inline(always)]
pub fn corner(column: u32, row: u32) -> [f32; 2] {
    let bits = column ^ row;
    let bits = bits ^ (bits >> 15);
    [
        bits.wrapping_mul(0x2c1b_3c6d) as i32 as f32,
        bits.wrapping_mul(0x297a_2d39) as i32 as f32,
    ]
}

impl Fade {
    /// The weight and its derivative.
    #[inline(always)]
    pub fn at(self, t: f32) -> (f32, f32) {
        match self {
            Self::Quintic => (
                t * t * t * (t * (t * 6.0 - 15.0) + 10.0),
                30.0 * (t * (1.0 - t)) * (t * (1.0 - t)),
            ),
            Self::Cubic => (t * t * (3.0 - 2.0 * t), 6.0 * t * (1.0 - t)),
        }
    }
}

#[inline(always)]
fn blend_corners([a, b, c, d]: [f32; 4], across: (f32, f32), up: (f32, f32)) -> Sample {
    let low = lerp(a, b, across.0);
    let high = lerp(c, d, across.0);
    [
        lerp(low, high, up.0),
        lerp(b - a, d - c, up.0) * across.1,
        (high - low) * up.1,
    ]
}

#[inline(always)]
fn square(lattice: Lattice, x: f32, y: f32) -> ([[f32; 2]; 4], f32, f32) {
    let (column, u) = split(x);
    let (row, v) = split(y);
    let [west, east] = lattice.lines(0, column);
    let [south, north] = lattice.lines(1, row);
    (
        [
            corner(west, south),
            corner(east, south),
            corner(west, north),
            corner(east, north),
        ],
        u,
        v,
    )
}

#[inline(always)]
fn scaled([value, dx, dy]: Sample, scale: f32) -> Sample {
    [value * scale, dx * scale, dy * scale]
}

#[inline(always)]
pub fn value(lattice: Lattice, fade: Fade, x: f32, y: f32) -> Sample {
    let ([a, b, c, d], u, v) = square(lattice, x, y);
    scaled(
        blend_corners([a[0], b[0], c[0], d[0]], fade.at(u), fade.at(v)),
        VALUE_SCALE,
    )
}

#[inline(always)]
pub fn perlin(lattice: Lattice, fade: Fade, x: f32, y: f32) -> Sample {
    let ([a, b, c, d], u, v) = square(lattice, x, y);
    let across = fade.at(u);
    let up = fade.at(v);
    let s = u - 1.0;
    let t = v - 1.0;
    let dots = [
        a[0] * u + a[1] * v,
        b[0] * s + b[1] * v,
        c[0] * u + c[1] * t,
        d[0] * s + d[1] * t,
    ];
    let [value, dx, dy] = blend_corners(dots, across, up);
    let mean_x = blend_corners([a[0], b[0], c[0], d[0]], across, up)[0];
    let mean_y = blend_corners([a[1], b[1], c[1], d[1]], across, up)[0];
    scaled([value, dx + mean_x, dy + mean_y], PERLIN_SCALE)
}

/// Takes coordinates already skewed by [`SKEW`]; the gradient is along the unskewed axes.
#[inline(always)]
pub fn simplex(lattice: Lattice, x: f32, y: f32) -> Sample {
    #[inline(always)]
    fn bump([gx, gy]: [f32; 2], x: f32, y: f32) -> Sample {
        let falloff = max(0.5 - x * x - y * y, 0.0);
        let square = falloff * falloff;
        let dot = gx * x + gy * y;
        let fourth = square * square;
        let pull = 8.0 * square * falloff * dot;
        [fourth * dot, fourth * gx - pull * x, fourth * gy - pull * y]
    }
    let (column, u) = split(x);
    let (row, v) = split(y);
    let [west, east] = lattice.lines(0, column);
    let [south, north] = lattice.lines(1, row);
    let shift = (u + v) * UNSKEW;
    let x = u - shift;
    let y = v - shift;
    let (middle, step_x, step_y) = if u > v {
        (east ^ south, UNSKEW - 1.0, UNSKEW)
    } else {
        (west ^ north, UNSKEW, UNSKEW - 1.0)
    };
    let a = bump(corner(west, south), x, y);
    let b = bump(corner(middle, 0), x + step_x, y + step_y);
    let c = bump(
        corner(east, north),
        x + (2.0 * UNSKEW - 1.0),
        y + (2.0 * UNSKEW - 1.0),
    );
    scaled(
        [a[0] + b[0] + c[0], a[1] + b[1] + c[1], a[2] + b[2] + c[2]],
        SIMPLEX_SCALE,
    )
}

/// Points stray this far from their cell's centre; any more, and the second nearest may lie beyond
/// the 3 × 3 searched.
pub const WORLEY_JITTER: f32 = 0.34 * TO_SIGNED_UNIT;

impl CellDistance {
    /// The weights of the nearest and the second distance, and the mean of their sum. A `match` inside
    /// a loop would keep it from being vectorised.
    pub fn weights(self) -> [f32; 3] {
        match self {
            Self::Nearest => [1.0, 0.0, 0.405],
            Self::Second => [0.0, 1.0, 0.695],
            Self::Border => [-1.0, 1.0, 0.29],
        }
    }
}

/// `distance` is from [`CellDistance::weights`].
#[inline(always)]
pub fn worley(lattice: Lattice, distance: [f32; 3], x: f32, y: f32) -> Sample {
    let (column, u) = split(x);
    let (row, v) = split(y);
    // The squared distance and the offset from each of the two nearest points.
    let mut first = [9.0_f32, 0.0, 0.0];
    let mut second = [9.0_f32, 0.0, 0.0];
    macro_rules! visit {
        ($(($across:literal, $up:literal))*) => {$(
            let [jitter_x, jitter_y] =
                corner(lattice.line(0, column + $across), lattice.line(1, row + $up));
            let dx = u - ($across as f32 + 0.5) - jitter_x * WORLEY_JITTER;
            let dy = v - ($up as f32 + 0.5) - jitter_y * WORLEY_JITTER;
            let point = [dx * dx + dy * dy, dx, dy];
            let (near, far) = ordered(first, point);
            (first, second) = (near, ordered(second, far).0);
        )*};
    }
    // Spelled out, because the compiler vectorises only the innermost loop.
    visit!((-1, -1)(0, -1)(1, -1)(-1, 0)(0, 0)(1, 0)(-1, 1)(0, 1)(1, 1));
    let first = cone(first);
    let second = cone(second);
    let [near, far, mean] = distance;
    [
        near * first[0] + far * second[0] - mean,
        near * first[1] + far * second[1],
        near * first[2] + far * second[2],
    ]
}

#[inline(always)]
fn ordered(a: Sample, b: Sample) -> (Sample, Sample) {
    let swap = b[0] < a[0];
    let (near_x, far_x) = if swap { (b[1], a[1]) } else { (a[1], b[1]) };
    let (near_y, far_y) = if swap { (b[2], a[2]) } else { (a[2], b[2]) };
    (
        [min(b[0], a[0]), near_x, near_y],
        [max(a[0], b[0]), far_x, far_y],
    )
}

#[inline(always)]
fn cone([square, dx, dy]: Sample) -> Sample {
    let distance = square.sqrt();
    let inverse = 1.0 / max(distance, 1e-6);
    [distance, dx * inverse, dy * inverse]
}
