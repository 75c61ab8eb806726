use crate::field::Grid;
use crate::nodes::prelude::*;
use crate::ops::light::{self, MARGIN, Sun};
use crate::ops::slope;

params! {
    /// Baked light: sky × occlusion + sun × facing × shadow × clouds.
    pub struct Lightmap {
        /// The bearing of the sun.
        azimuth: f64 = compass(315.0),
        /// The sun's height above the horizon.
        elevation: f64 = degrees(35.0, 0.0, 90.0),
        /// The width of the sun's disc. Wider gives softer shadows.
        softness: f64 = degrees(3.0, 0.0, 30.0),
        /// The strength of the sun.
        sun: f32 = share(0.8),
        /// The strength of the sky.
        sky: f32 = share(0.2),
        /// How much of the sun is lost where the clouds input is 0.
        cloud_shade: f32 = share(1.0).when_wired(IN.clouds),
    }
}

ports! {
    Lightmap {
        inputs { height: Height, clouds: Option<Mask> }
        outputs { light: Mask, shadow: Mask, occlusion: Mask }
    }
}

/// The level that supplies what lies beyond a grid's own reach: a quarter as fine, or the survey.
fn far_level(grid: Grid, survey: Grid) -> Grid {
    Some(grid.matching_level().coarser().coarser())
        .filter(|level| level.cells() > survey.cells())
        .unwrap_or(survey)
}

/// On a grid coarser than this, a margin would be many worlds wide, so the survey's light is used
/// as it is.
const FEWEST_CELLS: u32 = 48;

impl Lightmap {
    fn sun(&self) -> Sun {
        Sun {
            azimuth_deg: self.azimuth,
            elevation_deg: self.elevation,
            width_deg: self.softness,
        }
    }

    fn near_needs(needs: &mut Needs) {
        let around = needs.window.grown(MARGIN);
        needs.input_on(IN.height, around);
        let lit = if around.grid.cells() < FEWEST_CELLS {
            needs.window
        } else {
            around
        };
        needs.level(lit.source_on(far_level(around.grid, needs.survey)));
    }

    /// The heights of the shade under the sun's two rims, and the openness to the sky.
    fn near(&self, cx: &Context<'_>) -> [Field; 3] {
        if cx.window.grid.cells() < FEWEST_CELLS {
            let survey = cx.level(cx.window.source_on(cx.survey));
            return [0, 1, 2].map(|plane| survey[plane].resampled(cx.window));
        }
        let around = cx.window.grown(MARGIN);
        let height = cx.input_on(IN.height, around);
        let far = cx.level(around.source_on(far_level(around.grid, cx.survey)));
        let [lower, upper] =
            self.sun()
                .near_shade(&height, &[far[0].clone(), far[1].clone()], cx.window);
        [
            lower,
            upper,
            light::near_openness(&height, &far[3], &far[2], cx.window),
        ]
    }
}

impl Node for Lightmap {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "lightmap",
            1,
            "light sun shadows ambient occlusion ao bake hillshade",
        )
        .bounded()
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input(IN.clouds);
        Self::near_needs(needs);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let [lower, upper, openness] = self.near(cx);
        let sunlit = light::sunlit(&cx.input(IN.height), &[lower, upper]);
        let facing = slope::facing(
            &cx.input_on(IN.height, cx.window.grown(1)),
            self.sun().direction(),
        );
        let light = Field::zip(
            [&openness, &facing, &sunlit, &cx.input_or(IN.clouds, 1.0)],
            |[open, facing, sunlit, clear]| {
                unit(
                    self.sky * open
                        + self.sun * facing * sunlit * lerp(1.0, clear, self.cloud_shade),
                )
            },
        );
        Ok(Outputs {
            light,
            shadow: sunlit,
            occlusion: openness,
        })
    }

    fn level_needs(&self, needs: &mut Needs) {
        if needs.window.grid == needs.survey {
            needs.survey_of(IN.height)
        } else {
            Self::near_needs(needs)
        }
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let (height, [lower, upper, openness]) = if cx.window.grid == cx.survey {
            let height = cx.input_on(IN.height, cx.survey.whole());
            let [lower, upper] = self.sun().whole_shade(&height);
            let openness = light::whole_openness(&height);
            (height, [lower, upper, openness])
        } else {
            (cx.input(IN.height), self.near(cx))
        };
        let [lower, upper] = light::bounded(
            [lower, upper],
            &height,
            4.0 * cx.window.grid.spacing_m() as f32,
        );
        Ok(vec![
            Value::Height(lower),
            Value::Height(upper),
            Value::Mask(openness),
            Value::Height(height),
        ])
    }
}
