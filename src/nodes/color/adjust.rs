use crate::nodes::prelude::*;
use crate::ops::color::{luminance, mix};

params! {
    /// Changes a colour's brightness, contrast, saturation and hue.
    pub struct Adjust {
        /// In stops: 1 doubles the light.
        exposure: f32 = number(0.0, -8.0, 8.0).slider(-2.0, 2.0),
        /// Above 1, darks and lights move apart.
        contrast: f32 = number(1.0, 0.0, 4.0).slider(0.3, 2.0),
        /// 0 is grey.
        saturation: f32 = number(1.0, 0.0, 4.0).slider(0.0, 2.0),
        /// How far round the colour wheel it turns.
        hue: f64 = degrees(0.0, -180.0, 180.0),
    }
}

ports! {
    Adjust {
        inputs { color: Color, mask: Option<Mask> }
        outputs { color: Color }
    }
}

impl Node for Adjust {
    fn spec() -> Spec {
        let words = "hue saturation brightness contrast exposure hsl grade colour color";
        Spec::new::<Self>("adjust", 1, words).masked_by(IN.mask)
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        const MIDDLE_GREY: f32 = 0.18;
        let [sin, cos] = bearing(self.hue).map(|part| part as f32);
        let gain = exp2(self.exposure);
        // A turn about the axis of greys.
        let shared = (1.0 - cos) / 3.0;
        let skew = sin / 3.0_f32.sqrt();
        let color = Field::zip_into(cx.input(IN.color).each_ref(), |rgb| {
            let turned = [0, 1, 2].map(|at| {
                cos * rgb[at]
                    + shared * (rgb[0] + rgb[1] + rgb[2])
                    + skew * (rgb[(at + 2) % 3] - rgb[(at + 1) % 3])
            });
            mix([luminance(turned); 3], turned, self.saturation)
                .map(|light| unit(gain * MIDDLE_GREY * pow(light / MIDDLE_GREY, self.contrast)))
        });
        Ok(Outputs { color })
    }
}
