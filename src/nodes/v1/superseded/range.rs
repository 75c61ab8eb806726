use crate::nodes::prelude::*;
use crate::nodes::v1::landform::peaks;
use crate::nodes::v1::landform::site;

params! {
    /// A chain of mountains along a winding spine.
    pub struct Range {
        /// Where its middle lies.
        centre: [f64; 2] = position([0.0, 0.0]),
        /// The bearing of its spine.
        direction: f64 = compass(60.0),
        /// From end to end.
        length: f64 = size(11_000.0),
        /// From foot to foot.
        width: f64 = size(6000.0),
        /// About the height of its summits.
        height: f32 = metres(1700.0, 5000.0),
        /// From one smooth wall at 0 to separate peaks and valleys at 1.
        ruggedness: f32 = share(0.75),
        /// Another seed gives another range.
        seed: u32 = seed(),
    }
}

ports! {
    Range {
        inputs {}
        outputs { height: Height, mask: Mask }
    }
}

impl Node for Range {
    fn spec() -> Spec {
        Spec::new::<Self>("range", 1, "mountains chain ridge sierra cordillera alps")
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let site = site(cx, self.centre, self.width / 2.0, self.direction, self.seed);
        let [shape, mask] = peaks::range(&site, (self.length / self.width) as f32, self.ruggedness);
        Ok(Outputs {
            height: shape.map(|value| value * self.height),
            mask,
        })
    }
}
