use crate::field::Edge;
use crate::node::role::WaterContents;
use crate::nodes::prelude::*;
use crate::nodes::water::fine;
use crate::ops::blur;
use crate::ops::coast::Coast;
use crate::ops::hydrology::ponds::{self, DRY};
use crate::ops::hydrology::world;
use crate::ops::water::wetness;

params! {
    /// A sea at one level, whose waves leave beaches along some of the coast and cliffs along the
    /// rest.
    pub struct Sea {
        /// The height of the water.
        level: f32 = altitude(400.0).slider(-500.0, 2000.0).shrinks(),
        /// Also floods low ground that the sea cannot reach.
        inland: bool = toggle(true),
        /// Inlets and dikes are seen down to this width. A smaller one takes longer.
        narrowest: f64 = fine::narrowest().when_changed("inland"),
        /// Ground within this height of the water is flattened into a beach.
        beach_height: f32 = metres(18.0, 100.0).shrinks(),
        /// The share of the coast that is cliff.
        cliffs: f32 = share(0.35),
        /// The height of the cliffs.
        cliff_height: f32 = metres(45.0, 300.0).shrinks(),
        /// The length of a stretch of beach or cliff.
        stretch: f64 = size(1800.0).shrinks(),
        /// Another seed puts the cliffs elsewhere.
        seed: u32 = seed(),
    }
}

ports! {
    Sea {
        inputs { height: Height, water: Option<Water> }
        outputs { height: Height, water: Water, mask: Mask, beach: Mask }
    }
}

/// Waves shape the land to about this share of a stretch from the open sea.
const WAVE_REACH: f64 = 0.15;

/// Where the sea can get to.
#[derive(Serialize, Deserialize)]
struct Reach {
    /// A map of ponds.
    level: Field,
    /// From 0 to 1: how far its waves shape the land.
    waves: Field,
}

impl Node for Sea {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "sea",
            2,
            "ocean coast beach shore cliffs water level coastal",
        )
    }

    fn role(&self) -> Role {
        Role::Water(WaterContents::STANDING)
    }

    fn needs(&self, needs: &mut Needs) {
        needs.every_input();
        if !self.inland {
            needs.level(needs.survey.whole());
        }
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let coast = Coast {
            level_m: self.level,
            beach_m: self.beach_height,
            cliffs: self.cliffs,
            cliff_m: self.cliff_height,
            stretch_m: self.stretch,
            seed: cx.seed(self.seed),
        };
        let before = cx.input(IN.height);
        let [mut height, _, mut beach] = coast.shape(&before);

        let mut level = Field::constant(cx.window, self.level);
        if !self.inland {
            fine::report(cx, self.narrowest);
            let reach = cx.facts::<Reach>();
            let waves = reach.waves.spread_over(cx.window, Edge::Mirror).map(unit);
            level = ponds::spread_over(&reach.level, cx.window);
            height = Field::zip([&before, &height, &waves], |[before, after, waves]| {
                blend(before, after, waves)
            });
            beach = Field::zip([&beach, &waves], |[beach, waves]| beach * waves);
        }
        Ok(Outputs {
            water: cx.water(IN.water, &before).on(&height).flooded(&level),
            mask: Field::zip([&level, &height], |[level, z]| wetness(level - z)),
            height,
            beach,
        })
    }

    fn level_needs(&self, needs: &mut Needs) {
        needs.input_on(IN.height, fine::window(needs.survey, self.narrowest));
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let window = fine::window(cx.survey, self.narrowest);
        let (grid, home) = (window.grid, window.grid.home());
        let height = cx.input_on(IN.height, window);
        let ground = world::samples(&height);
        let mut seas = fine::ponds(home, &ground, &vec![self.level; ground.len()]);

        // A world with no edges has its largest water for a sea.
        if matches!(grid.wrap, Wrap::Both | Wrap::Sphere) {
            let largest = seas.iter().map(|sea| sea.samples.len()).max();
            seas.retain(|sea| Some(sea.samples.len()) == largest);
        } else {
            seas.retain(|sea| sea.samples.iter().any(|&at| world::is_on_edge(home, at)));
        }

        let level = fine::pond_levels(grid, &seas);
        let sigma_cells = (WAVE_REACH * self.stretch / grid.spacing_m()).clamp(1.0, 64.0);
        let near = blur::alone(&level.map(|level| f32::from(level > DRY)), sigma_cells);
        let waves = near.map(|share| smoothstep(0.0, 0.05, share));
        let level = fine::with_shores(&level, &height);
        let bytes = 2 * level.bytes();
        Ok(vec![Value::facts(Reach { level, waves }, bytes)])
    }
}
