use crate::nodes::prelude::*;
use crate::nodes::v1::bedding::bedding;
use crate::ops::curve::stair;
use crate::ops::noise;

params! {
    /// Tilted, uneven beds of rock that weather into ledges. Its `beds` mask gives each bed a
    /// shade, for colouring.
    pub struct Strata {
        /// The usual thickness of a bed.
        thickness: f32 = size(70.0),
        /// How far the ledges stand out.
        strength: f32 = share(0.5),
        /// How steeply the beds dip.
        tilt: f32 = degrees(6.0, 0.0, 70.0),
        /// The bearing that they dip towards.
        direction: f64 = compass(135.0),
        /// How much the beds vary in thickness and fold.
        unevenness: f32 = share(0.6),
        /// Another seed gives other beds.
        seed: u32 = seed(),
    }
}

ports! {
    Strata {
        inputs { height: Height, mask: Option<Mask> }
        outputs { height: Height, beds: Mask }
    }
}

impl Node for Strata {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "strata",
            1,
            "layers sediment beds ledges stratify bands geology",
        )
        .masked_by(IN.mask)
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let seed = cx.seed(self.seed);
        let dip = bearing(self.direction).map(|part| part * f64::from(tan_degrees(self.tilt)));
        let sunk = Field::from_positions(cx.window, |[east_m, north_m]| {
            (east_m * dip[0] + north_m * dip[1]) as f32
        });
        let folds = noise::rough(cx.window, 30.0 * f64::from(self.thickness), 8, 1.0, seed);
        let [height, beds] =
            Field::zip_into([&cx.input(IN.height), &sunk, &folds], |[z, sunk, fold]| {
                let even =
                    min(max((z + sunk) / self.thickness, -1e6), 1e6) + 0.9 * self.unevenness * fold;
                let bed = even + self.unevenness * bedding(0.6 * even, seed);
                let hardness = 0.7 + 0.6 * self.unevenness * bedding(0.9 * bed, !seed);
                let shade = 0.5
                    + 0.7 * bedding(stair(bed, 0.9), reseed(seed, 1))
                    + 0.3 * bedding(4.0 * bed, reseed(seed, 2));
                [
                    z + self.strength * hardness * self.thickness * (stair(bed, 0.7) - bed + 0.28),
                    unit(shade),
                ]
            });
        Ok(Outputs { height, beds })
    }
}
