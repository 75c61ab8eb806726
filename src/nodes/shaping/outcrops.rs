use crate::nodes::prelude::*;
use crate::ops::blur::Blur;
use crate::ops::noise::{self, Basis, CellDistance, Fractal};
use crate::ops::slope;

params! {
    /// Blocks of broken rock that stand out of steep ground in patches. Its `rock` mask is where they are.
    pub struct Outcrops {
        /// The size of the largest blocks.
        size: f64 = size(160.0),
        /// How far they stand out.
        height: f32 = metres(30.0, 150.0),
        /// How much of the steep ground they cover.
        coverage: f32 = share(0.45),
        /// They appear on ground steeper than about this.
        slope: f32 = degrees(20.0, 0.0, 80.0),
        /// Another seed gives other rocks.
        seed: u32 = seed(),
    }
}

impl Outcrops {
    /// Slope is judged over the size of a block, so that finer detail does not move the rocks.
    fn softening(&self) -> Blur {
        Blur::Gaussian { sigma_m: 0.25 * self.size }
    }
}

impl Node for Outcrops {
    fn spec() -> Spec {
        Spec::new::<Self>("outcrops", 1, "rocky rocks crags boulders rugged cliffs")
            .modifier()
            .output("rock", Kind::Mask)
    }

    fn needs(&self, needs: &mut Needs<'_>) {
        needs.input("height");
        needs.input_on("height", self.softening().source(needs.window.grown(1)));
    }

    fn run(&self, cx: &Context<'_>) -> Outputs {
        let (seed, around) = (cx.seed(self.seed), cx.window.grown(1));
        let slopes =
            slope::degrees(&self.softening().apply(&cx.field_on("height", self.softening().source(around)), around));
        let patches = noise::rough(cx.window, 4.0 * self.size, 7, 0.6, reseed(seed, 1));
        let cracked = Fractal {
            basis: Basis::Worley,
            cell_distance: CellDistance::Border,
            hurst: 0.85,
            distortion: 0.5,
            ..Fractal::new(self.size, 5, seed)
        };
        let [height, rock] = Field::zip_into(
            [&cx.field("height"), &slopes, &patches, &cracked.raw(cx.window)],
            |[z, slope, patch, block]| {
                let rock = smoothstep(
                    -0.12,
                    0.12,
                    patch + 0.25 * block + 1.6 * (self.coverage - 0.5)
                        - 1.5 * smoothstep(4.0, -10.0, slope - self.slope),
                );
                [z + self.height * rock * (0.45 + block), rock]
            },
        );
        Ok(vec![
            Value::Height(height),
            Value::Mask(Field::zip([&rock, &cx.field_or("mask", 1.0)], |[rock, mask]| rock * mask)),
        ])
    }
}
