use crate::nodes::prelude::*;
use crate::nodes::v1::landform::peaks;
use crate::nodes::v1::landform::site;

params! {
    /// One mountain, with ridges that run down from its summit.
    pub struct Mountain {
        /// Where its summit stands.
        centre: [f64; 2] = position([0.0, 0.0]),
        /// From its summit to its foot.
        radius: f64 = size(4200.0),
        /// The height of its summit.
        height: f32 = metres(2000.0, 5000.0),
        /// How deeply its sides are carved.
        ruggedness: f32 = share(0.6),
        /// From a straight-sided pyramid at 0 to a horn above wide skirts at 1.
        pointedness: f32 = share(0.3),
        /// Another seed gives another mountain.
        seed: u32 = seed(),
    }
}

ports! {
    Mountain {
        inputs {}
        outputs { height: Height, mask: Mask }
    }
}

impl Node for Mountain {
    fn spec() -> Spec {
        Spec::new::<Self>("mountain", 1, "peak summit hill alp horn")
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let site = site(cx, self.centre, self.radius, 0.0, self.seed);
        let [shape, mask] = peaks::mountain(&site, self.ruggedness, self.pointedness);
        Ok(Outputs {
            height: shape.map(|value| value * self.height),
            mask,
        })
    }
}
