use super::ramps;
use crate::nodes::prelude::*;
use crate::ops::color::Gradient;

params! {
    /// Colours a mask, or a height over its range, with a gradient. Choose one from the swatches, or
    /// drop a photograph on the editor to take its colours.
    pub struct Colorize {
        /// From the lowest value on the left to the highest on the right.
        gradient: Gradient = gradient(
            "[[0, '#3f5a2c'], [0.3, '#6f7a3e'], [0.55, '#7d6a4d'], [0.78, '#85807a'],
              [0.9, '#f0f2f5']]",
        ),
    }
}

ports! {
    Colorize {
        inputs { value: Mask }
        outputs { color: Color }
    }
}

impl Node for Colorize {
    fn spec() -> Spec {
        let words = "gradient palette ramp satmap tint colour color clut";
        let mut spec = Spec::new::<Self>("colorize", 1, words);
        for (name, gradient) in ramps::all() {
            spec = spec.preset_of(name, "gradient", (&gradient).into());
        }
        spec
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let color = Field::zip_into([&cx.input(IN.value)], |[value]| self.gradient.at(value));
        Ok(Outputs { color })
    }
}
