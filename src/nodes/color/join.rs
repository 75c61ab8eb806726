use crate::nodes::prelude::*;
use crate::ops::color::to_linear;

params! {
    /// Packs up to three masks into a colour's channels. An exported image holds exactly their
    /// values.
    pub struct Join {}
}

ports! {
    Join {
        inputs { red: Option<Mask>, green: Option<Mask>, blue: Option<Mask> }
        outputs { color: Color }
    }
}

impl Node for Join {
    fn spec() -> Spec {
        Spec::new::<Self>("join", 1, "channels merge rgb pack combine").packs_data()
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let color = [IN.red, IN.green, IN.blue].map(|input| cx.input_or(input, 0.0).map(to_linear));
        Ok(Outputs { color })
    }
}
