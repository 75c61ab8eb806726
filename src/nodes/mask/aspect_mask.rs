use crate::nodes::prelude::*;
use crate::ops::slope;

params! {
    /// Selects slopes that face one way. Level ground faces no way and is left out.
    pub struct AspectMask {
        /// The bearing that they face.
        direction: f64 = compass(0.0),
        /// How far to either side of it the mask has faded away.
        spread: f64 = degrees(90.0, 1.0, 180.0),
    }
}

ports! {
    AspectMask {
        inputs { height: Height }
        outputs { mask: Mask }
    }
}

impl Node for AspectMask {
    fn spec() -> Spec {
        let words = "select direction facing north south orientation exposure";
        Spec::new::<Self>("aspect_mask", 1, words)
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input_on(IN.height, needs.window.grown(1));
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let [east, north] = bearing(self.direction).map(|part| part as f32);
        let limit = bearing(self.spread)[1] as f32;
        let [mask] = slope::from_gradient(&cx.input_on(IN.height, cx.window.grown(1)), |x, y| {
            let steepness = max(length(x, y), 1e-9);
            [smoothstep(limit, 1.0, -(x * east + y * north) / steepness)
                * smoothstep(0.0, 0.05, steepness)]
        });
        Ok(Outputs { mask })
    }
}
