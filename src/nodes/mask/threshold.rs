use crate::nodes::prelude::*;

params! {
    /// Makes a mask white above a level and black below it.
    pub struct Threshold {
        /// Where black turns to white.
        level: f32 = share(0.5),
        /// The width of the step.
        softness: f32 = share(0.1),
    }
}

impl Node for Threshold {
    fn spec() -> Spec {
        super::of_mask::<Self>("threshold", "step cutoff binary contrast")
    }

    fn run(&self, cx: &Context<'_>) -> Outputs {
        let half = max(0.5 * self.softness, 1e-7);
        Ok(vec![Value::Mask(cx.field("mask").map(|value| smoothstep(-half, half, value - self.level)))])
    }
}
