use crate::field::Edge;
use crate::nodes::evolution::{Land, LandKind, Outline, Regime};
use crate::nodes::evolver::Evolver;
use crate::nodes::prelude::*;
use crate::ops::hydrology::ponds::DRY;
use crate::ops::{blur, noise, slope};

params! {
    /// An ice age: troughs, cirques, arêtes, hanging valleys and moraines, and fjords where there
    /// is a sea. The ice that remains is part of its height.
    pub struct Glacier {
        /// How deeply the glaciers cut their troughs.
        strength: f32 = number(1.0, 0.0, 4.0).slider(0.0, 2.5),
        /// From rim to rim of a small glacier. Larger ones are wider.
        width: f32 = size(600.0).limit(10.0, 1e5),
        /// From ice in the main valleys alone at 0, to ice over all but the crests at 1.
        cover: f32 = share(0.65),
        /// Ice gathered above this height. Without it, a third or so of the way up.
        snowline: Option<f32> = altitude(1000.0).or_auto(),
        /// From none of the ice left today at 0, to all of it at 1.
        remaining: f32 = share(0.5),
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

/// The depth of the trough of a glacier a kilometre in size, and of the ice in a small one, against
/// the width.
const TROUGH_DEPTH: f32 = 0.08;
const ICE_DEPTH: f32 = 0.12;
/// How much more of the ice there was, when it left its moraines.
const OLD_STAND: f32 = 0.3;

impl Glacier {
    fn regime(&self, seed: u32) -> Regime {
        let alpine = LandKind::Alpine.regime();
        Regime {
            fidelity: 1.0,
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

    /// On the outline's grid: above a half within the glaciers, when `share` of the ice is left.
    /// A glacier reaches the further down, the more flows into it.
    fn extent(&self, land: &Land, outline: &Outline, share: f32) -> Field {
        let range = land.height.range();
        let lowest_m = lerp(
            range.high,
            min(outline.snowline_m, range.high),
            share * (2.0 - share),
        );
        let sea_level_m = self.sea_level.unwrap_or(DRY);
        let width_cells = f64::from(self.width) / land.height.window().grid.spacing_m();

        let slope = slope::steepness(&land.height.padded(1));
        let flow = blur::alone(&land.flow, (0.15 * width_cells).max(0.7));
        let extent = Field::zip(
            [&land.height, &land.ice, &flow, &slope],
            |[z, ice, flow, slope]| {
                let is_cold = smoothstep(
                    -0.12,
                    0.12,
                    (z - lowest_m) / range.span() + 0.9 * share * flow,
                );
                let lies = max(
                    unit(ice),
                    smoothstep(0.6, 0.35, slope)
                        * smoothstep(0.05, 0.25, (z - lowest_m) / range.span()),
                );
                lies * is_cold * smoothstep(0.0, 0.05 * range.span(), z - sea_level_m)
            },
        );
        blur::alone(&extent, (0.1 * width_cells).max(0.7))
    }
}

impl Node for Glacier {
    fn spec() -> Spec {
        let words = "ice glacial cirque fjord trough moraine arete alps";
        Spec::new::<Self>("glacier", 1, words)
            .masked_by(IN.mask)
            .bounded()
    }

    fn needs(&self, needs: &mut Needs) {
        needs.every_input();
        Evolver::needs(needs);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let mask = cx.input_or(IN.mask, 1.0);
        let land = Evolver::run(cx, Some(mask.clone()));
        let coarse = Evolver::coarsely(cx);
        let outline = cx.facts::<Outline>();
        let enlarged = |field: &Field, edge: Edge| {
            field
                .extended(cx.window.source_on(field.window().grid), edge)
                .resampled(cx.window)
        };

        let [today, once] = [self.remaining, min(self.remaining + OLD_STAND, 1.0)]
            .map(|share| enlarged(&self.extent(&coarse, &outline, share), Edge::Mirror));
        let width_cells = f64::from(self.width) / coarse.height.window().grid.spacing_m();
        let smooth = blur::alone(&coarse.height, (0.12 * width_cells).max(0.5));
        let slope = enlarged(&slope::steepness(&smooth.padded(1)), Edge::Mirror);
        let lumps = noise::grainless(
            cx.window,
            0.3 * f64::from(self.width),
            5,
            0.7,
            cx.seed(self.seed),
        );

        let depth_m = ICE_DEPTH * self.width;
        let planes = [
            &land.height,
            &enlarged(&smooth, Edge::Slope),
            &slope,
            &today,
            &once,
            &lumps,
            &mask,
        ];
        let [height, ice, moraines] =
            Field::zip_into(planes, |[rock, smooth, slope, today, once, lump, mask]| {
                // Rubble lies along the old edge of the ice, where the ground is gentle enough for it.
                let ridge = max(1.0 - (once - 0.45 + 0.05 * lump).abs() / 0.16, 0.0);
                let rubble = ridge * ridge.sqrt() * smoothstep(0.45, 0.2, slope);
                let ground = rock + self.moraines * rubble * (0.8 + 0.4 * lump);

                // Ice has a convex surface with a steep snout.
                let thickness = max(today - 0.4, 0.0).sqrt() * 0.9 - 3.0 * max(0.4 - today, 0.0);
                let surface =
                    lerp(ground, smooth, smoothstep(0.3, 0.55, today)) + depth_m * thickness;
                let is_ice = smoothstep(0.0, 0.1 * depth_m, surface - ground);
                [
                    max(ground, surface),
                    is_ice * mask,
                    rubble * (1.0 - is_ice) * mask,
                ]
            });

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
