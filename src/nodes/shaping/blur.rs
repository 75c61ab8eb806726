use crate::nodes::prelude::*;
use crate::ops::blur;

params! {
    /// A Gaussian blur of any map, the same in every direction.
    pub struct Blur {
        /// The standard deviation: features smaller than this vanish.
        radius: f64 = metres(100.0, 1000.0).shrinks(),
    }
}

ports! {
    Blur {
        inputs { height: AnyMap, mask: Option<Mask> }
        outputs { height: LikeInput }
    }
}

impl Node for Blur {
    fn spec() -> Spec {
        Spec::new::<Self>("blur", 1, "gaussian soften feather lowpass").masked_by(IN.mask)
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::FadesAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input_on(
            IN.height,
            blur::Blur::Gaussian {
                sigma_m: self.radius,
            }
            .source(needs.window),
        );
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let blur = blur::Blur::Gaussian {
            sigma_m: self.radius,
        };
        let blurred = cx
            .input_on(IN.height, blur.source(cx.window))
            .map_planes(|plane| blur.apply(plane, cx.window));
        let height = if blurred.kind() == Some(Kind::Height) {
            blurred
        } else {
            blurred.map_planes(|plane| plane.map(unit))
        };
        Ok(Outputs { height })
    }
}
