use crate::nodes::cascade::cascade_level;
use crate::nodes::prelude::*;
use crate::nodes::v1::erosion::{self, LevelState, Overview};
use crate::ops::hydrology::ponds::DRY;

params! {
    /// Rain, rivers and rockfall over the ages: branching valleys, sharp ridges, gullies, scree and
    /// flat valley floors.
    pub struct Erosion {
        /// How long the land is worn. 0 leaves it as it is.
        strength: f32 = number(1.0, 0.0, 4.0).slider(0.0, 2.5),
        /// About the spacing of the main valleys. At 0 it is chosen to suit the land.
        valley_size: f32 = number(0.0, 0.0, 1e7).slider(0.0, 4000.0).unit("m"),
        /// How much of the hillsides is cut by gullies, and how deeply.
        gullies: f32 = share(0.5),
        /// How much sediment stays, as flat valley floors and fans.
        sediment: f32 = share(0.5),
        /// How much of the steep ground is bare, broken rock.
        crags: f32 = share(0.5),
        /// Rounds the ridges, as soil does on old hills.
        softness: f32 = share(0.0),
        /// The angle at which mountainsides give way and scree comes to rest. Gentler land follows
        /// in proportion.
        talus_angle: f32 = degrees(35.0, 10.0, 70.0).slider(20.0, 55.0),
        /// How far hard beds of rock stand out as ledges.
        layering: f32 = share(0.0),
        /// The thickness of those beds.
        layer_thickness: f32 = size(60.0).when_changed("layering"),
        /// Rivers end at this height, and ground below it is left alone. Without it there is no
        /// sea.
        sea_level: Option<f32> = altitude(0.0).slider(-500.0, 2000.0).or_auto(),
        /// Another seed gives other valleys.
        seed: u32 = seed(),
    }
}

ports! {
    Erosion {
        inputs { height: Height, mask: Option<Mask>, hardness: Option<Mask> }
        outputs { height: Height, flow: Mask, wear: Mask, deposits: Mask }
    }
}

impl Erosion {
    fn settings(&self, cx: &Context<'_>, valley_m: f32) -> erosion::Erosion {
        erosion::Erosion {
            strength: self.strength,
            valley_m,
            gullies: self.gullies,
            sediment: self.sediment,
            crags: self.crags,
            softness: self.softness,
            talus_slope: tan_degrees(self.talus_angle),
            layering: self.layering,
            layer_m: self.layer_thickness,
            sea_level_m: self.sea_level.unwrap_or(DRY),
            seed: cx.seed(self.seed),
        }
    }
}

fn land_on(cx: &Context<'_>, window: Window) -> LevelState {
    LevelState::from_planes(
        cx.level(window)
            .try_into()
            .expect("a level holds the land's four planes"),
    )
}

fn values(land: LevelState) -> Vec<Value> {
    // Past the world's edge a height keeps its slope, and the rest are mirrored as masks are.
    vec![
        Value::Height(land.height),
        Value::Mask(land.loose),
        Value::Mask(land.area),
        Value::Mask(land.worn),
    ]
}

impl Node for Erosion {
    fn spec() -> Spec {
        let words = "erode hydraulic fluvial rain weather valleys gullies water";
        Spec::new::<Self>("erosion", 1, words)
            .masked_by(IN.mask)
            .bounded()
            .preset(
                "Soft hills",
                "softness = 0.8, gullies = 0.15, crags = 0, sediment = 0.7, talus_angle = 26",
            )
            .preset(
                "Alpine",
                "gullies = 0.45, crags = 0.8, sediment = 0.7, talus_angle = 40",
            )
            .preset(
                "Badlands",
                "strength = 1.8, gullies = 1, crags = 0.1, sediment = 0.35, \
                 layering = 0.3, layer_thickness = 30",
            )
            .preset(
                "Desert ranges",
                "strength = 1.4, gullies = 0.7, sediment = 1",
            )
            .preset(
                "Layered cliffs",
                "strength = 0.7, talus_angle = 48, layering = 0.9, sediment = 0.3, gullies = 0.3",
            )
    }

    fn needs(&self, needs: &mut Needs) {
        needs.every_input();
        if self.strength > 0.0 {
            needs.level(
                needs
                    .window
                    .source_on(cascade_level(needs.window, needs.survey)),
            );
            needs.level(needs.survey.whole());
        }
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let input = cx.input(IN.height);
        let nothing = Field::constant(cx.window, 0.0);
        if self.strength == 0.0 {
            return Ok(Outputs {
                height: input,
                flow: nothing.clone(),
                wear: nothing.clone(),
                deposits: nothing,
            });
        }
        let overview = cx.facts::<Overview>();
        let level = cascade_level(cx.window, cx.survey);
        let land = LevelState::from_planes(
            land_on(cx, cx.window.source_on(level))
                .into_planes()
                .map(|plane| plane.resampled(cx.window)),
        );
        let eroded = self.settings(cx, overview.valley_m).finish(
            &input,
            &cx.input_or(IN.hardness, 0.0),
            &land,
            level.spacing_m() as f32,
            &overview,
        );
        let mask = cx.input(IN.mask);
        let masked = |field: Field| {
            mask.as_ref().map_or(field.clone(), |mask| {
                Field::zip([&field, mask], |[value, mask]| value * mask)
            })
        };
        Ok(Outputs {
            height: eroded.height,
            flow: masked(eroded.flow),
            wear: masked(eroded.wear),
            deposits: masked(eroded.deposits),
        })
    }

    fn level_needs(&self, needs: &mut Needs) {
        if needs.window.grid == needs.survey {
            needs.survey_of(IN.height);
            needs.survey_of(IN.hardness);
        } else {
            let [fine, coarse] = erosion::Erosion::local_sources(needs.window);
            needs.input_on(IN.height, fine);
            needs.input_on(IN.height, coarse);
            needs.level(coarse);
            needs.level(needs.survey.whole());
        }
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        if cx.window.grid != cx.survey {
            let overview = cx.facts::<Overview>();
            let [fine, coarse] = erosion::Erosion::local_sources(cx.window);
            let inputs = [fine, coarse].map(|window| cx.input_on(IN.height, window));
            return Ok(values(self.settings(cx, overview.valley_m).local(
                inputs.each_ref(),
                &land_on(cx, coarse),
                &overview,
                cx.window,
                &cx.progress,
            )?));
        }
        let survey = cx.survey.whole();
        let extent_m = cx.survey.extent_m() as f32;
        let input = cx.input_on(IN.height, survey);
        let hardness = cx.input_on_or(IN.hardness, survey, 0.0);
        let (typical_slope, suitable_m) = erosion::measure(&input, self.sea_level.unwrap_or(DRY));
        let valley_m = if self.valley_size > 0.0 {
            self.valley_size.clamp(0.01 * extent_m, 0.5 * extent_m)
        } else {
            suitable_m
        };
        let (land, overview) = self.settings(cx, valley_m).world_wide(
            &input,
            &hardness,
            typical_slope,
            &cx.progress,
        )?;
        let bytes = overview.streams.bytes();
        Ok(values(land)
            .into_iter()
            .chain([Value::facts(overview, bytes)])
            .collect())
    }
}
