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

ports! {
    Threshold {
        inputs { mask: Mask }
        outputs { mask: Mask }
    }
}

impl Node for Threshold {
    fn spec() -> Spec {
        Spec::new::<Self>("threshold", 1, "step cutoff binary contrast")
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let half = max(0.5 * self.softness, 1e-7);
        let mask = cx
            .input(IN.mask)
            .map(|value| smoothstep(-half, half, value - self.level));
        Ok(Outputs { mask })
    }
}
