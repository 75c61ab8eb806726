use super::sketch::{self, FOOT, Frame};
use crate::nodes::evolution::Regime;
use crate::nodes::evolver::Evolver;
use crate::nodes::prelude::*;

params! {
    /// A chain of mountains along a winding spine, with foothills and a skirt of fans.
    pub struct Range {
        /// Where its middle lies.
        centre: [f64; 2] = position([0.0, 0.0]),
        /// The bearing of its spine.
        direction: f64 = compass(60.0),
        /// From end to end.
        length: f64 = size(11_000.0).shrinks().handle(Handle::Length),
        /// From foot to foot.
        width: f64 = size(6000.0).shrinks().handle(Handle::Width),
        /// About the height of its summits.
        height: f32 = metres(1700.0, 5000.0).shrinks(),
        /// From one smooth wall at 0 to separate peaks and valleys at 1.
        ruggedness: f32 = share(0.75),
        /// Another seed gives another range.
        seed: u32 = seed(),
    }
}

ports! {
    Range {
        inputs {}
        outputs { height: Height, mask: Mask }
    }
}

impl Range {
    fn sketch(&self, window: Window, seed: u32) -> Field {
        let frame = Frame {
            centre_m: self.centre,
            direction_deg: self.direction,
            unit_m: self.width / 2.0,
            seed,
        };
        let [along, across] = frame.places(window, 0.25);
        let summits = frame.noise(window, 0.9, 2, 2);
        let hills = frame.noise(window, 0.4, 2, 3);
        let half_spine = max((self.length / self.width) as f32 - 1.0, 0.0);

        Field::zip(
            [&along, &across, &summits, &hills],
            |[along, across, summit, hills]| {
                let out = length(max(along.abs() - half_spine, 0.0), across);
                let crest = 1.0 - self.ruggedness * 0.45 * smoothstep(0.6, -0.6, summit);

                let body = pow(1.0 - out, 1.25) * crest * (1.0 - sketch::apron(0.0));
                let foothills =
                    0.18 * self.ruggedness * max(hills + 0.1, 0.0) * band(out, [0.55, 0.85], 0.45);
                self.height * (body + foothills + sketch::apron(out))
            },
        )
    }

    fn regime(&self) -> Regime {
        sketch::peak_regime(0.5 * self.width as f32, self.height, self.ruggedness)
    }
}

impl Node for Range {
    fn spec() -> Spec {
        Spec::new::<Self>("range", 2, "mountains chain ridge sierra cordillera alps").bounded()
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        Evolver::needs_with_survey(needs);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let height = sketch::to_full_height(cx, self.height);
        let foot_m = FOOT * self.height + 1e-3;
        Ok(Outputs {
            mask: height.map(|z| smoothstep(0.3 * foot_m, foot_m, z)),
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
