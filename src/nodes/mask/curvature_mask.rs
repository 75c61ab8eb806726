use crate::nodes::prelude::*;
use crate::ops::blur::Blur;

choice! {
    pub enum Bend { Ridges = "ridges", Hollows = "hollows", Both = "both" }
}

params! {
    /// Selects ground that bulges or dips.
    pub struct CurvatureMask {
        /// What is white. With both, flat ground is grey, ridges are white and hollows are black.
        select: Bend = one_of(Bend::Ridges),
        /// The width of the features.
        size: f64 = size(120.0),
        /// The change in slope across a feature that makes it wholly white.
        bend: f32 = degrees(25.0, 0.1, 80.0),
    }
}

ports! {
    CurvatureMask {
        inputs { height: Height }
        outputs { mask: Mask }
    }
}

impl CurvatureMask {
    fn blurs(&self) -> [Blur; 2] {
        [0.25, 0.5].map(|share| Blur::Gaussian {
            sigma_m: share * self.size,
        })
    }
}

impl Node for CurvatureMask {
    fn spec() -> Spec {
        let words = "select convex concave ridges hollows cavity edges convexity";
        Spec::new::<Self>("curvature_mask", 1, words)
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        for blur in self.blurs() {
            needs.input_on(IN.height, blur.source(needs.window));
        }
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let [narrow, wide] = self.blurs().map(|blur| cx.blurred(IN.height, blur));
        // A crease lowers under a Gaussian by its change in slope times σ/√(2π).
        let full_m = 0.1 * self.size as f32 * tan_degrees(self.bend);
        let mask = Field::zip([&narrow, &wide], |[narrow, wide]| match self.select {
            Bend::Ridges => unit((narrow - wide) / full_m),
            Bend::Hollows => unit((wide - narrow) / full_m),
            Bend::Both => unit(0.5 + 0.5 * (narrow - wide) / full_m),
        });
        Ok(Outputs { mask })
    }
}
