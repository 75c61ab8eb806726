use crate::nodes::prelude::*;
use crate::ops::blur::Blur;

params! {
    /// Selects ground by how far it stands above its surroundings, whatever its altitude: hilltops, or valley bottoms.
    pub struct RelativeHeight {
        /// How far the surroundings reach.
        radius: f64 = size(500.0),
        /// The heights above the surroundings that are wholly selected.
        range: [f32; 2] = altitudes([60.0, 5000.0]).slider(-500.0, 500.0),
        /// The height over which the mask fades on either side.
        falloff: f32 = metres(80.0, 500.0),
    }
}

impl Node for RelativeHeight {
    fn spec() -> Spec {
        super::of_height::<Self>("relative_height", "select prominence local elevation hilltops valleys tpi")
    }

    fn needs(&self, needs: &mut Needs<'_>) {
        needs.input("height");
        needs.input_on("height", Blur::Gaussian { sigma_m: self.radius }.source(needs.window));
    }

    fn run(&self, cx: &Context<'_>) -> Outputs {
        let around = cx.blurred("height", Blur::Gaussian { sigma_m: self.radius });
        Ok(vec![Value::Mask(Field::zip([&cx.field("height"), &around], |[z, around]| {
            band(z - around, self.range, self.falloff)
        }))])
    }
}
