use crate::nodes::prelude::*;

params! {
    /// Stretches and shifts heights from one range to another.
    pub struct Levels {
        /// The range to take. Without it, the input's own.
        from: Option<[f32; 2]> = altitudes([0.0, 1000.0]).or_auto(),
        /// The range it becomes; for a mask, within 0 to 1.
        to: [f32; 2] = altitudes([0.0, 1000.0]),
    }
}

impl Node for Levels {
    fn spec() -> Spec {
        Spec::new::<Self>("levels", 1, "normalize rescale remap range autolevel scale offset raise").filter()
    }

    fn needs(&self, needs: &mut Needs<'_>) {
        needs.input("height");
        if self.from.is_none() {
            needs.range("height");
        }
    }

    fn run(&self, cx: &Context<'_>) -> Outputs {
        let from = self.from.map_or_else(|| cx.range("height"), |[low, high]| crate::field::Range { low, high });
        let [low, high] = if cx.kind("height") == Some(Kind::Mask) { self.to.map(unit) } else { self.to };
        cx.filtered(cx.field("height").map(|z| lerp(low, high, from.fraction(z))))
    }
}
