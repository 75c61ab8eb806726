use crate::nodes::prelude::*;
use crate::ops::distance;

params! {
    /// Grows or shrinks the part of a mask that is above one half.
    pub struct Grow {
        /// How far its edge moves outwards. Below zero it shrinks.
        amount: f32 = altitude(150.0).slider(-1000.0, 1000.0),
        /// The width of its new edge.
        softness: f32 = metres(40.0, 500.0),
    }
}

ports! {
    Grow {
        inputs { mask: Mask }
        outputs { mask: Mask }
    }
}

impl Grow {
    fn reach_m(&self, window: Window) -> f64 {
        f64::from(self.amount.abs() + self.softness) + window.grid.spacing_m()
    }
}

impl Node for Grow {
    fn spec() -> Spec {
        Spec::new::<Self>("grow", 1, "shrink expand dilate erode contract buffer")
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input_on(
            IN.mask,
            distance::source(needs.window, self.reach_m(needs.window)),
        );
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let reach_m = self.reach_m(cx.window);
        let half_m = 0.5 * max(self.softness, cx.window.grid.spacing_m() as f32);
        let metres = distance::signed(
            &cx.input_on(IN.mask, distance::source(cx.window, reach_m)),
            cx.window,
            reach_m,
        );
        let mask = metres.map(|metres| smoothstep(half_m, -half_m, metres - self.amount));
        Ok(Outputs { mask })
    }
}
