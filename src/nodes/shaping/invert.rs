use crate::nodes::prelude::*;

params! {
    /// Turns a height upside down within its range, or swaps a mask's black and white.
    pub struct Invert {}
}

ports! {
    Invert {
        inputs { height: Scalar, mask: Option<Mask> }
        outputs { height: LikeInput }
    }
}

impl Node for Invert {
    fn spec() -> Spec {
        Spec::new::<Self>("invert", 1, "flip negate reverse opposite not").masked_by(IN.mask)
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input(IN.height);
        needs.survey_of(IN.height);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let range = cx.range(IN.height);
        let result = cx.input(IN.height).map(|z| range.low + (range.high - z));
        Ok(Outputs {
            height: cx.like(IN.height, result),
        })
    }
}
