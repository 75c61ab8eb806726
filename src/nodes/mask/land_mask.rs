use crate::nodes::prelude::*;
use crate::nodes::reader::Reader;
use crate::ops::noise;

params! {
    /// One grey map that mixes the facts of the land, to wire to `colorize`. It is dark where the
    /// ground is low, damp and sheltered, and light where it is high and bare.
    pub struct LandMask {
        /// How much lighter high ground is.
        height: f32 = share(0.4),
        /// How much lighter steep ground is.
        slope: f32 = share(0.5),
        /// How much lighter ribs are, and how much darker gullies.
        relief: f32 = share(0.5),
        /// How much darker damp ground is.
        wetness: f32 = share(0.5),
        /// How much lighter the sunny sides are.
        sun: f32 = share(0.4),
        /// How much it is mottled.
        patches: f32 = share(0.3),
        /// The bearing of the midday sun.
        sun_direction: f64 = compass(180.0),
        /// Another seed gives other patches.
        seed: u32 = seed(),
    }
}

ports! {
    LandMask {
        inputs { height: Height }
        outputs { mask: Mask }
    }
}

const READER: Reader = Reader(IN.height);

impl Node for LandMask {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "land_mask",
            1,
            "texture base satmap mix ramp general natural",
        )
        .bounded()
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        READER.needs(needs);
        needs.survey_of(IN.height);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        /// The size of the mottling.
        const PATCH_M: f64 = 700.0;

        let lie = READER.lie(cx, cx.window, self.sun_direction);
        let range = cx.range(IN.height);
        let seepage = Reader::runoff(cx, &lie, |runoff| &runoff.seepage);
        let patches = noise::rough(cx.window, PATCH_M, 9, 0.3, cx.seed(self.seed));

        // Unrelated facts add as their squares do, so any mix fills the same range.
        let weights = [
            self.height,
            self.slope,
            self.relief,
            self.wetness,
            self.sun,
            self.patches,
        ];
        let gain = 1.0
            / max(
                weights
                    .iter()
                    .map(|weight| weight * weight)
                    .sum::<f32>()
                    .sqrt(),
                0.1,
            );
        let planes = [
            &lie.height,
            &lie.slope,
            &lie.relief[0],
            &lie.relief[1],
            &seepage,
            &lie.sun,
            &patches,
        ];
        let mask = Field::zip(
            planes,
            #[inline(always)]
            |[z, slope, rib, spur, seepage, sun, patch]| {
                let sum = self.height * 2.4 * (range.fraction(z) - 0.5)
                    + self.slope * (2.6 * slope / (0.5 + slope) - 1.15)
                    + self.relief * (0.5 * rib + 0.7 * spur)
                    + self.wetness * 2.5 * (0.3 - seepage)
                    + self.sun * 0.8 * sun
                    + self.patches * 0.6 * patch;
                let spread = gain * sum;
                0.5 + 0.5 * spread / (0.6 + spread * spread).sqrt()
            },
        );
        Ok(Outputs { mask })
    }

    fn level_needs(&self, needs: &mut Needs) {
        READER.level_needs(needs);
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        Ok(READER.run_level(cx, true))
    }
}
