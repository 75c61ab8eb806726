use super::sketch::{self, FOOT, Frame};
use crate::nodes::evolution::Regime;
use crate::nodes::evolver::Evolver;
use crate::nodes::prelude::*;

params! {
    /// One mountain, with ridges that run down from its summit to foothills and a skirt of fans.
    pub struct Mountain {
        /// Where its summit stands.
        centre: [f64; 2] = position([0.0, 0.0]),
        /// From its summit to its foot.
        radius: f64 = size(4200.0).shrinks().handle(Handle::Radius),
        /// The height of its summit.
        height: f32 = metres(2000.0, 5000.0).shrinks(),
        /// How deeply its sides are carved.
        ruggedness: f32 = share(0.6),
        /// From a straight-sided pyramid at 0 to a horn above wide skirts at 1.
        pointedness: f32 = share(0.3),
        /// Another seed gives another mountain.
        seed: u32 = seed(),
    }
}

ports! {
    Mountain {
        inputs {}
        outputs { height: Height, mask: Mask }
    }
}

impl Mountain {
    fn sketch(&self, window: Window, seed: u32) -> Field {
        let frame = Frame {
            centre_m: self.centre,
            direction_deg: 0.0,
            unit_m: self.radius,
            seed,
        };
        let [x, y] = frame.places(window, 0.0);
        let [bent_x, bent_y] = frame.places(window, 0.3);
        let hills = frame.noise(window, 0.45, 2, 2);
        let concavity = lerp(1.0, 2.2, self.pointedness);

        Field::zip(
            [&x, &y, &bent_x, &bent_y, &hills],
            |[x, y, bent_x, bent_y, hills]| {
                // The summit stays where it is put.
                let true_out = length(x, y);
                let out = lerp(
                    true_out,
                    length(bent_x, bent_y),
                    smoothstep(0.0, 0.6, true_out),
                );

                let body = pow(1.0 - out, concavity)
                    * (1.0 - sketch::apron(0.0))
                    * (1.0 + 0.35 * self.ruggedness * hills * smoothstep(0.0, 0.4, out));
                let foothills =
                    0.16 * self.ruggedness * max(hills + 0.1, 0.0) * band(out, [0.5, 0.8], 0.45);
                self.height * (body + foothills + sketch::apron(out))
            },
        )
    }

    fn regime(&self) -> Regime {
        sketch::peak_regime(self.radius as f32, self.height, self.ruggedness)
    }
}

impl Node for Mountain {
    fn spec() -> Spec {
        Spec::new::<Self>("mountain", 2, "peak summit hill alp horn").bounded()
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
