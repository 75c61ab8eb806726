use crate::field::Grid;
use crate::nodes::prelude::*;
use crate::ops::hydrology::ponds::{self, DRY, FILL_MARGIN};
use crate::ops::hydrology::{Drainage, Routing};

params! {
    /// Fills every hollow level to its spill point, so that all the land drains. Its `depth` is how
    /// much was added.
    pub struct Fill {}
}

ports! {
    Fill {
        inputs { height: Height, mask: Option<Mask> }
        outputs { height: Height, depth: Height }
    }
}

/// The ponds that a window starts from: those of the next coarser level, or of the survey itself.
fn sources(window: Window, survey: Grid) -> (Window, Window) {
    let around = window.grown(FILL_MARGIN);
    let coarser = window.grid.matching_level().coarser();
    (
        around,
        around.source_on(if coarser.cells() > survey.cells() {
            coarser
        } else {
            survey
        }),
    )
}

fn filled(cx: &Context<'_>) -> Result<Field, crate::field::Cancelled> {
    let (around, coarser) = sources(cx.window, cx.survey);
    let ground = Field::zip(
        [
            &cx.input_on(IN.height, around),
            &ponds::spread(&cx.level(coarser)[0], around),
        ],
        |[z, pond]| max(z, pond),
    );
    if cx.window.grid == cx.survey {
        Ok(ground.crop(cx.window))
    } else {
        ponds::fill_small(&ground, cx.window, &cx.progress)
    }
}

impl Node for Fill {
    fn spec() -> Spec {
        Spec::new::<Self>("fill", 1, "depressions sinks pits basins flood drain")
            .masked_by(IN.mask)
            .bounded()
    }

    fn needs(&self, needs: &mut Needs) {
        let (around, coarser) = sources(needs.window, needs.survey);
        needs.input_on(IN.height, around);
        needs.level(coarser);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let filled = filled(cx)?;
        let depth = Field::zip(
            [&filled, &cx.input(IN.height), &cx.input_or(IN.mask, 1.0)],
            |[after, before, mask]| mask * (after - before),
        );
        Ok(Outputs {
            height: filled,
            depth,
        })
    }

    fn level_needs(&self, needs: &mut Needs) {
        if needs.window.grid == needs.survey {
            needs.survey_of(IN.height)
        } else {
            self.needs(needs)
        }
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        if cx.window.grid != cx.survey {
            return Ok(vec![Value::Mask(Field::zip(
                [&filled(cx)?, &cx.input(IN.height)],
                |[after, before]| {
                    if after > before { after } else { DRY }
                },
            ))]);
        }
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
        Ok(vec![Value::Mask(ponds::find(
            &drainage,
            &ground,
            0.0,
            |_| true,
        ))])
    }
}
