use crate::nodes::prelude::*;
use crate::ops::blur::Blur;

params! {
    /// Exaggerates detail below a size.
    pub struct Sharpen {
        /// Features smaller than this are exaggerated.
        radius: f64 = size(100.0),
        /// How much of that detail is added again.
        amount: f32 = number(0.7, 0.0, 10.0).slider(0.0, 3.0),
    }
}

impl Node for Sharpen {
    fn spec() -> Spec {
        Spec::new::<Self>("sharpen", 1, "unsharp detail enhance crisp").filter()
    }

    fn needs(&self, needs: &mut Needs<'_>) {
        needs.input("height");
        needs.input_on("height", Blur::Gaussian { sigma_m: self.radius }.source(needs.window));
    }

    fn run(&self, cx: &Context<'_>) -> Outputs {
        let soft = cx.blurred("height", Blur::Gaussian { sigma_m: self.radius });
        cx.filtered(Field::zip([&cx.field("height"), &soft], |[z, soft]| z + self.amount * (z - soft)))
    }
}
