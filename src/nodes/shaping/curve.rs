use crate::nodes::prelude::*;
use crate::ops::curve;

params! {
    /// Remaps heights over their range with a drawn curve.
    pub struct Curve {
        /// From the lowest input on the left to the highest on the right.
        points: curve::Curve = curve("[[0, 0], [0.35, 0.2], [0.7, 0.7], [1, 1]]"),
    }
}

ports! {
    Curve {
        inputs { height: Scalar, mask: Option<Mask> }
        outputs { height: LikeInput }
    }
}

impl Node for Curve {
    fn spec() -> Spec {
        Spec::new::<Self>("curve", 1, "remap spline profile response")
            .masked_by(IN.mask)
            .preset("Straight", "points = [[0, 0], [1, 1]]")
            .preset("Wide valleys", "points = [[0, 0], [0.4, 0.08], [1, 1]]")
            .preset(
                "Escarpment",
                "points = [[0, 0], [0.45, 0.15], [0.55, 0.8], [1, 1]]",
            )
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input(IN.height);
        needs.survey_of(IN.height);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let range = cx.range(IN.height);
        let result = cx
            .input(IN.height)
            .map(|z| range.at(self.points.at(range.fraction(z))));
        Ok(Outputs {
            height: cx.like(IN.height, result),
        })
    }
}
