use crate::nodes::prelude::*;
use crate::ops::color::{luminance, to_srgb};

params! {
    /// A colour's channels as masks, with the values that an image editor shows.
    pub struct Split {}
}

ports! {
    Split {
        inputs { color: Color }
        outputs { red: Mask, green: Mask, blue: Mask, grey: Mask }
    }
}

impl Node for Split {
    fn spec() -> Spec {
        Spec::new::<Self>("split", 1, "channels separate rgb unpack grey luminance")
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let [red, green, blue, grey] = Field::zip_into(cx.input(IN.color).each_ref(), |rgb| {
            [rgb[0], rgb[1], rgb[2], luminance(rgb)].map(|light| unit(to_srgb(light)))
        });
        Ok(Outputs {
            red,
            green,
            blue,
            grey,
        })
    }
}
