//! The frame in which a landform is drawn.

use crate::field::math::{bearing, reseed};
use crate::field::{Field, Window};
use crate::node::Context;
use crate::ops::noise::{self, Fractal, Style};

/// Where a landform stands.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub window: Window,
    pub centre_m: [f64; 2],
    /// The length that everything else is measured in.
    pub size_m: f64,
    pub direction_deg: f64,
    pub seed: u32,
}

pub fn site(
    cx: &Context<'_>,
    centre_m: [f64; 2],
    size_m: f64,
    direction_deg: f64,
    seed: u32,
) -> Site {
    Site {
        window: cx.window,
        centre_m,
        size_m,
        direction_deg,
        seed: cx.seed(seed),
    }
}

impl Site {
    /// Each sample's place in sizes: along the direction, and across it to the right.
    pub fn coordinates(&self) -> [Field; 2] {
        let [east, north] = bearing(self.direction_deg);
        [[east, north], [north, -east]].map(|axis| {
            Field::from_positions(self.window, |[x, y]| {
                (((x - self.centre_m[0]) * axis[0] + (y - self.centre_m[1]) * axis[1])
                    / self.size_m) as f32
            })
        })
    }

    /// The same, a row at a time.
    pub fn rows(&self) -> impl Fn(usize) -> [Vec<f32>; 2] + Sync + use<> {
        let coordinates = self.coordinates();
        move |row| coordinates.each_ref().map(|plane| plane.row(row).to_vec())
    }

    /// [`Self::coordinates`], pushed about by up to `amount` by noise of `size`.
    pub(super) fn wobbled(&self, size: f64, amount: f32) -> [Field; 2] {
        let coordinates = self.coordinates();
        [0, 1].map(|axis| {
            Field::zip(
                [
                    &coordinates[axis],
                    &self.noise(size, 8, 1.15, 90 + axis as u32),
                ],
                |[at, push]| at + amount * push,
            )
        })
    }

    /// Noise that moves with the landform.
    fn own_noise(&self) -> Fractal {
        Fractal {
            origin_m: self.centre_m,
            ..Fractal::new(self.size_m, 1, self.seed)
        }
    }

    /// About -1 to 1.
    pub fn noise(&self, size: f64, octaves: u32, hurst: f64, index: u32) -> Field {
        let seed = reseed(self.seed, index);
        Fractal {
            feature_m: size * self.size_m,
            octaves,
            hurst,
            seed,
            amplitude: noise::SIGNED_AMPLITUDE,
            ..self.own_noise()
        }
        .raw(self.window)
    }

    /// Branching crests, from about 0 to 1.
    pub(super) fn crests(&self, size: f64, hurst: f64, index: u32) -> Field {
        let (feature_m, seed) = (size * self.size_m, reseed(self.seed, index));
        let ridged = Fractal {
            feature_m,
            octaves: 10,
            hurst,
            seed,
            style: Style::Ridged,
            basis: noise::Basis::Simplex,
            distortion: 0.25,
            ..self.own_noise()
        };
        ridged.scaled(self.window, 1.0, None)
    }
}
