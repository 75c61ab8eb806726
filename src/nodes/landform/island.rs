use crate::nodes::prelude::*;
use crate::nodes::v1::landform::peaks;
use crate::nodes::v1::landform::site;

params! {
    /// An island with bays and headlands. Its shore is at a height of 0, and its mask is the land.
    pub struct Island {
        /// Where its centre lies.
        centre: [f64; 2] = position([0.0, 0.0]),
        /// About the distance from its centre to its shore.
        radius: f64 = size(3300.0).shrinks().handle(Handle::Radius),
        /// About the height of its summit.
        height: f32 = metres(900.0, 4000.0).shrinks(),
        /// The depth of the sea around it.
        depth: f32 = metres(150.0, 2000.0).shrinks(),
        /// How ragged its coast is.
        coast: f32 = share(0.6),
        /// How mountainous it is inland.
        ruggedness: f32 = share(0.65),
        /// Another seed gives another island.
        seed: u32 = seed(),
    }
}

ports! {
    Island {
        inputs {}
        outputs { height: Height, mask: Mask }
    }
}

impl Node for Island {
    fn spec() -> Spec {
        Spec::new::<Self>("island", 1, "coast isle ocean archipelago")
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::Laid(Pattern::placed(self.centre))
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let site = site(cx, self.centre, self.radius, 0.0, self.seed);
        let height_m = max(self.height, 0.01);
        let [shape, mask] =
            peaks::island(&site, self.depth / height_m, self.coast, self.ruggedness);
        Ok(Outputs {
            height: shape.map(|value| value * height_m),
            mask,
        })
    }
}
