use crate::nodes::prelude::*;
use crate::nodes::v1::landform::site;
use crate::nodes::v1::landform::tableland;

params! {
    /// Flat-topped mesas and buttes above a plain, each a cliff on a skirt of debris. Its mask is
    /// their tops.
    pub struct Mesas {
        /// About the distance between mesas.
        size: f64 = size(1900.0),
        /// From the plain to their tops.
        height: f32 = metres(320.0, 1000.0),
        /// From a few lone buttes at 0 to a broken plateau at 1.
        coverage: f32 = share(0.28),
        /// How many cliffs each has.
        tiers: u32 = count(2, 1, 6),
        /// Slides the whole pattern.
        centre: [f64; 2] = position([0.0, 0.0]),
        /// Another seed gives other mesas.
        seed: u32 = seed(),
    }
}

ports! {
    Mesas {
        inputs {}
        outputs { height: Height, mask: Mask }
    }
}

impl Node for Mesas {
    fn spec() -> Spec {
        Spec::new::<Self>("mesas", 1, "mesa butte plateau tableland monument desert")
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let site = site(cx, self.centre, self.size, 0.0, self.seed);
        let [shape, mask] = tableland::mesas(&site, self.coverage, self.tiers as f32);
        Ok(Outputs {
            height: shape.map(|value| value * self.height),
            mask,
        })
    }
}
