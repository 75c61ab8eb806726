use crate::nodes::prelude::*;
use crate::ops::blur::Blur;

params! {
    /// Selects ground by how far it stands above its surroundings, whatever its altitude: hilltops,
    /// or valley bottoms.
    pub struct RelativeHeight {
        /// How far the surroundings reach.
        radius: f64 = size(500.0),
        /// The heights above the surroundings that are wholly selected.
        range: [f32; 2] = altitudes([60.0, 5000.0]).slider(-500.0, 500.0),
        /// The height over which the mask fades on either side.
        falloff: f32 = metres(80.0, 500.0),
    }
}

ports! {
    RelativeHeight {
        inputs { height: Height }
        outputs { mask: Mask }
    }
}

impl Node for RelativeHeight {
    fn spec() -> Spec {
        let words = "select prominence local elevation hilltops valleys tpi";
        Spec::new::<Self>("relative_height", 1, words)
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input(IN.height);
        needs.input_on(
            IN.height,
            Blur::Gaussian {
                sigma_m: self.radius,
            }
            .source(needs.window),
        );
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let around = cx.blurred(
            IN.height,
            Blur::Gaussian {
                sigma_m: self.radius,
            },
        );
        let mask = Field::zip([&cx.input(IN.height), &around], |[z, around]| {
            band(z - around, self.range, self.falloff)
        });
        Ok(Outputs { mask })
    }
}
