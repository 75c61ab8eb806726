use super::sketch::{self, Frame};
use crate::nodes::evolution::Regime;
use crate::nodes::evolver::Evolver;
use crate::nodes::prelude::*;

params! {
    /// A plateau cut by a winding canyon with one rim, cliffs over talus, and branching side
    /// canyons. Its floor is at a height of about 0.
    pub struct Canyon {
        /// A point that it passes near.
        centre: [f64; 2] = position([0.0, 0.0]),
        /// The bearing along which it runs.
        direction: f64 = compass(70.0),
        /// From rim to rim.
        width: f64 = size(2200.0).shrinks().handle(Handle::Width),
        /// From the rim to the floor.
        depth: f32 = metres(700.0, 2000.0).shrinks(),
        /// How much it winds.
        winding: f32 = share(0.6),
        /// How far side canyons reach into the plateau.
        branches: f32 = share(0.7),
        /// How many cliffs its walls have.
        tiers: u32 = count(3, 1, 12),
        /// Another seed gives another canyon.
        seed: u32 = seed(),
    }
}

ports! {
    Canyon {
        inputs {}
        outputs { height: Height, mask: Mask }
    }
}

/// In half widths: the distance between side canyons on one side, and the length of the longest.
const BRANCH_SPACING: f32 = 2.0;
const BRANCH_LENGTH: f32 = 4.5;

/// How far a valley's side has risen, from 0 to 1, at `out` of its half widths.
#[inline(always)]
fn wall(out: f32) -> f32 {
    smoothstep(-0.15, 1.1, out)
}

impl Canyon {
    fn sketch(&self, window: Window, seed: u32) -> Field {
        let frame = Frame {
            centre_m: self.centre,
            direction_deg: self.direction,
            unit_m: self.width / 2.0,
            seed,
        };
        let [along, across] = frame.places(window, 0.2);
        let [bend_along, bend_across] = [2, 3].map(|index| frame.noise(window, 3.6, 2, index));

        Field::zip(
            [&along, &across, &bend_along, &bend_across],
            |[along, across, a, b]| {
                let along = along + 0.6 * a;
                let across = across + 1.8 * self.winding * b;
                let side_seed = reseed(seed, u32::from(across > 0.0));

                let mut rise = wall(across.abs());
                let nearest = split((along / BRANCH_SPACING).clamp(-1e6, 1e6)).0;
                for branch in nearest - 1..=nearest + 1 {
                    rise = min(
                        rise,
                        self.branch(
                            reseed(side_seed, branch as u32),
                            along - branch as f32 * BRANCH_SPACING,
                            across.abs(),
                        ),
                    );
                }
                self.depth * rise
            },
        )
    }

    /// The rise of the land beside one side canyon, which narrows and climbs to its head.
    #[inline(always)]
    fn branch(&self, seed: u32, along: f32, across: f32) -> f32 {
        let long = 1.0 + BRANCH_LENGTH * self.branches * random(seed, 0);
        let way = min(across / long, 1.0);
        let axis =
            BRANCH_SPACING * (0.3 + 0.4 * random(seed, 1)) + (random(seed, 2) - 0.3) * 0.5 * across;
        let out = length(along - axis, max(across - long, 0.0)) / lerp(0.65, 0.3, way);
        lerp(lerp(0.1, 0.8, way * way.sqrt()), 1.0, wall(out))
    }

    fn regime(&self) -> Regime {
        sketch::tableland_regime(0.16 * self.width as f32, self.depth, self.tiers)
    }
}

impl Node for Canyon {
    fn spec() -> Spec {
        Spec::new::<Self>("canyon", 2, "gorge ravine valley grand plateau").bounded()
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        Evolver::needs(needs);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let height =
            sketch::with_swells(cx, self.regime().valley_m, self.depth, cx.seed(self.seed));
        let depth_m = self.depth + 1e-3;
        Ok(Outputs {
            mask: height.map(|z| smoothstep(0.93, 0.8, z / depth_m)),
            height,
        })
    }

    fn level_needs(&self, needs: &mut Needs) {
        Evolver::drawn_level_needs(needs);
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        Evolver::run_drawn_level(cx, self.regime(), cx.seed(self.seed), |window, seed| {
            Pattern::placed(self.centre).lay_one(window, |flat| self.sketch(flat, seed))
        })
    }
}
