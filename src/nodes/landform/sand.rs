//! The four forms that wind gives to sand, each for a height of about 1.

use std::f32::consts::TAU;

use crate::nodes::prelude::*;
use crate::ops::noise;
use crate::ops::sites::Sites;

/// Dry sand slips at this slope.
const SLIP: f32 = 0.64;

pub struct Wind {
    pub spacing_m: f32,
    pub height_m: f32,
    /// The unit vector that it blows along.
    pub toward: [f32; 2],
    pub sinuosity: f32,
    pub coverage: f32,
    pub origin_m: [f64; 2],
    pub seed: u32,
}

/// The cosine of an angle in turns, to within 0.002.
#[inline(always)]
fn cos_turns(turns: f32) -> f32 {
    let from_peak = 1.0 - 2.0 * (split(turns).1 - 0.5).abs();
    let x = 1.0 - 2.0 * from_peak;
    x * (1.5703 - x * x * (0.6422 - 0.0719 * x * x))
}

/// The angle of a vector, in turns from 0 to 1.
#[inline(always)]
fn turns_of(x: f32, y: f32) -> f32 {
    let first = slope_degrees(min(y.abs() / max(x.abs(), 1e-9), 1e6)) / 360.0;
    let upper = if x < 0.0 { 0.5 - first } else { first };
    if y < 0.0 { 1.0 - upper } else { upper }
}

impl Wind {
    fn sites(&self, spacings: f32, index: u32) -> Sites {
        Sites {
            spacing_m: f64::from(spacings * self.spacing_m),
            origin_m: self.origin_m,
            seed: reseed(self.seed, index),
        }
    }

    fn noise(&self, window: Window, spacings: f32, index: u32) -> Field {
        noise::grainless(
            window,
            f64::from(spacings * self.spacing_m),
            2,
            1.3,
            reseed(self.seed, index),
        )
    }

    /// Where each sample lies between two crests, from 0 to 1, and how well formed they are there.
    ///
    /// Patches of waves are summed, and the sum's phase taken. Where patches disagree the phase
    /// winds round a point, and a crest forks or ends, as real ones do.
    fn waves(&self, window: Window, across: [f32; 2], patch_spacings: f32) -> [Field; 2] {
        let reach_m = 1.5 * patch_spacings * self.spacing_m;
        let [real, imaginary] =
            self.sites(patch_spacings, 1)
                .paint(window, reach_m, [0.0; 2], |site| {
                    let frequency = lerp(0.8, 1.2, site.draw(0)) / self.spacing_m;
                    let veer = 0.5 * self.sinuosity * (site.draw(1) - 0.5);
                    let wave = [across[0] - veer * across[1], across[1] + veer * across[0]]
                        .map(|part| part * frequency);
                    let phase = site.draw(2);
                    Some(
                        #[inline(always)]
                        move |[real, imaginary]: &mut [f32; 2], [x, y]: [f32; 2]| {
                            let near = max(1.0 - (x * x + y * y) / (reach_m * reach_m), 0.0);
                            let turns = x * wave[0] + y * wave[1] + phase;
                            *real += near * near * near * cos_turns(turns);
                            *imaginary += near * near * near * cos_turns(turns - 0.25);
                        },
                    )
                });

        Field::zip_into(
            [&real, &imaginary, &self.noise(window, 0.7, 2)],
            |[real, imaginary, wiggle]| {
                let turns = turns_of(real, imaginary) + 0.35 * self.sinuosity * wiggle;
                [
                    split(turns).1,
                    smoothstep(0.0, 0.45, length(real, imaginary)),
                ]
            },
        )
    }

    /// How tall the crests are at each sample, which varies along them.
    fn tallness(&self, window: Window) -> Field {
        self.noise(window, 1.1, 3)
            .map(|swell| unit(0.72 + 0.45 * swell))
    }

    /// Ridges across one steady wind: a long convex back, and a slip face.
    pub fn transverse(&self, window: Window) -> Field {
        let [way, form] = self.waves(window, self.toward, 1.5);
        let back = lerp(0.35, 1.0, self.coverage);
        Field::zip(
            [&way, &form, &self.tallness(window)],
            |[way, form, tallness]| {
                let tall = form * tallness;
                let face = min(tall * self.height_m / (SLIP * self.spacing_m), 0.5) + 1e-4;
                let climbed = unit(1.0 - (1.0 - face - way) / (back * (1.0 - face)));
                tall * min(
                    climbed * climbed * (2.2 - 1.2 * climbed),
                    (1.0 - way) / face,
                )
            },
        )
    }

    /// Long ridges along the mean of two winds, with one sharp, winding crest.
    pub fn linear(&self, window: Window) -> Field {
        let [way, form] = self.waves(window, [self.toward[1], -self.toward[0]], 5.0);
        let half_width = lerp(0.2, 0.5, self.coverage);
        let wiggles = self.noise(window, 0.3, 4);
        Field::zip(
            [&way, &form, &self.tallness(window), &wiggles],
            |[way, form, tallness, wiggle]| {
                let out = (way - 0.5) / half_width;
                let crest = 0.25 * self.sinuosity * wiggle * max(1.0 - out * out, 0.0);
                let near = max(1.0 - (out - crest).abs(), 0.0);
                form * tallness * near * lerp(near, 1.0, 0.2)
            },
        )
    }

    /// Lone crescents: a low dome, with a hollow slipped out of its lee between two horns.
    pub fn barchans(&self, window: Window) -> Field {
        let [east, north] = self.toward;
        let [sand] = self
            .sites(0.75, 5)
            .paint(window, 0.75 * self.spacing_m, [0.0], |site| {
                let size = lerp(0.35, 1.0, site.draw(0) * site.draw(1).sqrt());
                let radius_m = 0.5 * size * self.spacing_m;
                let lean = self.sinuosity * (site.draw(2) - 0.5) * 0.5;
                let slip = max(SLIP * radius_m / (size * self.height_m + 1e-3), 2.5);

                let brush = move |[sand]: &mut [f32; 1], [x, y]: [f32; 2]| {
                    let down = (x * east + y * north) / radius_m;
                    let side = (x * north - y * east) / radius_m;
                    // The flanks travel faster than the middle, and so trail off downwind.
                    let swept = down - 0.55 * side * side;
                    let dome = max(1.0 - 0.8 * swept * swept - side * side, 0.0);
                    let face = slip * (length(down - 0.8, 1.15 * (side - lean)) - 0.55);
                    *sand = max(*sand, size * min(dome * lerp(dome, 1.0, 0.3), face));
                };
                (site.draw(3) < lerp(0.15, 1.0, self.coverage)).then_some(brush)
            });
        sand
    }

    /// Pyramids with three to five winding arms, under winds from all sides.
    pub fn stars(&self, window: Window) -> Field {
        const MOST_ARMS: usize = 5;

        let reach_m = lerp(0.7, 1.1, self.coverage) * self.spacing_m;
        let [sand] = self.sites(1.0, 6).paint(window, reach_m, [0.0], |site| {
            let size = lerp(0.55, 1.0, site.draw(0));
            let count = 3 + (2.99 * site.draw(1)) as u32;
            let arms: [[f32; 4]; MOST_ARMS] = std::array::from_fn(|index| {
                let index = index as u32 % count;
                let turns =
                    site.draw(2) + (index as f32 + 0.5 * site.draw(3 + index)) / count as f32;
                let long_m = size * reach_m * lerp(0.6, 0.9, site.draw(10 + index));
                [
                    cos_turns(turns) / long_m,
                    cos_turns(turns - 0.25) / long_m,
                    site.draw(20 + index),
                    long_m,
                ]
            });
            let side_slope = 0.8 * SLIP / (size * self.height_m + 1e-3);

            Some(
                #[inline(always)]
                move |[sand]: &mut [f32; 1], [x, y]: [f32; 2]| {
                    let plinth = max(1.0 - length(x, y) / (size * reach_m), 0.0);
                    let mut tallest = 0.0;
                    for [east, north, phase, long_m] in arms {
                        let out = x * east + y * north;
                        let swing =
                            1.3 * self.sinuosity * unit(out) * cos_turns(1.3 * out + phase) / TAU;
                        let beside = length(x * north - y * east - swing, max(-out, 0.0));
                        let crest = unit(1.0 - out) * lerp(unit(1.0 - out), 1.0, 0.5);
                        let flank = max(crest - beside * max(side_slope * long_m, 2.5) * 0.6, 0.0);
                        tallest = max(tallest, flank * lerp(flank / (crest + 1e-6), 1.0, 0.35));
                    }
                    *sand = max(*sand, size * (0.7 * tallest + 0.3 * plinth * plinth));
                },
            )
        });
        sand
    }
}
