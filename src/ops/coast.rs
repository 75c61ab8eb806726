//! What waves do to a shore.

use super::noise;
use super::water::wetness;
use crate::field::Field;
use crate::field::math::{lerp, max, smoothstep};

pub struct Coast {
    pub level_m: f32,
    /// Ground within this height of the water is flattened into a beach.
    pub beach_m: f32,
    /// The share of the coast that is cliff.
    pub cliffs: f32,
    pub cliff_m: f32,
    /// The length of a stretch of beach or cliff.
    pub stretch_m: f64,
    pub seed: u32,
}

impl Coast {
    /// The shaped ground, and masks of the water and the beaches.
    pub fn shape(&self, ground: &Field) -> [Field; 3] {
        let stretches = noise::signed(ground.window(), self.stretch_m, 5, self.seed);
        let beach_m = max(self.beach_m, 1e-3);
        let cliff_m = max(self.cliff_m, 1e-3);

        Field::zip_into([ground, &stretches], |[z, stretch]| {
            let above = z - self.level_m;
            let rocky = smoothstep(-0.25, 0.25, 0.7 * stretch + 2.0 * (self.cliffs - 0.5));
            let sandy = above * lerp(0.15, 1.0, smoothstep(0.0, 2.2 * beach_m, above.abs()));
            // Waves plane the slope back to the foot of a cliff.
            let planed = if above > 0.0 {
                above * lerp(0.04, 1.0, smoothstep(0.75 * cliff_m, cliff_m, above))
            } else {
                above
            };
            let shaped = lerp(sandy, planed, rocky);
            [
                z + (shaped - above),
                wetness(-shaped),
                (1.0 - rocky) * smoothstep(1.3 * beach_m, 0.8 * beach_m, above.abs()),
            ]
        })
    }
}
