//! Noise that repeats across a tile.

use crate::field::math::{fraction, hash, length, lerp, reseed, smoothstep, split};

/// A point on a tile, from 0 to 1 across and down.
#[derive(Clone, Copy)]
pub struct Spot(pub [f32; 2]);

/// Most cells are on the tile already, and a division would take longer than their noise.
#[inline(always)]
fn on_tile(cell: i32, count: i32) -> i32 {
    if (0..count).contains(&cell) {
        cell
    } else {
        cell.rem_euclid(count)
    }
}

impl Spot {
    /// Value noise within ±0.5, with `cells` lattice cells across and down.
    #[inline]
    pub fn noise(self, cells: [i32; 2], seed: u32) -> f32 {
        let [(x, across), (y, down)] =
            [0, 1].map(|axis| split(self.0[axis] * cells[axis] as f32 + 0.37 * seed as f32));
        let (x, y) = (on_tile(x, cells[0]), on_tile(y, cells[1]));
        let wrapped = |cell: i32, axis: usize| if cell == cells[axis] { 0 } else { cell };
        let at = |x: i32, y: i32| fraction(hash(seed, wrapped(x, 0), wrapped(y, 1))) - 0.5;
        let (across, down) = (smoothstep(0.0, 1.0, across), smoothstep(0.0, 1.0, down));
        lerp(
            lerp(at(x, y), at(x + 1, y), across),
            lerp(at(x, y + 1), at(x + 1, y + 1), across),
            down,
        )
    }

    pub fn octaves(self, cells: [i32; 2], count: u32, persistence: f32, seed: u32) -> f32 {
        (0..count).rev().fold(0.0, |sum, index| {
            sum * persistence + self.noise(cells.map(|cells| cells << index), seed + index)
        })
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
