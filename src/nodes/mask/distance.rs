use crate::nodes::prelude::*;
use crate::ops::distance;

params! {
    /// Fades evenly with the distance from a mask: white on it, and black at the given distance.
    pub struct Distance {
        /// Where the fade ends.
        distance: f64 = size(500.0),
        /// Measures inwards instead: black at the mask's edge, and white at that distance inside
        /// it.
        inside: bool = toggle(false),
    }
}

ports! {
    Distance {
        inputs { mask: Mask }
        outputs { mask: Mask }
    }
}

impl Node for Distance {
    fn spec() -> Spec {
        Spec::new::<Self>("distance", 1, "proximity near falloff sdf bevel")
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input_on(IN.mask, distance::source(needs.window, self.distance));
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let metres = distance::signed(
            &cx.input_on(IN.mask, distance::source(cx.window, self.distance)),
            cx.window,
            self.distance,
        );
        let at_edge = if self.inside { 0.0 } else { 1.0 };
        let mask = metres.map(|metres| unit(at_edge - metres / self.distance as f32));
        Ok(Outputs { mask })
    }
}
