use crate::nodes::prelude::*;
use crate::nodes::v1::water;
use crate::ops::hydrology::ponds::DRY;
use crate::ops::noise;

params! {
    /// A sea at one level, whose waves leave beaches along some of the coast and cliffs along the
    /// rest.
    pub struct Sea {
        /// The height of the water.
        level: f32 = altitude(400.0).slider(-500.0, 2000.0),
        /// Ground within this height of the water is flattened into a beach.
        beach_height: f32 = metres(18.0, 100.0),
        /// The share of the coast that is cliff.
        cliffs: f32 = share(0.35),
        /// The height of the cliffs.
        cliff_height: f32 = metres(45.0, 300.0),
        /// The length of a stretch of beach or cliff.
        stretch: f64 = size(1800.0),
        /// Another seed puts the cliffs elsewhere.
        seed: u32 = seed(),
    }
}

ports! {
    Sea {
        inputs { height: Height, water: Option<Height> }
        outputs { height: Height, water: Height, mask: Mask, beach: Mask }
    }
}

impl Node for Sea {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "sea",
            1,
            "ocean coast beach shore cliffs water level coastal",
        )
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let stretches = noise::signed(cx.window, self.stretch, 5, cx.seed(self.seed));
        let beach_m = max(self.beach_height, 1e-3);
        let cliff_m = max(self.cliff_height, 1e-3);
        let [height, mask, beach] =
            Field::zip_into([&cx.input(IN.height), &stretches], |[z, stretch]| {
                let above = z - self.level;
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
                    water::wetness(-shaped),
                    (1.0 - rocky) * smoothstep(1.3 * beach_m, 0.8 * beach_m, above.abs()),
                ]
            });
        let level = Field::constant(cx.window, self.level);
        let water = water::joined(
            &height,
            &level,
            &cx.input(IN.height),
            &cx.input_or(IN.water, DRY),
        );
        Ok(Outputs {
            height,
            water,
            mask,
            beach,
        })
    }
}
