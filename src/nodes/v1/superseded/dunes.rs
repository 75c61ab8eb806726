use crate::nodes::prelude::*;
use crate::nodes::v1::landform::dunes;
use crate::nodes::v1::landform::site;

params! {
    /// A sea of sand dunes with sharp, forking crests. Its mask is the sand.
    pub struct Dunes {
        /// From one crest to the next.
        spacing: f64 = size(650.0),
        /// The height of the tallest dunes.
        height: f32 = metres(90.0, 300.0),
        /// The bearing that the wind blows towards; slip faces look that way.
        direction: f64 = compass(110.0),
        /// How much the crests wind.
        sinuosity: f32 = share(0.55),
        /// From lone dunes on bare ground at 0 to unbroken sand at 1.
        coverage: f32 = share(0.9),
        /// Slides the whole pattern.
        centre: [f64; 2] = position([0.0, 0.0]),
        /// Another seed gives other dunes.
        seed: u32 = seed(),
    }
}

ports! {
    Dunes {
        inputs {}
        outputs { height: Height, mask: Mask }
    }
}

impl Node for Dunes {
    fn spec() -> Spec {
        Spec::new::<Self>("dunes", 1, "sand desert barchan erg sahara wind")
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let site = site(cx, self.centre, self.spacing, self.direction, self.seed);
        let [shape, mask] = dunes::dunes(&site, self.sinuosity, self.coverage);
        Ok(Outputs {
            height: shape.map(|value| value * self.height),
            mask,
        })
    }
}
