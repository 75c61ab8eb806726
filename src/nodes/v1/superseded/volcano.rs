use crate::nodes::prelude::*;
use crate::nodes::v1::landform::peaks;
use crate::nodes::v1::landform::site;

params! {
    /// A cone that steepens to a crater. Its mask is the crater.
    pub struct Volcano {
        /// Where its crater lies.
        centre: [f64; 2] = position([0.0, 0.0]),
        /// From its crater to its foot.
        radius: f64 = size(4500.0),
        /// The height of the crater's rim.
        height: f32 = metres(1500.0, 5000.0),
        /// From the crater's centre to its rim.
        crater_radius: f64 = metres(420.0, 2500.0),
        /// From the rim to the crater's floor.
        crater_depth: f32 = metres(260.0, 1000.0),
        /// How deeply gullies cut its flanks.
        gullies: f32 = share(0.5),
        /// Another seed gives another volcano.
        seed: u32 = seed(),
    }
}

ports! {
    Volcano {
        inputs {}
        outputs { height: Height, mask: Mask }
    }
}

impl Node for Volcano {
    fn spec() -> Spec {
        Spec::new::<Self>("volcano", 1, "caldera cone crater lava stratovolcano")
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let site = site(cx, self.centre, self.radius, 0.0, self.seed);
        let crater = min((self.crater_radius / self.radius) as f32, 0.8);
        let depth = min(self.crater_depth / max(self.height, 0.01), 2.0);
        let [shape, mask] = peaks::volcano(&site, crater, depth, self.gullies);
        Ok(Outputs {
            height: shape.map(|value| value * self.height),
            mask,
        })
    }
}
