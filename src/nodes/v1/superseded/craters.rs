use crate::nodes::prelude::*;
use crate::nodes::v1::landform::site;
use crate::ops::craters;

params! {
    /// Impact craters of many sizes and ages, around a height of 0. Its mask is the bright ejecta
    /// of the young ones.
    pub struct Craters {
        /// The width of the largest.
        diameter: f64 = size(2400.0),
        /// How many ever smaller sizes there are, each a little over half the last.
        sizes: u32 = count(9, 1, 16),
        /// How crowded they are.
        density: f32 = share(0.3),
        /// Their depth, as a multiple of a real crater's.
        depth: f32 = number(1.0, 0.0, 4.0),
        /// Slides the whole pattern.
        centre: [f64; 2] = position([0.0, 0.0]),
        /// Another seed gives other craters.
        seed: u32 = seed(),
    }
}

ports! {
    Craters {
        inputs {}
        outputs { height: Height, mask: Mask }
    }
}

impl Node for Craters {
    fn spec() -> Spec {
        Spec::new::<Self>("craters", 1, "moon lunar impact meteor mars asteroid")
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let craters = craters::Craters {
            diameter_m: self.diameter,
            sizes: self.sizes,
            density: self.density,
            seed: cx.seed(self.seed),
        };
        let site = site(cx, self.centre, self.diameter, 0.0, self.seed);
        let [shape, mask] = craters.draw(&site.noise(0.2, 8, 0.85, 1), site.rows());
        Ok(Outputs {
            height: shape.map(|value| value * self.depth),
            mask,
        })
    }
}
