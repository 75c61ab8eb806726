use crate::nodes::prelude::*;
use crate::ops::distance;

params! {
    /// Fades evenly with the distance from a mask: white on it, and black at the given distance.
    pub struct Distance {
        /// Where the fade ends.
        distance: f64 = size(500.0),
        /// Measures inwards instead: black at the mask's edge, and white at that distance inside it.
        inside: bool = toggle(false),
    }
}

impl Node for Distance {
    fn spec() -> Spec {
        super::of_mask::<Self>("distance", "proximity near falloff sdf bevel")
    }

    fn needs(&self, needs: &mut Needs<'_>) {
        needs.input_on("mask", distance::source(needs.window, self.distance));
    }

    fn run(&self, cx: &Context<'_>) -> Outputs {
        let metres = distance::signed(
            &cx.field_on("mask", distance::source(cx.window, self.distance)),
            cx.window,
            self.distance,
        );
        let at_edge = if self.inside { 0.0 } else { 1.0 };
        Ok(vec![Value::Mask(metres.map(|metres| unit(at_edge - metres / self.distance as f32)))])
    }
}
