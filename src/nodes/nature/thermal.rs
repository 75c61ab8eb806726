use crate::field::Grid;
use crate::nodes::cascade::cascade_level;
use crate::nodes::prelude::*;
use crate::ops::thermal;

params! {
    /// Ground steeper than the talus angle crumbles and slides, and comes to rest as scree. No
    /// material is lost.
    pub struct Thermal {
        /// The steepest slope that stands.
        talus_angle: f32 = degrees(33.0, 1.0, 80.0).slider(15.0, 60.0),
        /// About how far material travels. Taller cliffs than this can bury stay standing.
        reach: f64 = size(300.0),
    }
}

ports! {
    Thermal {
        inputs { height: Height, mask: Option<Mask> }
        outputs { height: Height, debris: Mask }
    }
}

/// On each level after the first, which only tidy what a coarser one has moved.
const REFINING_PASSES: usize = 48;

impl Thermal {
    /// Material moves a cell a pass, so it is moved far on a coarse level.
    fn first_level(&self, survey: Grid) -> Grid {
        survey.within_reach(self.reach.min(survey.extent_m() / 6.0), 6)
    }

    /// Sliding spreads like heat, as the square root of time.
    fn passes(&self, level: Grid, survey: Grid) -> f32 {
        let cells = (self.reach / level.spacing_m()).min(6.0) as f32;
        if level == self.first_level(survey) {
            2.5 * cells * cells
        } else {
            min(REFINING_PASSES as f32, 2.5 * cells * cells)
        }
    }

    fn sources(&self, window: Window, survey: Grid) -> (Window, Option<Window>) {
        let around = window.grown(self.passes(window.grid, survey).ceil().max(1.0) as usize);
        (
            around,
            (window.grid != self.first_level(survey))
                .then(|| around.source_on(window.grid.coarser())),
        )
    }
}

impl Node for Thermal {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "thermal",
            1,
            "talus scree weathering slump landslide debris repose",
        )
        .masked_by(IN.mask)
        .bounded()
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::FadesAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input(IN.height);
        needs.level(
            needs
                .window
                .source_on(cascade_level(needs.window, needs.survey)),
        );
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let change = cx.level(cx.window.source_on(cascade_level(cx.window, cx.survey)))[0]
            .resampled(cx.window);
        let cover_m = 0.02 * self.reach.min(cx.survey.extent_m() / 6.0) as f32;
        let [height, debris] = Field::zip_into(
            [&cx.input(IN.height), &change, &cx.input_or(IN.mask, 1.0)],
            |[z, change, mask]| [z + change, mask * smoothstep(0.0, cover_m, change)],
        );
        Ok(Outputs { height, debris })
    }

    fn level_needs(&self, needs: &mut Needs) {
        let (around, coarser) = self.sources(needs.window, needs.survey);
        needs.input_on(IN.height, around);
        if let Some(coarser) = coarser {
            needs.level(coarser);
        }
    }

    /// A level holds the change in height, mirrored past the world's edge as a mask is.
    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let (around, coarser) = self.sources(cx.window, cx.survey);
        let input = cx.input_on(IN.height, around);
        let start = coarser.map_or(input.clone(), |coarser| {
            Field::zip(
                [&input, &cx.level(coarser)[0].resampled(around)],
                |[z, change]| z + change,
            )
        });
        let passes = (around.width - cx.window.width) / 2;
        let mobility = Field::constant(
            around,
            self.passes(cx.window.grid, cx.survey) / passes as f32,
        );
        let relaxed = thermal::relax(
            &start,
            &mobility,
            tan_degrees(self.talus_angle),
            passes,
            cx.window,
            &cx.progress,
        )?;
        Ok(vec![Value::Mask(Field::zip(
            [&relaxed, &input.crop(cx.window)],
            |[after, before]| after - before,
        ))])
    }
}
