use crate::nodes::prelude::*;
use crate::ops::blur::Blur;

params! {
    /// Exaggerates detail below a size.
    pub struct Sharpen {
        /// Features smaller than this are exaggerated.
        radius: f64 = size(100.0),
        /// How much of that detail is added again.
        amount: f32 = number(0.7, 0.0, 10.0).slider(0.0, 3.0),
    }
}

ports! {
    Sharpen {
        inputs { height: Scalar, mask: Option<Mask> }
        outputs { height: LikeInput }
    }
}

impl Node for Sharpen {
    fn spec() -> Spec {
        Spec::new::<Self>("sharpen", 1, "unsharp detail enhance crisp").masked_by(IN.mask)
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::FadesAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input(IN.height);
        needs.input_on(
            IN.height,
            Blur::Gaussian {
                sigma_m: self.radius,
            }
            .source(needs.window),
        );
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let soft = cx.blurred(
            IN.height,
            Blur::Gaussian {
                sigma_m: self.radius,
            },
        );
        let result = Field::zip([&cx.input(IN.height), &soft], |[z, soft]| {
            z + self.amount * (z - soft)
        });
        Ok(Outputs {
            height: cx.like(IN.height, result),
        })
    }
}
