use crate::nodes::prelude::*;
use crate::nodes::reader::{Reader, SOUTH};

params! {
    /// How deep the soil is: none on cliffs, little on crests, and most in hollows and on floors.
    pub struct SoilMask {
        /// No soil stays on ground as steep as this.
        bare_angle: f32 = degrees(50.0, 5.0, 89.0),
    }
}

ports! {
    SoilMask {
        inputs { height: Height }
        outputs { mask: Mask }
    }
}

const READER: Reader = Reader(IN.height);

impl Node for SoilMask {
    fn spec() -> Spec {
        Spec::new::<Self>("soil_mask", 1, "depth regolith fertile thickness earth").bounded()
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        READER.needs(needs);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let lie = READER.lie(cx, cx.window, SOUTH);
        let [rib, spur, ridge] = &lie.relief;
        let floor = Reader::runoff(cx, &lie, |runoff| &runoff.floor);
        let bare_slope = tan_degrees(self.bare_angle);
        let mask = Field::zip(
            [&lie.slope, &floor, rib, spur, ridge],
            |[slope, floor, rib, spur, ridge]| {
                // It creeps off crests, and slides off slopes.
                let gathered = 0.6 + 0.3 * floor - 0.18 * rib - 0.3 * spur - 0.15 * ridge;
                unit(gathered) * smoothstep(bare_slope, 0.0, slope)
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
