use crate::nodes::prelude::*;
use crate::ops::color::{luminance, to_srgb};

params! {
    /// A colour's channels as masks, with the values that an image editor shows.
    pub struct Split {}
}

impl Node for Split {
    fn spec() -> Spec {
        let spec =
            Spec::new::<Self>("split", 1, "channels separate rgb unpack grey luminance").input("color", Accepts::COLOR);
        ["red", "green", "blue", "grey"].into_iter().fold(spec, |spec, name| spec.output(name, Kind::Mask))
    }

    fn run(&self, cx: &Context<'_>) -> Outputs {
        let masks = Field::zip_into(cx.color("color").each_ref(), |rgb| {
            [rgb[0], rgb[1], rgb[2], luminance(rgb)].map(|light| unit(to_srgb(light)))
        });
        Ok(masks.map(Value::Mask).to_vec())
    }
}
