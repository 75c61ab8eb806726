use crate::nodes::prelude::*;
use crate::ops::slope;

params! {
    /// Selects ground by its steepness.
    pub struct SlopeMask {
        /// The slopes that are wholly selected.
        range: [f32; 2] = span([35.0, 90.0], 0.0, 90.0).unit("°"),
        /// The angle over which the mask fades on either side.
        falloff: f32 = degrees(8.0, 0.0, 90.0).slider(0.0, 30.0),
    }
}

ports! {
    SlopeMask {
        inputs { height: Height }
        outputs { mask: Mask }
    }
}

impl Node for SlopeMask {
    fn spec() -> Spec {
        Spec::new::<Self>("slope_mask", 1, "select steep flat cliffs angle gradient")
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input_on(IN.height, needs.window.grown(1));
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let mask = slope::degrees(&cx.input_on(IN.height, cx.window.grown(1)))
            .map(|slope| band(slope, self.range, self.falloff));
        Ok(Outputs { mask })
    }
}
