use crate::field::Edge;
use crate::node::role::WaterContents;
use crate::nodes::prelude::*;
use crate::nodes::water::{Banks, Basin, Channels, Mouths, Rules};
use crate::ops::corridor::bank_m;
use crate::ops::hydrology::ponds::DRY;
use crate::ops::hydrology::world;
use crate::ops::water::{Water, wetness};
use crate::ops::{blur, noise};

params! {
    /// One lake, where you want it. Its shore follows the land, its bed is dug out, low ground is
    /// banked up to hold it, and a stream runs out of it. Select it, and click in either view.
    pub struct Lake {
        /// Where it lies.
        centre: [f64; 2] = position([0.0, 0.0]),
        /// The height of the water. Without it, a little above the low ground there.
        level: Option<f32> = altitude(500.0).or_auto(),
        /// About the distance from its centre to its shore.
        radius: f64 = size(500.0).shrinks().handle(Handle::Radius),
        /// How deep it is in the middle, at least.
        depth: f32 = metres(15.0, 100.0),
        /// From a round pond at 0, to bays and headlands that follow the valleys at 1.
        wildness: f32 = share(0.6),
        /// The width of the stream that leaves it. At 0 there is none.
        outlet: f32 = metres(8.0, 60.0).limit(0.0, 2000.0),
        /// Another seed gives another shore.
        seed: u32 = seed(),
    }
}

ports! {
    Lake {
        inputs { height: Height, water: Option<Water> }
        outputs { height: Height, water: Water, mask: Mask }
    }
}

/// Lengths are in radii. The land is shaped to this far beyond the shore.
const REACH: f32 = 1.2;
/// The farthest that the lie of the land moves the shore out, and in.
const BAY: f32 = 0.75;
const HEADLAND: f32 = 0.6;
/// The bed reaches its depth this far in.
const SHELF: f32 = 0.55;
/// The slope of a beach, which is also how much height counts as how much distance.
const BEACH_SLOPE: f32 = 0.12;
/// The slopes of a hillside that is cut back, and of the outer side of a bank.
const CUT_SLOPE: f32 = 0.5;
const DAM_SLOPE: f32 = 0.22;
/// A bank stands this far above the water, and is this wide on top.
const FREEBOARD_M: f32 = 1.5;
const CREST: f32 = 0.08;
/// The deepest notch that its stream cuts.
const BREACH_M: f32 = 20.0;

/// What is known of the land round about.
#[derive(Serialize, Deserialize)]
struct Site {
    level_m: f32,
    /// The ground without its smallest bumps.
    smooth: Field,
}

/// How far each sample is from `centre_m`, in metres over the world's surface.
fn distances_m(window: Window, centre_m: [f64; 2]) -> Field {
    Pattern::placed(centre_m).lay_one(window, |flat| {
        Field::from_positions(flat, |[east_m, north_m]| {
            length(
                (east_m - centre_m[0]) as f32,
                (north_m - centre_m[1]) as f32,
            )
        })
    })
}

impl Lake {
    fn site(&self, ground: &Field) -> Site {
        /// Without a level, it stands above this share of the ground near its centre.
        const LOW_SHARE: f32 = 0.3;

        let window = ground.window();
        let near_m = (0.7 * self.radius).max(window.grid.spacing_m()) as f32;
        let distances_m = distances_m(window, self.centre).to_vec();
        let samples = ground.to_vec().into_iter().zip(distances_m);
        let mut heights: Vec<f32> = samples
            .filter(|(_, away_m)| *away_m <= near_m)
            .map(|(z, _)| z)
            .collect();
        heights.sort_by(f32::total_cmp);
        let low_m = heights
            .get((LOW_SHARE * heights.len() as f32) as usize)
            .copied();

        Site {
            level_m: self
                .level
                .or(low_m)
                .unwrap_or_else(|| ground.anywhere(self.centre)),
            smooth: blur::alone(
                ground,
                (0.03 * self.radius / window.grid.spacing_m()).clamp(0.5, 30.0),
            ),
        }
    }

    /// The water with the lake in it, and the lake's mask.
    fn dig(&self, cx: &Context<'_>, site: &Site, window: Window) -> (Water, Field) {
        let before = cx.water(IN.water, &cx.input_on(IN.height, window));
        let radius_m = self.radius as f32;
        let level_m = site.level_m;
        let rags = noise::grainless(window, 1.1 * self.radius, 5, 1.3, cx.seed(self.seed));
        let crest_m =
            max(CREST * radius_m, 2.0 * window.grid.spacing_m() as f32).min(0.5 * radius_m);

        let planes = [
            &before.ground,
            &distances_m(window, self.centre),
            &site.smooth.spread_over(window, Edge::Slope),
            &rags,
        ];
        let [ground, level] = Field::zip_into(planes, |[z, away_m, smooth, rag]| {
            let high = (smooth - level_m) / (BEACH_SLOPE * radius_m);
            let by_land = high / (1.0 + high.abs()) * if high > 0.0 { HEADLAND / 0.8 } else { BAY };
            let moved = self.wildness
                * (1.3 * by_land + 0.8 * rag)
                * smoothstep(0.0, 0.7 * radius_m, away_m);
            let out_m = away_m - radius_m * (1.0 - moved);
            let reach_m = REACH * radius_m;

            let shaped = if out_m < 0.0 {
                let shelved = smoothstep(-0.15, 1.0, -out_m / (SHELF * radius_m));
                let bed_m = level_m
                    - min(
                        self.depth * shelved * (1.0 + 0.25 * rag),
                        -2.0 * BEACH_SLOPE * out_m,
                    )
                    - 0.01;
                // Deeper ground is kept, but for the inner side of the bank.
                max(min(z, bed_m), min(bed_m, level_m + CUT_SLOPE * out_m))
            } else if out_m < reach_m {
                let beach_m = min(BEACH_SLOPE * out_m, FREEBOARD_M);
                let steepened = smoothstep(0.0, 2.0 * crest_m, out_m);
                let highest_m = level_m + beach_m + steepened * bank_m(CUT_SLOPE, out_m, reach_m);
                let lowest_m = level_m + beach_m
                    - bank_m(DAM_SLOPE, max(out_m - crest_m, 0.0), reach_m - crest_m);
                // Either way it keeps some of the ground's own bumps.
                let bumps_m = 0.7 * (z - smooth) * smoothstep(crest_m, 3.0 * crest_m, out_m);
                min(max(z, lowest_m + bumps_m), highest_m + bumps_m)
            } else {
                z
            };
            let is_near = out_m < crest_m;
            [shaped, if is_near { level_m } else { DRY }]
        });

        // Any water that stood higher here has nothing left to hold it.
        let mut water = before.on(&ground);
        water.surface = Field::zip([&water.surface, &level, &ground], |[surface, level, z]| {
            if level > z { level } else { surface }
        });
        let mask = Field::zip([&level, &ground], |[level, z]| wetness(level - z));
        (water.flooded(&level), mask)
    }

    fn stream(&self, seed: u32) -> Rules {
        Rules {
            source_m2: 1.0,
            width_m: max(self.outlet, 0.1),
            depth_m: 0.4 + 0.08 * self.outlet,
            meander: 0.4,
            breach_m: BREACH_M,
            mouths: Mouths::Natural,
            seed,
        }
    }
}

impl Node for Lake {
    fn spec() -> Spec {
        Spec::new::<Self>("lake", 1, "place pond tarn reservoir water")
            .bounded()
            .placed_by_click()
    }

    fn role(&self) -> Role {
        Role::Water(WaterContents::RIVERS)
    }

    fn needs(&self, needs: &mut Needs) {
        needs.every_input();
        needs.every_input_on(Channels::source(needs.window, needs.survey.whole()));
        needs.level(needs.survey.whole());
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let (site, channels) = (cx.facts::<Site>(), cx.facts::<Channels>());
        if self.outlet > 0.0 && channels.courses.is_empty() {
            cx.tell(
                "has no outlet, since the land round it is too high for a stream to cut through",
            );
        }
        let rules = self.stream(cx.seed(self.seed));
        let banks = Banks {
            reach_m: rules.reach_m(),
            raggedness: 1.0,
            seed: rules.seed,
        };
        let (dug, lake) = self.dig(cx, &site, cx.window);
        let (water, stream) = channels.cut(banks, cx.window, |window| match window == cx.window {
            true => dug.clone(),
            false => self.dig(cx, &site, window).0,
        });
        Ok(Outputs {
            height: water.ground.clone(),
            water,
            mask: Field::zip([&lake, &stream], |[lake, stream]| max(lake, stream)),
        })
    }

    fn level_needs(&self, needs: &mut Needs) {
        needs.every_input();
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let home = cx.window.grid.home();
        let ground = cx.input(IN.height);
        let site = self.site(&ground);
        let (water, _) = self.dig(cx, &site, cx.window);

        // All the rain falls on its centre, and leaves the way that it would have without a lake.
        let rules = self.stream(cx.seed(self.seed));
        let mut rain_m2 = vec![0.0; home.count()];
        if let Some(centre) = world::nearest(home, self.centre).filter(|_| self.outlet > 0.0) {
            rain_m2[centre] = rules.source_m2;
        }
        let basin = Basin::new(
            &rules,
            &ground,
            &water,
            &world::field(home.grid, rain_m2),
            None,
        );

        let mut values = Channels::trace(&basin, &rules, &water.courses).into_facts();
        values.push(Value::facts(site, ground.bytes()));
        Ok(values)
    }
}
