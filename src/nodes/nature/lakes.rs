use crate::node::role::WaterContents;
use crate::nodes::prelude::*;
use crate::nodes::water::fine;
use crate::ops::hydrology::{ponds, world};
use crate::ops::water::wetness;

params! {
    /// Fills basins level to their spill points. Eroded land drains, so dig a hollow in it first, or
    /// place a `lake`.
    pub struct Lakes {
        /// Basins smaller than a square this wide stay dry.
        min_size: f64 = metres(150.0, 2000.0).shrinks(),
        /// Basins shallower than this stay dry.
        min_depth: f32 = metres(3.0, 100.0),
        /// How far below its spill point each lake stands.
        drawdown: f32 = metres(0.0, 100.0),
        /// Outlets and dams are seen down to this width. A smaller one takes longer.
        narrowest: f64 = fine::narrowest(),
    }
}

ports! {
    Lakes {
        inputs { height: Height, water: Option<Water> }
        outputs { height: Height, water: Water, mask: Mask }
    }
}

impl Node for Lakes {
    fn spec() -> Spec {
        Spec::new::<Self>("lakes", 2, "ponds tarns basins reservoir water").bounded()
    }

    fn role(&self) -> Role {
        Role::Water(WaterContents::STANDING)
    }

    fn needs(&self, needs: &mut Needs) {
        needs.every_input();
        needs.level(needs.survey.whole());
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        fine::report(cx, self.narrowest);
        let height = cx.input(IN.height);
        let level = ponds::spread_over(&cx.facts::<Field>(), cx.window);
        Ok(Outputs {
            mask: Field::zip([&level, &height], |[level, z]| wetness(level - z)),
            water: cx.water(IN.water, &height).flooded(&level),
            height,
        })
    }

    fn level_needs(&self, needs: &mut Needs) {
        needs.every_input_on(fine::window(needs.survey, self.narrowest));
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let window = fine::window(cx.survey, self.narrowest);
        let grid = window.grid;
        let height = cx.input_on(IN.height, window);
        // A basin that holds a sea or a lake already is left as it is.
        let drainage = fine::drain(&height, &cx.water(IN.water, &height).still(), 0.0, 0);
        let levels: Vec<f32> = drainage
            .filled
            .iter()
            .map(|spill| spill - self.drawdown)
            .collect();

        let ground = world::samples(&height);
        let least_samples = self.min_size * self.min_size / grid.cell_m().iter().product::<f64>();
        let mut lakes = fine::ponds(grid.home(), &ground, &levels);
        lakes.retain(|lake| {
            lake.samples.len() as f64 >= least_samples
                && lake.level_m - ground[lake.deepest] >= self.min_depth
        });
        Ok(fine::keep(fine::with_shores(
            &fine::pond_levels(grid, &lakes),
            &height,
        )))
    }
}
