//! Marble and wood.

use crate::field::math::{length, pow, reseed, split};
use crate::ops::noise::solid::Positions;

/// `sin(k(x + y + turbulence))`, sharpened into veins. Height counts too, so that veins cross a
/// cliff.
pub fn marble(
    points: &Positions,
    spacing_m: f32,
    turbulence: f32,
    octaves: u32,
    sharpness: f32,
    seed: u32,
) -> Vec<f32> {
    let swirl = points.octaves([0.6 / spacing_m; 3], octaves, 0.55, seed, f32::abs);
    let [x, y, z] = &points.0;
    let vein = |at: usize| {
        let phase = (x[at] + y[at] + 0.5 * z[at]) / spacing_m + 3.0 * turbulence * swirl[at];
        pow(
            1.0 - libm::sinf(std::f32::consts::PI * phase).abs(),
            sharpness,
        )
    };
    (0..points.count()).map(vein).collect()
}

#[derive(Clone, Copy, Debug)]
pub struct Wood {
    pub ring_m: f32,
    pub scale: [f32; 3],
    pub noise_m: [f32; 3],
    pub distortion_m: [f32; 3],
    pub octaves: u32,
}

impl Wood {
    /// Rings around a trunk that lies along x.
    pub fn rings(&self, points: &Positions, seed: u32) -> Vec<f32> {
        let frequency = self.noise_m.map(f32::recip);
        let displaced = [1, 2].map(|axis| {
            let push = points.octaves(
                frequency,
                self.octaves,
                0.5,
                reseed(seed, axis as u32),
                |noise| noise,
            );
            points.0[axis]
                .iter()
                .zip(push)
                .map(|(at, push)| at * self.scale[axis] + self.distortion_m[axis] * push)
                .collect::<Vec<f32>>()
        });
        let along = points.octaves(frequency, self.octaves, 0.5, reseed(seed, 0), |noise| noise);
        // The trunk tapers, which gives a sawn face its arches.
        let ring = |at: usize| {
            let x = points.0[0][at] * self.scale[0] + self.distortion_m[0] * along[at];
            let t = split(
                ((length(displaced[0][at], displaced[1][at]) + 0.06 * x) / self.ring_m)
                    .clamp(-4e6, 4e6),
            )
            .1;
            t * t
        };
        (0..points.count()).map(ring).collect()
    }

    /// The contour lines of stretched noise.
    pub fn planks(&self, points: &Positions, seed: u32) -> Vec<f32> {
        let noise = points.octaves(
            [0, 1, 2].map(|axis| self.scale[axis] / self.noise_m[axis]),
            self.octaves,
            0.25,
            seed,
            |noise| noise,
        );
        noise
            .into_iter()
            .map(|noise| split(20.0 * noise).1)
            .map(|t| t * t)
            .collect()
    }
}
