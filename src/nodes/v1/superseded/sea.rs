use crate::nodes::prelude::*;
use crate::nodes::v1::water;
use crate::ops::coast::Coast;
use crate::ops::hydrology::ponds::DRY;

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
        let coast = Coast {
            level_m: self.level,
            beach_m: self.beach_height,
            cliffs: self.cliffs,
            cliff_m: self.cliff_height,
            stretch_m: self.stretch,
            seed: cx.seed(self.seed),
        };
        let [height, mask, beach] = coast.shape(&cx.input(IN.height));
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
