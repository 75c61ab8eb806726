use crate::nodes::prelude::*;
use crate::ops::curve::stair;

params! {
    /// Even, level steps, as on a farmed hillside.
    pub struct Terrace {
        /// The height of one step; for a mask, in thousandths.
        step: f32 = size(120.0),
        /// From no change at 0 to level treads and sheer risers at 1.
        flatness: f32 = share(0.6),
        /// Shifts the steps up.
        offset: f32 = altitude(0.0).slider(0.0, 200.0),
    }
}

impl Node for Terrace {
    fn spec() -> Spec {
        Spec::new::<Self>("terrace", 1, "steps stairs paddy posterize quantize benches").filter()
    }

    fn run(&self, cx: &Context<'_>) -> Outputs {
        let scale = if cx.kind("height") == Some(Kind::Mask) { 0.001 } else { 1.0 };
        let (step, offset) = (self.step * scale, self.offset * scale);
        cx.filtered(cx.field("height").map(|z| {
            let steps = ((z - offset) / step).clamp(-4e6, 4e6);
            z + step * (stair(steps, self.flatness) - steps)
        }))
    }
}
