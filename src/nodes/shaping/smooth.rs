use crate::nodes::prelude::*;
use crate::ops::blur::Blur;

params! {
    /// Wears land down evenly, keeping a trace of its creases: the classic partner of faults.
    pub struct Smooth {
        /// The distance over which a sample's influence falls to about a third.
        distance: f64 = metres(80.0, 1000.0),
    }
}

ports! {
    Smooth {
        inputs { height: Scalar, mask: Option<Mask> }
        outputs { height: LikeInput }
    }
}

impl Node for Smooth {
    fn spec() -> Spec {
        Spec::new::<Self>("smooth", 1, "soften weather filter exponential").masked_by(IN.mask)
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::FadesAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input_on(
            IN.height,
            Blur::Exponential {
                distance_m: self.distance,
            }
            .source(needs.window),
        );
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let result = cx.blurred(
            IN.height,
            Blur::Exponential {
                distance_m: self.distance,
            },
        );
        Ok(Outputs {
            height: cx.like(IN.height, result),
        })
    }
}
