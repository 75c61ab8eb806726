use crate::nodes::prelude::*;
use crate::nodes::v1::water;
use crate::ops::hydrology::ponds::{self, DRY};
use crate::ops::hydrology::{Drainage, Routing};

params! {
    /// Fills basins level to their spill points. Eroded land drains, so dig a hollow in it first.
    pub struct Lakes {
        /// Basins smaller than a square this wide stay dry.
        min_size: f64 = metres(150.0, 2000.0),
        /// Basins shallower than this stay dry.
        min_depth: f32 = metres(3.0, 100.0),
        /// How far below its spill point each lake stands.
        drawdown: f32 = metres(0.0, 100.0),
    }
}

ports! {
    Lakes {
        inputs { height: Height, water: Option<Height> }
        outputs { height: Height, water: Height, mask: Mask }
    }
}

impl Node for Lakes {
    fn spec() -> Spec {
        Spec::new::<Self>("lakes", 1, "lake pond tarn basin reservoir water").bounded()
    }

    fn needs(&self, needs: &mut Needs) {
        needs.every_input();
        needs.level(needs.window.source_on(needs.survey));
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let height = cx.input(IN.height);
        let level = ponds::spread(&cx.level(cx.window.source_on(cx.survey))[0], cx.window);
        let mask = Field::zip([&level, &height], |[level, z]| water::wetness(level - z));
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
        })
    }

    fn level_needs(&self, needs: &mut Needs) {
        needs.survey_of(IN.height);
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let ground = cx.input_on(IN.height, cx.survey.whole()).to_vec();
        let drainage = Drainage::new(
            &ground,
            cx.survey.whole(),
            Routing {
                sea_level_m: DRY,
                wander: 0.0,
                seed: 0,
            },
        );
        let least_samples =
            self.min_size * self.min_size / cx.survey.cell_m().iter().product::<f64>();
        Ok(vec![Value::Mask(ponds::find(
            &drainage,
            &ground,
            self.drawdown,
            |pond| pond.samples.len() as f64 >= least_samples && pond.depth_m >= self.min_depth,
        ))])
    }
}
