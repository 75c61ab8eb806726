use crate::nodes::prelude::*;

params! {
    /// Cuts heights off flat below a floor and above a ceiling.
    pub struct Clamp {
        /// The floor and the ceiling; for a mask, within 0 to 1.
        range: [f32; 2] = altitudes([0.0, 1200.0]),
        /// Rounds the edge over this much height.
        rounding: f32 = metres(0.0, 500.0),
    }
}

ports! {
    Clamp {
        inputs { height: Scalar, mask: Option<Mask> }
        outputs { height: LikeInput }
    }
}

impl Node for Clamp {
    fn spec() -> Spec {
        Spec::new::<Self>("clamp", 1, "clip limit floor ceiling flatten cut").masked_by(IN.mask)
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let result = cx.input(IN.height).map(|z| {
            smooth_min(
                smooth_max(z, self.range[0], self.rounding),
                self.range[1],
                self.rounding,
            )
        });
        Ok(Outputs {
            height: cx.like(IN.height, result),
        })
    }
}
