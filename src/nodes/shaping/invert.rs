use crate::nodes::prelude::*;

params! {
    /// Turns a height upside down within its range, or swaps a mask's black and white.
    pub struct Invert {}
}

impl Node for Invert {
    fn spec() -> Spec {
        Spec::new::<Self>("invert", 1, "flip negate reverse opposite not").filter()
    }

    fn needs(&self, needs: &mut Needs<'_>) {
        needs.input("height");
        needs.range("height");
    }

    fn run(&self, cx: &Context<'_>) -> Outputs {
        let range = cx.range("height");
        cx.filtered(cx.field("height").map(|z| range.low + (range.high - z)))
    }
}
