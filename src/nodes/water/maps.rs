//! The maps that a package holds of its water. A graph puts this in by itself.

use crate::node::role::FULL_CURRENT_M_PER_S;
use crate::nodes::prelude::*;
use crate::ops::water::wetness;

params! {
    /// The depth of the water, and a flow map: its current east in red and north in green, from a
    /// half when it is still, and its speed in blue.
    pub struct WaterMaps {}
}

ports! {
    WaterMaps {
        inputs { height: Height, water: Option<Water> }
        outputs { depth: Height, flow: Color }
    }
}

impl Node for WaterMaps {
    fn spec() -> Spec {
        Spec::new::<Self>("water_maps", 1, "")
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let water = cx.water(IN.water, &cx.input(IN.height));
        let depth = water.depth();
        let [east, north] = &water.current;
        let flow = Field::zip_into([&depth, east, north], |[depth_m, east, north]| {
            let [east, north] =
                [east, north].map(|part| wetness(depth_m) * part / FULL_CURRENT_M_PER_S);
            [
                unit(0.5 + 0.5 * east),
                unit(0.5 + 0.5 * north),
                unit(length(east, north)),
            ]
        });
        Ok(Outputs { depth, flow })
    }
}
