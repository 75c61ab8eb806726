use crate::nodes::prelude::*;
use crate::ops::curve::stair;

params! {
    /// Even, level steps, as on a farmed hillside.
    pub struct Terrace {
        /// The height of one step; for a mask, in thousandths.
        step: f32 = size(120.0).shrinks(),
        /// From no change at 0 to level treads and sheer risers at 1.
        flatness: f32 = share(0.6),
        /// Shifts the steps up.
        offset: f32 = altitude(0.0).slider(0.0, 200.0),
    }
}

ports! {
    Terrace {
        inputs { height: Scalar, mask: Option<Mask> }
        outputs { height: LikeInput }
    }
}

/// Beyond this a float has no fraction left to shape.
const MOST_STEPS: f32 = 4e6;

impl Node for Terrace {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "terrace",
            1,
            "steps stairs paddy posterize quantize benches",
        )
        .masked_by(IN.mask)
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let scale = if cx.kind(IN.height) == Some(Kind::Mask) {
            0.001
        } else {
            1.0
        };
        let step = self.step * scale;
        let offset = self.offset * scale;

        let stepped = cx.input(IN.height).map(|z| {
            let steps = ((z - offset) / step).clamp(-MOST_STEPS, MOST_STEPS);
            z + step * (stair(steps, self.flatness) - steps)
        });
        Ok(Outputs {
            height: cx.like(IN.height, stepped),
        })
    }
}
