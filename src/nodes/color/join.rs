use crate::nodes::prelude::*;
use crate::ops::color::to_linear;

params! {
    /// Packs up to three masks into a colour's channels. An exported image holds exactly their values.
    pub struct Join {}
}

const CHANNELS: [&str; 3] = ["red", "green", "blue"];

impl Node for Join {
    fn spec() -> Spec {
        let spec = Spec::new::<Self>("join", 1, "channels merge rgb pack combine");
        CHANNELS
            .into_iter()
            .fold(spec, |spec, name| spec.optional(name, Accepts::MASK))
            .yields(Kind::Color)
            .packs_data()
    }

    fn run(&self, cx: &Context<'_>) -> Outputs {
        Ok(vec![Value::Color(CHANNELS.map(|name| cx.field_or(name, 0.0).map(to_linear)))])
    }
}
