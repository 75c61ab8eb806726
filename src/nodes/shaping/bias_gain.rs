use crate::nodes::prelude::*;
use crate::ops::curve::Shape;

params! {
    /// Bends heights over their range with one slider: wide valleys, steep canyons or flat tops.
    pub struct BiasGain {
        /// Bias moves the middle up or down, gain steepens or flattens it, and plateau flattens the
        /// top or the bottom.
        shape: Shape = one_of(Shape::Bias),
        /// 0.5 changes nothing.
        amount: f32 = number(0.35, 0.001, 0.999).slider(0.05, 0.95),
    }
}

ports! {
    BiasGain {
        inputs { height: Scalar, mask: Option<Mask> }
        outputs { height: LikeInput }
    }
}

impl Node for BiasGain {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "bias_gain",
            1,
            "glacier canyon plateau midlands contrast gamma power",
        )
        .masked_by(IN.mask)
        .preset("Glacier", "shape = 'bias', amount = 0.25")
        .preset("Canyon", "shape = 'gain', amount = 0.85")
        .preset("Midlands", "shape = 'gain', amount = 0.3")
        .preset("Plateau", "shape = 'plateau', amount = 0.75")
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input(IN.height);
        needs.survey_of(IN.height);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let input = cx.input(IN.height);
        let range = cx.range(IN.height);
        let result = if self.amount == 0.5 {
            input
        } else {
            input.map(|z| range.at(self.shape.at(self.amount, range.fraction(z))))
        };
        Ok(Outputs {
            height: cx.like(IN.height, result),
        })
    }
}
