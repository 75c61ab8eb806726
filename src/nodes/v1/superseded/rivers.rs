use crate::nodes::prelude::*;
use crate::nodes::v1::rivers;
use crate::nodes::v1::water;
use crate::ops::hydrology::network::Network;
use crate::ops::hydrology::ponds::{self, DRY};

params! {
    /// A connected network of rivers that run downhill to the sea, a lake or the edge, and carve
    /// their beds. Wire the water of a sea or lakes node to it, and it hands on both.
    pub struct Rivers {
        /// A river starts where it drains a square of land this wide.
        catchment: f32 = size(900.0),
        /// The width at a source. Rivers widen as they gather more land.
        width: f32 = size(8.0),
        /// The depth at a source.
        depth: f32 = number(2.0, 0.05, 1000.0).slider(0.2, 20.0).unit("m"),
        /// How widely rivers bend on flat ground.
        meander: f32 = share(0.6),
        /// The deepest notch a river cuts to leave a basin. A deeper basin holds a lake.
        breach: f32 = metres(15.0, 200.0),
        /// Another seed gives other bends.
        seed: u32 = seed(),
    }
}

ports! {
    Rivers {
        inputs { height: Height, water: Option<Height> }
        outputs { height: Height, water: Height, mask: Mask }
    }
}

impl Rivers {
    fn settings(&self, cx: &Context<'_>) -> rivers::Rivers {
        let source_m = max(self.catchment, 3.0 * cx.survey.spacing_m() as f32);
        rivers::Rivers {
            source_m2: source_m * source_m,
            width_m: self.width,
            depth_m: self.depth,
            meander: self.meander,
            breach_m: self.breach,
            seed: cx.seed(self.seed),
        }
    }
}

impl Node for Rivers {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "rivers",
            1,
            "river stream creek channel meander drainage water",
        )
        .bounded()
    }

    fn needs(&self, needs: &mut Needs) {
        needs.every_input();
        needs.level(needs.window.source_on(needs.survey));
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let [height, level, mask] = self.settings(cx).carve(
            &cx.facts::<Network>(),
            &cx.input(IN.height),
            cx.survey.spacing_m() as f32,
        );
        let lakes = ponds::spread(&cx.level(cx.window.source_on(cx.survey))[0], cx.window);
        let [level, mask] = Field::zip_into(
            [&height, &level, &mask, &lakes],
            |[z, river, mask, lake]| [max(river, lake), max(mask, water::wetness(lake - z))],
        );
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
        needs.survey_of(IN.water);
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let survey = cx.survey.whole();
        let water = cx.input_on_or(IN.water, survey, DRY);
        let (network, lakes) = self
            .settings(cx)
            .trace(&cx.input_on(IN.height, survey), &water);
        let bytes = network.bytes();
        Ok(vec![Value::Mask(lakes), Value::facts(network, bytes)])
    }
}
