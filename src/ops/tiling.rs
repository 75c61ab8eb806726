//! Noise that repeats across a tile.

use crate::field::math::{fraction, hash, length, lerp, reseed, smoothstep, split};
use crate::field::simd::dispatch_into;

pub const MOST_OCTAVES: usize = 8;

/// A point on a tile, from 0 to 1 across and down.
#[derive(Clone, Copy)]
pub struct Spot(pub [f32; 2]);

/// `cell.rem_euclid(count)`, for cells within ±2²². A float's division is quicker, and vectorises.
#[inline(always)]
fn on_tile(cell: i32, count: i32) -> i32 {
    let (tiles, _) = split((cell as f32 + 0.5) / count as f32);
    cell - tiles * count
}

#[inline(always)]
fn corner(seed: u32, x: i32, y: i32) -> f32 {
    fraction(hash(seed, x, y)) - 0.5
}

impl Spot {
    /// Value noise within ±0.5, with `cells` lattice cells across and down.
    #[inline(always)]
    pub fn noise(self, [columns, rows]: [i32; 2], seed: u32) -> f32 {
        let (x, across) = split(self.0[0] * columns as f32 + 0.37 * seed as f32);
        let (y, down) = split(self.0[1] * rows as f32 + 0.37 * seed as f32);
        let (west, north) = (on_tile(x, columns), on_tile(y, rows));
        let east = if west + 1 == columns { 0 } else { west + 1 };
        let south = if north + 1 == rows { 0 } else { north + 1 };

        let (across, down) = (smoothstep(0.0, 1.0, across), smoothstep(0.0, 1.0, down));
        lerp(
            lerp(corner(seed, west, north), corner(seed, east, north), across),
            lerp(corner(seed, west, south), corner(seed, east, south), across),
            down,
        )
    }

    /// Up to [`MOST_OCTAVES`], which are all worked out side by side.
    pub fn octaves(self, cells: [i32; 2], count: u32, persistence: f32, seed: u32) -> f32 {
        let mut noises = [0.0; MOST_OCTAVES];
        dispatch_into(
            &mut noises,
            #[inline(always)]
            move |noises| {
                for (index, noise) in (0..).zip(noises) {
                    *noise = self.noise([cells[0] << index, cells[1] << index], seed + index);
                }
            },
        );
        let finest_first = noises[..count as usize].iter().rev();
        finest_first.fold(0.0, |sum, noise| sum * persistence + noise)
    }

    pub fn warped(self, cells: i32, amount: f32) -> Self {
        Self([0, 1].map(|axis| {
            self.0[axis] + amount * self.octaves([cells; 2], 3, 0.5, 40 + 5 * axis as u32)
        }))
    }

    /// The stone that the spot lies on: the distance to its edge, a random shade, and a randomly
    /// tilted face.
    pub fn stone(self, cells: [i32; 2], seed: u32) -> [f32; 3] {
        let [(x, u), (y, v)] = [0, 1].map(|axis| split(self.0[axis] * cells[axis] as f32));
        let (mut nearest, mut second, mut owner) = (9.0, 9.0_f32, (0, [0.0; 2]));
        for (across, down) in (-1..=1).flat_map(|across| (-1..=1).map(move |down| (across, down))) {
            let bits = hash(
                seed,
                on_tile(x + across, cells[0]),
                on_tile(y + down, cells[1]),
            );
            let offset = [
                u - across as f32 - fraction(bits),
                v - down as f32 - fraction(bits << 12),
            ];
            let distance = length(offset[0], offset[1]);
            second = second.min(distance.max(nearest));
            if distance < nearest {
                (nearest, owner) = (distance, (bits, offset));
            }
        }
        let draw = |index: u32| fraction(reseed(owner.0, index)) - 0.5;
        [
            second - nearest,
            draw(0),
            draw(1) * owner.1[0] + draw(2) * owner.1[1],
        ]
    }
}
