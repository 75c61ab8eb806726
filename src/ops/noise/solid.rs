//! Perlin noise in three dimensions, for planets and solid textures.

use super::Fade;
use crate::field::math::{lerp, reseed, split};
use crate::field::simd::vectorized;

/// Noise of about ±0.5.
#[inline(always)]
pub fn perlin(seed: u32, [x, y, z]: [f32; 3]) -> f32 {
    const PRIMES: [u32; 3] = [0x9e37_79b1, 0x85eb_ca77, 0xc2b2_ae3d];
    #[inline(always)]
    fn dot(bits: u32, x: f32, y: f32, z: f32) -> f32 {
        let bits = bits ^ (bits >> 15);
        let component = |multiplier: u32| bits.wrapping_mul(multiplier) as i32 as f32;
        component(0x2c1b_3c6d) * x + component(0x297a_2d39) * y + component(0x7feb_352d) * z
    }
    let (i, u) = split(x);
    let (j, v) = split(y);
    let (k, w) = split(z);
    let line = |index: i32, axis: usize| {
        (index as u32)
            .wrapping_mul(PRIMES[axis])
            .wrapping_add(seed.rotate_left(11 * axis as u32))
    };
    let x0 = line(i, 0);
    let y0 = line(j, 1);
    let z0 = line(k, 2);
    let x1 = x0.wrapping_add(PRIMES[0]);
    let y1 = y0.wrapping_add(PRIMES[1]);
    let z1 = z0.wrapping_add(PRIMES[2]);
    let across = Fade::Quintic.at(u).0;
    let up = Fade::Quintic.at(v).0;
    let deep = Fade::Quintic.at(w).0;
    let a = lerp(
        dot(x0 ^ y0 ^ z0, u, v, w),
        dot(x1 ^ y0 ^ z0, u - 1.0, v, w),
        across,
    );
    let b = lerp(
        dot(x0 ^ y1 ^ z0, u, v - 1.0, w),
        dot(x1 ^ y1 ^ z0, u - 1.0, v - 1.0, w),
        across,
    );
    let c = lerp(
        dot(x0 ^ y0 ^ z1, u, v, w - 1.0),
        dot(x1 ^ y0 ^ z1, u - 1.0, v, w - 1.0),
        across,
    );
    let d = lerp(
        dot(x0 ^ y1 ^ z1, u, v - 1.0, w - 1.0),
        dot(x1 ^ y1 ^ z1, u - 1.0, v - 1.0, w - 1.0),
        across,
    );
    lerp(lerp(a, b, up), lerp(c, d, up), deep) * (1.15 / 2_147_483_648.0)
}

/// A run of points in space, one array an axis.
#[derive(Clone, Debug)]
pub struct Positions(pub [Vec<f32>; 3]);

impl Positions {
    pub fn collect(points: impl Iterator<Item = [f32; 3]>) -> Self {
        let (x, y, z) = points.map(|[x, y, z]| (x, y, z)).collect();
        Self([x, y, z])
    }

    pub fn count(&self) -> usize {
        self.0[0].len()
    }

    /// One octave at each point, with `frequency` lattice cells a unit along each axis.
    pub fn octave(&self, frequency: [f32; 3], seed: u32) -> Vec<f32> {
        let mut out = vec![0.0; self.count()];
        let [x, y, z] = &self.0;
        let shift = crate::field::math::random(seed, 0);
        vectorized!(
            for (out, ((x, y), z)) in out.iter_mut().zip(x.iter().zip(y).zip(z)) {
                *out = perlin(
                    seed,
                    [
                        x * frequency[0] + shift,
                        y * frequency[1] - shift,
                        z * frequency[2] + shift,
                    ],
                );
            }
        );
        out
    }

    /// Sums octaves of `shape(noise)`, each twice as fine as the last and `persistence` times as
    /// strong.
    pub fn octaves(
        &self,
        frequency: [f32; 3],
        count: u32,
        persistence: f32,
        seed: u32,
        shape: fn(f32) -> f32,
    ) -> Vec<f32> {
        let mut total = vec![0.0; self.count()];
        let mut amplitude = 1.0;
        for index in 0..count {
            let noise = self.octave(
                frequency.map(|value| value * (1 << index) as f32),
                reseed(seed, index),
            );
            total
                .iter_mut()
                .zip(noise)
                .for_each(|(total, noise)| *total += amplitude * shape(noise));
            amplitude *= persistence;
        }
        total
    }
}
