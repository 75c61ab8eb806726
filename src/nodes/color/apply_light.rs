use crate::nodes::prelude::*;
use crate::ops::color::Rgb;

params! {
    /// Multiplies a colour by a lightmap, for engines and maps that do no lighting of their own.
    pub struct ApplyLight {
        /// The tint of full light.
        sun: Rgb = color("#ffffff"),
        /// The tint of shade.
        shade: Rgb = color("#ffffff"),
        /// Multiplies the result.
        brightness: f32 = number(1.0, 0.0, 8.0).slider(0.5, 3.0),
    }
}

ports! {
    ApplyLight {
        inputs { color: Color, light: Mask }
        outputs { color: Color }
    }
}

impl Node for ApplyLight {
    fn spec() -> Spec {
        Spec::new::<Self>("apply_light", 1, "bake lit shade multiply lighting")
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let color = cx.input(IN.color);
        let light = cx.input(IN.light);
        let color = [0, 1, 2].map(|channel| {
            Field::zip([&color[channel], &light], |[color, light]| {
                unit(
                    color
                        * light
                        * self.brightness
                        * lerp(self.shade.0[channel], self.sun.0[channel], light),
                )
            })
        });
        Ok(Outputs { color })
    }
}
