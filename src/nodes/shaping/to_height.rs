use crate::nodes::prelude::*;

params! {
    /// Turns a mask into a height.
    pub struct ToHeight {
        /// The height where the mask is 0.
        low: f32 = altitude(0.0),
        /// The height where the mask is 1.
        high: f32 = altitude(500.0),
    }
}

impl Node for ToHeight {
    fn spec() -> Spec {
        Spec::new::<Self>("to_height", 1, "convert mask extrude displace metres")
            .input("mask", Accepts::MASK)
            .yields(Kind::Height)
    }

    fn run(&self, cx: &Context<'_>) -> Outputs {
        Ok(vec![Value::Height(cx.field("mask").map(|mask| lerp(self.low, self.high, mask)))])
    }
}
