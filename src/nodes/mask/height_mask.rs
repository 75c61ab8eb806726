use crate::nodes::prelude::*;

params! {
    /// Selects ground between two heights.
    pub struct HeightMask {
        /// The heights that are wholly selected.
        range: [f32; 2] = altitudes([1000.0, 9000.0]),
        /// The height over which the mask fades on either side.
        falloff: f32 = metres(150.0, 1000.0),
    }
}

ports! {
    HeightMask {
        inputs { height: Height }
        outputs { mask: Mask }
    }
}

impl Node for HeightMask {
    fn spec() -> Spec {
        Spec::new::<Self>("height_mask", 1, "select altitude elevation band")
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let mask = cx
            .input(IN.height)
            .map(|z| band(z, self.range, self.falloff));
        Ok(Outputs { mask })
    }
}
