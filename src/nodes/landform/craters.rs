use crate::nodes::prelude::*;
use crate::ops::craters;
use crate::ops::lattice::Axes;
use crate::ops::noise::{Fractal, SIGNED_AMPLITUDE};

params! {
    /// Impact craters of many sizes and ages, around a height of 0. Its mask is the bright ejecta
    /// of the young ones.
    pub struct Craters {
        /// The width of the largest.
        diameter: f64 = size(2400.0).shrinks().handle(Handle::Width),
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
        Spec::new::<Self>("craters", 2, "moon lunar impact meteor mars asteroid")
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::Laid(Pattern::endless(0.5 * self.diameter))
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let craters = craters::Craters {
            diameter_m: self.diameter,
            sizes: self.sizes,
            density: self.density,
            seed: cx.seed(self.seed),
        };
        let rims = Fractal {
            hurst: 0.85,
            amplitude: SIGNED_AMPLITUDE,
            origin_m: self.centre,
            ..Fractal::new(0.2 * self.diameter, 8, reseed(craters.seed, 1))
        };
        let axes = Axes {
            origin_m: self.centre,
            direction_deg: 0.0,
            size_m: self.diameter,
        };
        let [shape, mask] = craters.draw(&rims.raw(cx.window), |row| axes.row(cx.window, row));
        Ok(Outputs {
            height: shape.map(|value| value * self.depth),
            mask,
        })
    }
}
