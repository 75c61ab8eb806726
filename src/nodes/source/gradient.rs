use crate::nodes::landform::site;
use crate::nodes::prelude::*;

params! {
    /// A ramp that rises in one direction, level at both ends.
    pub struct Gradient {
        /// The bearing along which it rises.
        direction: f64 = compass(0.0),
        /// The distance from its foot to its top.
        length: f64 = size(10_000.0),
        /// Where it is half way up.
        centre: [f64; 2] = position([0.0, 0.0]),
        /// The height of its top.
        height: f32 = altitude(1000.0),
        /// Eases it in and out.
        smooth: bool = toggle(false),
    }
}

impl Node for Gradient {
    fn spec() -> Spec {
        Spec::new::<Self>("gradient", 1, "ramp slope tilt linear incline").yields(Kind::Height).yields(Kind::Mask)
    }

    fn run(&self, cx: &Context<'_>) -> Outputs {
        let site = site(cx, self.centre, self.length, self.direction, 0);
        let [along, _] = site.coordinates();
        height_and_mask(
            &along.map(|along| if self.smooth { smoothstep(-0.5, 0.5, along) } else { unit(along + 0.5) }),
            self.height,
        )
    }
}
