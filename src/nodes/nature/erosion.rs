use crate::node::Migration;
use crate::nodes::evolution::{LandKind, Regime};
use crate::nodes::evolver::Evolver;
use crate::nodes::prelude::*;
use crate::ops::beds::{Beds, Cap};
use crate::ops::hydrology::ponds::DRY;

params! {
    /// Rain, rivers, creep and rockfall. It keeps the shape that is wired to it, and wears valleys
    /// into that: from a few ravines to a mature range.
    pub struct Erosion {
        /// How deeply the land is worn. 0 leaves it as it is.
        strength: f32 = number(1.0, 0.0, 4.0).slider(0.0, 2.5),
        /// From a few ravines in an untouched surface at 0, to land that is valleys all over at 1.
        age: f32 = share(0.7),
        /// Forms broader than this stay as they were drawn.
        valley_size: f32 = size(400.0).shrinks().limit(1.0, 1e6),
        /// How closely the hillsides are cut by gullies.
        gullies: f32 = share(0.5),
        /// How wide the floors are that rivers build.
        sediment: f32 = share(0.5),
        /// How readily steep ground is bare, broken rock.
        crags: f32 = share(0.5),
        /// How deep the soil is. It rounds the ridges, and fills the smallest gullies.
        softness: f32 = share(0.0),
        /// The angle at which mountainsides give way. Gentler land follows in proportion.
        talus_angle: f32 = degrees(35.0, 10.0, 70.0).slider(20.0, 55.0),
        /// How far hard beds of rock stand out, as cliffs above slopes of talus.
        layering: f32 = share(0.0),
        /// About the height from one cliff to the next.
        layer_thickness: f32 = size(250.0).when_changed("layering"),
        /// How steeply the beds dip.
        dip: f32 = degrees(3.0, 0.0, 30.0).when_changed("layering"),
        /// The bearing down which they dip.
        dip_direction: f64 = compass(120.0).when_changed("layering"),
        /// Lays a hard bed over the high ground, which leaves plateaus and mesas with one rim.
        caprock: bool = toggle(false).when_changed("layering"),
        /// How far the land rises where the uplift input is white.
        uplift: f32 = metres(400.0, 2000.0).shrinks().when_wired(IN.uplift),
        /// Rivers end at this height, and ground below it is left alone. Without it there is no
        /// sea.
        sea_level: Option<f32> = altitude(0.0).slider(-500.0, 2000.0).or_auto(),
        /// Another seed gives other valleys.
        seed: u32 = seed(),
    }
}

ports! {
    Erosion {
        inputs {
            height: Height,
            mask: Option<Mask>,
            hardness: Option<Mask>,
            rain: Option<Mask>,
            uplift: Option<Mask>,
            water: Option<Water>,
        }
        outputs { height: Height, flow: Mask, wear: Mask, deposits: Mask, rock: Mask, bed: Mask }
    }
}

/// Hillsides steepen towards this many times the slope of talus, as their rock holds them.
const ROCK_OVER_TALUS: f32 = 1.2;
/// Or this many, if beds will steepen their cliffs and talus afterwards.
const BEDS_OVER_TALUS: f32 = 0.6;
/// The length over which the deepest soil creeps.
const DEEPEST_SOIL_M: f32 = 30.0;

impl Erosion {
    fn evolver(&self) -> Evolver {
        Evolver {
            has_fidelity: true,
            water: Some(IN.water),
            hardness: Some(IN.hardness),
            rain: Some(IN.rain),
            uplift: Some((IN.uplift, self.uplift)),
            ..Evolver::of(IN.height)
        }
    }

    fn regime(&self, seed: u32) -> Regime {
        let mountains = LandKind::Mountains.regime();
        let presence = min(self.strength, 1.0);
        let soil_m = lerp(2.0, DEEPEST_SOIL_M, self.softness * self.softness);
        // Cliffs retreat as a whole, and have few gullies.
        let gullying = presence * lerp(1.0, 0.4, self.layering);
        // Each control doubles or halves its length twice, on either side of a half.
        let around_half = |share: f32| exp2(4.0 * (share - 0.5));

        let regime = Regime {
            valley_m: self.valley_size,
            fidelity: 1.0,
            sharpening: 0.0,
            basin_fill: 0.0,
            // Beds dam their own streams. Any other hollow is the artist's.
            drains_lakes: self.layering * presence > 0.0,
            keeps_craters: true,
            most_sketch_slope: f32::MAX,
            // Level ground stays level.
            least_slope: 0.01,
            slope_gain: 1.5 + 1.5 * self.strength,
            most_slope: lerp(ROCK_OVER_TALUS, BEDS_OVER_TALUS, self.layering)
                * tan_degrees(self.talus_angle),
            soil_m,
            head_m: 6.0 / around_half(self.gullies) + 1.5 * soil_m,
            gully_m: lerp(1.0, 3.0, self.layering) * mountains.gully_m
                / around_half(self.gullies).sqrt(),
            incision: 0.3 * self.strength,
            maturity_m: 60.0 * self.strength,
            swale_m: 10.0 * soil_m,
            creasing: 0.25 * presence,
            sapping: lerp(mountains.sapping, 1.5, self.layering) * presence * (1.0 - self.softness),
            winding: 1.0,
            rills: 0.4 * presence,
            channel_m: 8.0 * self.sediment * presence,
            terraces: 0.7,
            pace: mountains.pace * presence.sqrt() * lerp(1.0, 1.5, unit(self.strength - 1.0)),
            unevenness: mountains.unevenness * gullying,
            grooves: mountains.grooves * gullying,
            floor_m: 60.0 * self.sediment * self.sediment * presence,
            roughness: 0.15 * presence,
            crags: self.crags * (1.0 - self.softness) * presence,
            beds: Beds {
                strength: self.layering * presence,
                thickness_m: self.layer_thickness,
                dip: bearing(self.dip_direction).map(|part| part as f32 * tan_degrees(self.dip)),
                cap: if self.caprock {
                    Cap::OnHighGround
                } else {
                    Cap::None
                },
            },
            sea_level_m: self.sea_level.unwrap_or(DRY),
            seed,
            ..mountains
        };
        regime.aged(self.age)
    }
}

impl Node for Erosion {
    fn spec() -> Spec {
        let words = "erode hydraulic fluvial rain weather valleys gullies water";
        Spec::new::<Self>("erosion", 2, words)
            .masked_by(IN.mask)
            .bounded()
            .preset("Young ravines", "age = 0.2")
            .preset("Mature range", "age = 1, strength = 1.3, crags = 0.6")
            .preset(
                "Soft hills",
                "age = 0.8, softness = 0.8, sediment = 0.8, talus_angle = 26",
            )
            .preset(
                "Layered cliffs",
                "age = 0.9, layering = 1, talus_angle = 30, gullies = 0.3",
            )
            .preset(
                "Plateau",
                "age = 0.9, layering = 1, caprock = true, talus_angle = 30",
            )
    }

    fn migrate(migration: &mut Migration) {
        let settings = &mut migration.settings;
        let number = |key: &str| settings.get(key).and_then(|value| value.number());
        let valleys_m = number("valley_size").unwrap_or(0.0);
        let layers_m = number("layer_thickness").unwrap_or(60.0);

        // Version 1 wore everything to maturity, and took the spacing of the valleys or chose it.
        settings.insert("age".to_owned(), 0.9.into());
        let kept_m = if valleys_m > 0.0 {
            (0.4 * valleys_m).clamp(1.0, 1e6)
        } else {
            400.0
        };
        settings.insert("valley_size".to_owned(), kept_m.into());
        // Its beds were many and thin.
        settings.insert(
            "layer_thickness".to_owned(),
            (4.0 * layers_m).min(1e7).into(),
        );
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::FadesAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input(IN.height);
        needs.input(IN.mask);
        if self.strength > 0.0 {
            Evolver::needs(needs);
            Evolver::needs_rivers(needs, IN.water);
        }
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        if self.strength == 0.0 {
            let [flow, wear, deposits, rock, bed] =
                std::array::repeat(Field::constant(cx.window, 0.0));
            return Ok(Outputs {
                height: cx.input(IN.height),
                flow,
                wear,
                deposits,
                rock,
                bed,
            });
        }

        let land = Evolver::run(cx, cx.input(IN.mask));
        Ok(Outputs {
            height: self.evolver().with_beds_kept(cx, land.height),
            flow: land.flow,
            wear: land.wear,
            deposits: land.deposits,
            rock: land.rock,
            bed: land.bed,
        })
    }

    fn level_needs(&self, needs: &mut Needs) {
        self.evolver().level_needs(needs);
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        self.evolver()
            .run_level(cx, self.regime(cx.seed(self.seed)))
    }
}
