//! The rock under a biome, by height: a few formations, each of many beds, each of thin layers.

use serde::{Deserialize, Serialize};

use crate::field::math::{exp2, lerp, max, min, random, reseed, split};
use crate::field::{Field, Range};
use crate::ops::color::{Rgb, mix};

const STEPS: usize = 2048;
/// The usual thickness of a bed, and of one of its layers.
const BED_M: f32 = 38.0;
const LAYER_M: f32 = 6.0;
/// Flatter land than this shows only the lowest formations.
const LEAST_RELIEF_M: f32 = 60.0;
/// The share of the beds that are strays from another formation.
const STRAYS: f32 = 0.3;

/// Red, green, blue, and hardness from -1 to 1.
type Rock = [f32; 4];

#[derive(Serialize, Deserialize)]
pub struct Geology {
    lowest_m: f32,
    step_m: f32,
    /// The sum of all the rock below each step, which gives the mean between any two heights.
    sums: Vec<Rock>,
}

/// Counts beds of unequal thickness, up through the column.
struct Sequence {
    usual_m: f32,
    top_m: f32,
    seed: u32,
}

impl Sequence {
    /// A seed for the bed at this height above the bottom, which must not fall from call to call.
    fn at(&mut self, rise_m: f32) -> u32 {
        while self.top_m <= rise_m {
            self.seed = reseed(self.seed, 0);
            self.top_m += self.usual_m * exp2(4.0 * random(self.seed, 1) - 2.4);
        }
        self.seed
    }
}

impl Geology {
    /// `formations` fill `range` from the bottom up, and `banding` is how much their beds differ.
    pub fn new(formations: &[Rgb], banding: f32, range: Range, seed: u32) -> Self {
        // Folds carry the land above and below its own range.
        let range = range.union(Range {
            low: range.low,
            high: range.low + LEAST_RELIEF_M,
        });
        let lowest_m = range.at(-0.5);
        let step_m = 2.0 * range.span() / STEPS as f32;
        let [mut beds, mut layers] = [(BED_M, 0), (LAYER_M, 1)].map(|(usual_m, index)| Sequence {
            usual_m: max(min(usual_m, 0.003 * usual_m * range.span()), step_m),
            top_m: 0.0,
            seed: reseed(seed, index),
        });

        let mut sums = vec![[0.0; 4]; STEPS + 1];
        for step in 0..STEPS {
            let rise_m = step as f32 * step_m;
            let [bed, layer] = [beds.at(rise_m), layers.at(rise_m)];
            let place = range.fraction(lowest_m + beds.top_m) * formations.len() as f32;
            let formation = |place: f32| formations[(place as usize).min(formations.len() - 1)].0;

            let stray = formation(place + 4.0 * (random(bed, 2) - 0.5));
            let is_stray = f32::from(random(bed, 3) < STRAYS);
            let color = mix(formation(place), stray, banding * lerp(0.3, 0.9, is_stray));
            let hardness = 1.5 * (random(bed, 4) - 0.5) + 0.7 * (random(layer, 4) - 0.5);
            let shade =
                exp2(banding * (0.7 * (random(bed, 5) - 0.5) + 0.6 * (random(layer, 5) - 0.5)));
            let rust = banding * 0.14 * (random(bed, 6) + random(layer, 6) - 1.0);

            let rock = [
                color[0] * shade * (1.0 + rust),
                color[1] * shade,
                color[2] * shade * (1.0 - rust),
                banding * hardness,
            ];
            sums[step + 1] = std::array::from_fn(|part| sums[step][part] + rock[part]);
        }
        Self {
            lowest_m,
            step_m,
            sums,
        }
    }

    /// The mean over `spread_m` either side of each level, so that beds thinner than a cell do not
    /// sparkle.
    pub fn around(&self, [level_m, spread_m]: &[Field; 2]) -> [Field; 4] {
        let (lowest_m, per_metre) = (self.lowest_m, 1.0 / self.step_m);
        let [from, to] = Field::zip_into(
            [level_m, spread_m],
            #[inline(always)]
            |[level_m, spread_m]| {
                let half = min(max(spread_m * per_metre, 0.6), 0.25 * STEPS as f32);
                let middle = min(
                    max((level_m - lowest_m) * per_metre, half + 0.5),
                    STEPS as f32 - half - 0.5,
                );
                [middle - half, middle + half]
            },
        );

        Field::several(level_m.window(), |row, outs: &mut [&mut [f32]; 4]| {
            let mut means = vec![[0.0; 4]; from.window().width];
            for ((mean, &from), &to) in means.iter_mut().zip(from.row(row)).zip(to.row(row)) {
                let (below, above, per_step) = (self.sum(from), self.sum(to), 1.0 / (to - from));
                for part in 0..4 {
                    mean[part] = (above[part] - below[part]) * per_step;
                }
            }
            for (part, out) in outs.iter_mut().enumerate() {
                for (out, mean) in out.iter_mut().zip(&means) {
                    *out = mean[part];
                }
            }
        })
    }

    #[inline(always)]
    fn sum(&self, steps: f32) -> Rock {
        let (step, between) = split(steps);
        let step = (step as usize).min(STEPS - 1);
        let (mut sum, above) = (self.sums[step], self.sums[step + 1]);
        for part in 0..4 {
            sum[part] = lerp(sum[part], above[part], between);
        }
        sum
    }
}
