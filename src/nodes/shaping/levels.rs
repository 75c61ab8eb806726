use crate::nodes::prelude::*;

params! {
    /// Stretches and shifts heights from one range to another.
    pub struct Levels {
        /// The range to take. Without it, the input's own.
        from: Option<[f32; 2]> = altitudes([0.0, 1000.0]).or_auto(),
        /// The range it becomes; for a mask, within 0 to 1.
        to: [f32; 2] = altitudes([0.0, 1000.0]),
    }
}

ports! {
    Levels {
        inputs { height: Scalar, mask: Option<Mask> }
        outputs { height: LikeInput }
    }
}

impl Node for Levels {
    fn spec() -> Spec {
        let words = "normalize rescale remap range autolevel scale offset raise";
        Spec::new::<Self>("levels", 1, words).masked_by(IN.mask)
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input(IN.height);
        if self.from.is_none() {
            needs.survey_of(IN.height);
        }
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let from = self.from.map_or_else(
            || cx.range(IN.height),
            |[low, high]| crate::field::Range { low, high },
        );
        let [low, high] = if cx.kind(IN.height) == Some(Kind::Mask) {
            self.to.map(unit)
        } else {
            self.to
        };
        let result = cx
            .input(IN.height)
            .map(|z| lerp(low, high, from.fraction(z)));
        Ok(Outputs {
            height: cx.like(IN.height, result),
        })
    }
}
