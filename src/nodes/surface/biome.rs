use crate::field::Edge;
use crate::node::role::{LayerSummary, SplatRole};
use crate::nodes::cover::{
    Altitudes, Climate, ClimateKind, Hints, Province, Runoff, Scene, Weather,
};
use crate::nodes::materials::Ground;
use crate::nodes::prelude::*;
use crate::nodes::reader::Reader;
use crate::ops::color::{Rgb, mix};
use crate::ops::hydrology::ponds::DRY;
use crate::ops::material::{Material, Surface};
use crate::ops::splat::Splat;
use crate::ops::stencil::in_tiles;
use crate::ops::{blur, corridor};

params! {
    /// Covers the land as a climate would, and gives its colour, ten splat layers and the density of
    /// its plants. The height alone is enough; the other inputs tell it what erosion, water and snow
    /// have done. Roads are gravel, and a clearing has no trees or bushes.
    pub struct Biome {
        /// What grows, and on what rock.
        climate: ClimateKind = one_of(ClimateKind::Alpine),
        /// The climate where the mix is white.
        other_climate: ClimateKind = one_of(ClimateKind::Steppe).when_wired(IN.mix),
        /// Drier than the climate below a half, and wetter above it.
        wetness: f32 = share(0.5),
        /// More of it lifts the tree line and the snow.
        warmth: f32 = share(0.5),
        /// From midwinter at 0, through midsummer at a half, to midwinter again.
        season: f32 = share(0.5),
        /// The height at which trees end. The grass and the snow follow it. Without it, the zones are
        /// fitted to the land.
        tree_line: Option<f32> = altitude(1000.0).or_auto(),
        /// The bearing of the midday sun, which dries the slopes that face it.
        sun_direction: f64 = compass(180.0),
        /// Another seed gives other beds and patches.
        seed: u32 = seed(),
    }
}

ports! {
    Biome {
        inputs {
            height: Height,
            flow: Option<Mask>,
            deposits: Option<Mask>,
            rock: Option<Mask>,
            beds: Option<Mask>,
            water: Option<Water>,
            snow: Option<Mask>,
            mix: Option<Mask>,
            clearing: Option<Mask>,
        }
        outputs { splat: Splat, color: Color, plants: Mask }
    }
}

const READER: Reader = Reader(IN.height);
/// Water must be about this wide to have a beach.
const SHORE_M: f64 = 120.0;
/// Where none is wired, water lies this far under the ground.
const DRY_DEPTH_M: f32 = 10.0;

#[derive(Serialize, Deserialize)]
struct World {
    /// For the climate, and for the other if there is a mix.
    provinces: Vec<Province>,
    /// How much of the land round about is water.
    shore: Option<Field>,
}

impl Biome {
    fn climate(&self, kind: ClimateKind) -> Climate {
        kind.climate().under(Weather {
            wetness: self.wetness,
            warmth: self.warmth,
            season: self.season,
        })
    }

    /// The name and the material of each weight.
    fn layers(&self) -> [(&'static str, Material); 10] {
        let climate = self.climate(self.climate);
        let stone = climate.formations[climate.formations.len() / 2];
        let (soil, rock) = match self.climate {
            ClimateKind::RedDesert | ClimateKind::SandDesert => (Ground::Soil, Ground::Sandstone),
            ClimateKind::Volcanic => (Ground::Ash, Ground::Lava),
            _ => (Ground::Soil, Ground::Rock),
        };
        let grass = if self.climate == ClimateKind::Tundra {
            Ground::Moss
        } else {
            Ground::Grass
        };

        let of = |ground: Ground, color: Rgb| Material {
            color,
            ..ground.material()
        };
        let litter = Ground::ForestFloor.material();
        let forest = Material {
            color: Rgb(mix(litter.color.0, climate.dry_grass.0, 0.15)),
            surface: Surface::Canopy,
            ..litter
        };
        [
            ("soil", of(soil, climate.soil)),
            ("dry_grass", of(Ground::DryGrass, climate.dry_grass)),
            ("grass", of(grass, climate.grass)),
            ("scrub", of(Ground::Heath, climate.bush)),
            ("forest", forest),
            ("scree", of(Ground::Scree, stone)),
            ("rock", of(rock, stone)),
            ("gravel", of(Ground::Gravel, climate.gravel)),
            ("sand", of(Ground::Sand, climate.sand)),
            ("snow", of(Ground::Snow, climate.snow)),
        ]
    }
}

fn hints(cx: &Context<'_>, world: &World, height: &Field) -> Hints {
    let window = height.window();
    let [road, verge] = corridor::roadways(&cx.courses(IN.water), window);
    Hints {
        road,
        cleared: Field::zip(
            [&verge, &cx.input_on_or(IN.clearing, window, 0.0)],
            |[verge, clearing]| max(verge, clearing),
        ),
        flow: cx.input_on_or(IN.flow, window, 0.0),
        deposits: cx.input_on_or(IN.deposits, window, 0.0),
        rock: cx.input_on_or(IN.rock, window, 0.0),
        beds: cx.input_on_or(IN.beds, window, 0.5),
        snow: cx.input_on(IN.snow, window),
        depth_m: match cx.input_on(IN.water, window) {
            Some(water) => Field::zip([&water, height], |[water, z]| max(water - z, -DRY_DEPTH_M)),
            None => Field::constant(window, -DRY_DEPTH_M),
        },
        shore: match &world.shore {
            Some(shore) => shore.spread_over(window, Edge::Mirror),
            None => Field::constant(window, 0.0),
        },
    }
}

impl Node for Biome {
    fn spec() -> Spec {
        let words = "climate colour color texture satmap vegetation ecosystem natural photograph";
        let mut spec = Spec::new::<Self>("biome", 1, words).bounded();
        for (name, climate) in [
            ("Alpine biome", "alpine"),
            ("Temperate biome", "temperate"),
            ("Boreal biome", "boreal"),
            ("Tundra biome", "tundra"),
            ("Mediterranean biome", "mediterranean"),
            ("Steppe biome", "steppe"),
            ("Red desert biome", "red_desert"),
            ("Sand desert biome", "sand_desert"),
            ("Tropical biome", "tropical"),
            ("Volcanic biome", "volcanic"),
        ] {
            spec = spec.preset_of(name, "climate", climate.into());
        }
        spec
    }

    fn role(&self) -> Role {
        let summary = |(name, material): (&str, Material)| LayerSummary {
            name: name.to_owned(),
            color: material.color,
            bands: None,
            texture: Some(material.source),
        };
        Role::Splat(SplatRole {
            layers: self.layers().map(summary).into(),
            under: None,
            mask_inputs: Vec::new(),
        })
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.every_input();
        READER.needs(needs);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let (world, runoff) = (cx.facts::<World>(), cx.facts::<Runoff>());
        // It reads some thirty fields, which a small tile keeps in the processor's cache.
        let planes = in_tiles(cx.window, 0, &cx.progress, |tile| {
            let lie = READER.lie(cx, tile.window, self.sun_direction);
            let hints = hints(cx, &world, &lie.height);
            let scene = Scene::new(lie, &runoff, hints, cx.seed(self.seed));

            let mut cover = scene.cover(&world.provinces[0]);
            if let Some(mask) = cx
                .input_on(IN.mix, tile.window)
                .filter(|mask| mask.range().high > 0.0)
            {
                cover = scene.mixed(&cover, &scene.cover(&world.provinces[1]), &mask);
            }
            cover.map(|plane| plane.to_vec())
        })?;

        let [red, green, blue, plants, weights @ ..] = planes;
        let color = [red, green, blue];
        let splat = Splat {
            weights: weights.into(),
            materials: self.layers().map(|(_, material)| material).into(),
            color: color.clone(),
        };
        Ok(Outputs {
            splat,
            color,
            plants,
        })
    }

    fn level_needs(&self, needs: &mut Needs) {
        READER.level_needs(needs);
        needs.survey_of(IN.water);
        needs.survey_of(IN.mix);
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let whole = cx.survey.whole();
        let height = cx.input_on(IN.height, whole);
        let mut values = READER.run_level(cx, true);
        let runoff = values
            .iter()
            .find_map(Value::as_facts::<Runoff>)
            .expect("it was asked for");

        let water = cx.input_on(IN.water, whole);
        let shore = water.as_ref().map(|water| {
            let is_wet = Field::zip([water, &height], |[water, z]| f32::from(water > z));
            blur::alone(&is_wet, SHORE_M / cx.survey.spacing_m())
        });
        let levels = water.map_or(vec![DRY; whole.count()], |water| water.to_vec());
        let dry: Vec<f32> = height
            .to_vec()
            .into_iter()
            .zip(levels)
            .filter(|(z, level)| z >= level)
            .map(|(z, _)| z)
            .collect();
        let fitted = Altitudes::new(if dry.is_empty() { height.to_vec() } else { dry });

        let mut provinces = Vec::new();
        for kind in std::iter::once(self.climate).chain(cx.kind(IN.mix).map(|_| self.other_climate))
        {
            let climate = self.climate(kind);
            let altitudes = self
                .tree_line
                .map_or(fitted, |line_m| fitted.with_tree_line(&climate, line_m));
            provinces.push(Province::new(
                climate,
                &height,
                &runoff,
                altitudes,
                cx.seed(self.seed),
            ));
        }

        let bytes = height.bytes() + provinces.iter().map(Province::bytes).sum::<usize>();
        values.push(Value::facts(World { provinces, shore }, bytes));
        Ok(values)
    }
}
