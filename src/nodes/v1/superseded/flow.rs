use crate::nodes::cascade::cascade_level;
use crate::nodes::prelude::*;
use crate::ops::hydrology::local::{self, GATHER_MARGIN};
use crate::ops::hydrology::network::{Network, Tracing};
use crate::ops::hydrology::ponds::DRY;
use crate::ops::hydrology::{Drainage, Routing};

params! {
    /// Where rain gathers and runs on any height: faint in rills and white in rivers.
    pub struct Flow {
        /// The mask begins where a square of land this wide drains through.
        faintest: f32 = size(40.0),
        /// It is white where a square this wide does.
        brightest: f32 = size(2000.0),
    }
}

ports! {
    Flow {
        inputs { height: Height }
        outputs { flow: Mask }
    }
}

impl Node for Flow {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "flow",
            1,
            "accumulation drainage catchment wetness streams flowmap",
        )
        .bounded()
    }

    fn needs(&self, needs: &mut Needs) {
        needs.level(
            needs
                .window
                .source_on(cascade_level(needs.window, needs.survey)),
        );
        needs.level(needs.survey.whole());
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let level = cascade_level(cx.window, cx.survey);
        let cell_m = cx.window.grid.spacing_m() as f32;
        let from = 2.0 * log2(self.faintest);
        let to = 2.0 * log2(max(self.brightest, 1.1 * self.faintest));
        let shade = |catchment_m2: f32| unit((log2(max(catchment_m2, 1e-9)) - from) / (to - from));
        // The catchment for each unit of width is what stays the same as cells shrink.
        let level_cell_m2 = (level.spacing_m() * cx.survey.spacing_m()) as f32;
        let rills = cx.level(cx.window.source_on(level))[0]
            .resampled(cx.window)
            .map(|area| shade(area * level_cell_m2));
        // A stream drawn wider than it is, to show at all, is fainter.
        let true_reach_m = 0.6 * cx.survey.spacing_m() as f32;
        let reach_m = max(1.2 * cell_m, true_reach_m);
        let strength = (true_reach_m / reach_m).sqrt();
        // Water moved a cell at a time stops in every pit, so the streams that cross them are drawn
        // from the survey.
        let [flow] = cx.facts::<Network>().draw(
            [&rills],
            |_| reach_m,
            |[flow], station, distance_m| {
                *flow = max(
                    *flow,
                    strength
                        * shade(station.catchment_m2)
                        * smoothstep(reach_m, 0.5 * reach_m, distance_m),
                );
            },
        );
        Ok(Outputs { flow })
    }

    fn level_needs(&self, needs: &mut Needs) {
        let around = needs.window.grown(GATHER_MARGIN);
        if needs.window.grid == needs.survey {
            needs.survey_of(IN.height);
        } else {
            needs.input_on(IN.height, around);
            needs.level(around.source_on(around.grid.coarser()));
        }
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let around = cx.window.grown(GATHER_MARGIN);
        if cx.window.grid != cx.survey {
            let coarse = &cx.level(around.source_on(around.grid.coarser()))[0];
            return Ok(vec![Value::Mask(local::catchments(
                &cx.input_on(IN.height, around),
                coarse,
                cx.window,
                &cx.progress,
            )?)]);
        }
        let survey = cx.survey.whole();
        let cell_m = cx.survey.spacing_m() as f32;
        let ground = cx.input_on(IN.height, survey);
        let drainage = Drainage::new(
            &ground.to_vec(),
            survey,
            Routing {
                sea_level_m: DRY,
                wander: 0.4,
                seed: 0,
            },
        );
        let areas = drainage.areas();
        let tracing = Tracing {
            source_m2: 60.0 * cell_m * cell_m,
            meander: 0.0,
            flat_slope: 0.1,
            seed: 0,
        };
        let network = Network::trace(&drainage, &areas, &drainage.filled, &ground, tracing);
        let bytes = network.bytes();
        Ok(vec![
            Value::Mask(Field::new(survey, areas)),
            Value::facts(network, bytes),
        ])
    }
}
