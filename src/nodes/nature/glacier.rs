use crate::field::Edge;
use crate::nodes::evolution::{Glaciers, LandKind, Outline, Regime};
use crate::nodes::evolver::Evolver;
use crate::nodes::prelude::*;
use crate::ops::hydrology::ponds::DRY;
use crate::ops::{charts, noise};

params! {
    /// An ice age: troughs, cirques, arêtes, hanging valleys and moraines, and fjords where there
    /// is a sea. The ice that remains is part of its height.
    pub struct Glacier {
        /// How deeply the glaciers cut their troughs.
        strength: f32 = number(1.0, 0.0, 4.0).slider(0.0, 2.5),
        /// From rim to rim of a small glacier. Larger ones are wider.
        width: f32 = size(600.0).shrinks().limit(10.0, 1e5),
        /// From ice in the main valleys alone at 0, to ice over all but the crests at 1.
        cover: f32 = share(0.85),
        /// Ice gathered above this height. Without it, a third or so of the way up.
        snowline: Option<f32> = altitude(1000.0).or_auto(),
        /// From none of the ice left today at 0, to all of it at 1.
        remaining: f32 = share(0.7),
        /// How high the ridges of rubble are that it left as it drew back.
        moraines: f32 = metres(18.0, 80.0),
        /// Troughs that are cut below this height are fjords. Without it there is no sea.
        sea_level: Option<f32> = altitude(0.0).slider(-500.0, 2000.0).or_auto(),
        /// Another seed gives other valleys.
        seed: u32 = seed(),
    }
}

ports! {
    Glacier {
        inputs { height: Height, mask: Option<Mask> }
        outputs { height: Height, ice: Mask, scoured: Mask, moraines: Mask, rock: Mask }
    }
}

const EVOLVER: Evolver = Evolver {
    has_fidelity: true,
    ..Evolver::of(IN.height)
};

/// The depth of the trough of a glacier a kilometre in size, against the width.
const TROUGH_DEPTH: f32 = 0.08;
/// The share of the input's fine detail that the ice leaves.
const SPARED_DETAIL: f32 = 0.3;
/// The height of the swells on the ice, against the width.
const SWELLS: f32 = 0.012;
/// How much more of the ice there was when it left each of its moraines, and their heights against
/// the highest.
const OLD_STANDS: [(f32, f32); 2] = [(0.08, 0.55), (0.24, 1.0)];
/// The slope of their sides.
const MORAINE_SLOPE: f32 = 0.36;

impl Glacier {
    fn regime(&self, seed: u32) -> Regime {
        let alpine = LandKind::Alpine.regime();
        Regime {
            fidelity: SPARED_DETAIL,
            sharpening: 0.0,
            basin_fill: 0.5,
            most_sketch_slope: f32::MAX,
            least_slope: 0.05,
            slope_gain: 3.0,
            // Rivers have had no time to drain the basins that the ice dug.
            incision: 0.05,
            ice_cover: self.cover,
            snowline_m: self.snowline,
            trough_depth_m: TROUGH_DEPTH * self.width * self.strength,
            sea_level_m: self.sea_level.unwrap_or(DRY),
            seed,
            valley_m: self.width,
            ..alpine.scaled(0.5 * self.width / alpine.trough_m)
        }
    }

    /// The ridges of rubble along the old edges of the ice, from 0 to 1.
    fn ridges(
        &self,
        cx: &Context<'_>,
        glaciers: &Glaciers,
        snowline_m: impl Fn(f32) -> f32,
    ) -> Field {
        let half_width_m = max(self.moraines / MORAINE_SLOPE, 0.03 * self.width);
        let lumps = noise::grainless(
            cx.window,
            0.7 * f64::from(self.width),
            5,
            0.7,
            cx.seed(self.seed),
        );

        let mut ridges = Field::constant(cx.window, 0.0);
        for (more, tallness) in OLD_STANDS {
            let [inside_m, rubble] = glaciers
                .moraines(snowline_m(self.remaining + more))
                .each_ref()
                .map(charts::folded);
            let planes = [
                &ridges,
                &inside_m.spread_over(cx.window, Edge::Slope),
                &rubble.spread_over(cx.window, Edge::Slope),
                &lumps,
            ];
            ridges = Field::zip(planes, |[others, inside_m, rubble, lump]| {
                // Meltwater has cut gaps in them.
                let tallness = tallness * unit(rubble) * smoothstep(-0.7, 0.3, lump);
                let ridge = max(1.0 - (inside_m / half_width_m + 0.4 * lump).abs(), 0.0);
                max(others, tallness * ridge * ridge.sqrt())
            });
        }
        ridges
    }
}

impl Node for Glacier {
    fn spec() -> Spec {
        let words = "ice glacial cirque fjord trough moraine arete alps";
        Spec::new::<Self>("glacier", 1, words)
            .masked_by(IN.mask)
            .bounded()
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::FadesAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.every_input();
        Evolver::needs_with_survey(needs);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let mask = cx.input_or(IN.mask, 1.0);
        let land = Evolver::run(cx, Some(mask.clone()));
        let bed = Evolver::surveyed(cx);
        let top_m = bed.range().high;
        let ice_age_m = min(cx.facts::<Outline>().snowline_m, top_m);
        let snowline_m = |remaining: f32| lerp(top_m, ice_age_m, remaining);
        let glaciers = Glaciers::new(
            charts::padded(&bed),
            self.width,
            self.sea_level.unwrap_or(DRY),
        );

        let surface = charts::folded(&glaciers.surface(snowline_m(self.remaining)))
            .spread_over(cx.window, Edge::Slope);
        let swells = noise::grainless(
            cx.window,
            0.5 * f64::from(self.width),
            7,
            0.9,
            cx.seed(self.seed),
        );
        let surface = Field::zip([&surface, &swells], |[z, swell]| {
            z + SWELLS * self.width * swell
        });
        let ridges = self.ridges(cx, &glaciers, snowline_m);
        // Where little is left, the last of it thins away and no longer fills the gullies.
        let melted_m = 0.2 * self.width * smoothstep(0.2, 0.0, self.remaining);
        let edge_m = 0.01 * self.width;
        let [height, ice, moraines] = Field::zip_into(
            [&land.height, &surface, &ridges, &mask],
            |[rock, surface, ridge, mask]| {
                let ground = rock + self.moraines * ridge;
                let depth_m = max(surface - melted_m - ground, 0.0);
                let is_ice = smoothstep(0.0, edge_m, depth_m);
                [
                    ground + depth_m,
                    is_ice * mask,
                    ridge * (1.0 - is_ice) * mask,
                ]
            },
        );

        let rock = Field::zip([&land.rock, &ice], |[rock, ice]| rock * (1.0 - ice));
        Ok(Outputs {
            height,
            ice,
            scoured: land.ice,
            moraines,
            rock,
        })
    }

    fn level_needs(&self, needs: &mut Needs) {
        EVOLVER.level_needs(needs);
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        EVOLVER.run_level(cx, self.regime(cx.seed(self.seed)))
    }
}
