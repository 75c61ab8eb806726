use crate::nodes::prelude::*;

params! {
    /// Level ground, an even mask and a plain colour.
    pub struct Constant {
        /// The height output.
        height: f32 = altitude(0.0),
        /// The mask output.
        mask: f32 = share(0.5),
        /// The colour output.
        color: crate::ops::color::Rgb = color("#808080"),
    }
}

ports! {
    Constant {
        inputs {}
        outputs { height: Height, mask: Mask, color: Color }
    }
}

impl Node for Constant {
    fn spec() -> Spec {
        Spec::new::<Self>("constant", 1, "flat plane level value solid")
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let even = |value: f32| Field::constant(cx.window, value);
        Ok(Outputs {
            height: even(self.height),
            mask: even(self.mask),
            color: self.color.0.map(even),
        })
    }
}
