use crate::nodes::prelude::*;
use crate::nodes::reader::Reader;

params! {
    /// Where the ground stays damp: in hollows, on floors, and where much land seeps through it.
    pub struct WetnessMask {
        /// How much wetter the shaded sides are, and how much drier the sunny ones.
        shade: f32 = share(0.3),
        /// The bearing of the midday sun.
        sun_direction: f64 = compass(180.0),
    }
}

ports! {
    WetnessMask {
        inputs { height: Height }
        outputs { mask: Mask }
    }
}

const READER: Reader = Reader(IN.height);

impl Node for WetnessMask {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "wetness_mask",
            1,
            "moisture damp humidity marsh twi seepage",
        )
        .bounded()
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        READER.needs(needs);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let lie = READER.lie(cx, cx.window, self.sun_direction);
        let mask = Field::zip([&Reader::wetness(cx, &lie), &lie.sun], |[wetness, sun]| {
            unit(wetness - 0.3 * self.shade * sun)
        });
        Ok(Outputs { mask })
    }

    fn level_needs(&self, needs: &mut Needs) {
        READER.level_needs(needs);
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        Ok(READER.run_level(cx, true))
    }
}
