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

ports! {
    ToHeight {
        inputs { mask: Mask }
        outputs { height: Height }
    }
}

impl Node for ToHeight {
    fn spec() -> Spec {
        Spec::new::<Self>("to_height", 1, "convert mask extrude displace metres")
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let height = cx
            .input(IN.mask)
            .map(|mask| lerp(self.low, self.high, mask));
        Ok(Outputs { height })
    }
}
