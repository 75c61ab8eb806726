use crate::nodes::prelude::*;
use crate::ops::blur;

params! {
    /// A Gaussian blur of any map, the same in every direction.
    pub struct Blur {
        /// The standard deviation: features smaller than this vanish.
        radius: f64 = metres(100.0, 1000.0),
    }
}

impl Node for Blur {
    fn spec() -> Spec {
        Spec::new::<Self>("blur", 1, "gaussian soften feather lowpass")
            .input("height", Accepts::Map)
            .output_like_input("height")
            .masked()
    }

    fn needs(&self, needs: &mut Needs<'_>) {
        needs.input_on("height", blur::Blur::Gaussian { sigma_m: self.radius }.source(needs.window));
    }

    fn run(&self, cx: &Context<'_>) -> Outputs {
        let blur = blur::Blur::Gaussian { sigma_m: self.radius };
        let blurred = cx.value_on("height", blur.source(cx.window)).map_planes(|plane| blur.apply(plane, cx.window));
        Ok(vec![if blurred.kind() == Some(Kind::Height) {
            blurred
        } else {
            blurred.map_planes(|plane| plane.map(unit))
        }])
    }
}
