use crate::nodes::prelude::*;
use crate::ops::blur::Blur;
use crate::ops::noise::{self, Basis, CellDistance, Fractal};
use crate::ops::slope;

params! {
    /// Blocks of broken rock that stand out of steep ground in patches. Its `rock` mask is where
    /// they are.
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

ports! {
    Outcrops {
        inputs { height: Height, mask: Option<Mask> }
        outputs { height: Height, rock: Mask }
    }
}

impl Outcrops {
    /// Slope is judged over the size of a block, so that finer detail does not move the rocks.
    fn softening(&self) -> Blur {
        Blur::Gaussian {
            sigma_m: 0.25 * self.size,
        }
    }
}

impl Node for Outcrops {
    fn spec() -> Spec {
        Spec::new::<Self>("outcrops", 1, "rocky rocks crags boulders rugged cliffs")
            .masked_by(IN.mask)
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::FadesAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input(IN.height);
        needs.input_on(IN.height, self.softening().source(needs.window.grown(1)));
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let seed = cx.seed(self.seed);
        let around = cx.window.grown(1);
        let slopes = slope::degrees(&self.softening().apply(
            &cx.input_on(IN.height, self.softening().source(around)),
            around,
        ));
        let patches = noise::rough(cx.window, 4.0 * self.size, 7, 0.6, reseed(seed, 1));
        let cracked = Fractal {
            basis: Basis::Worley,
            cell_distance: CellDistance::Border,
            hurst: 0.85,
            distortion: 0.5,
            ..Fractal::new(self.size, 5, seed)
        };
        let [height, rock] = Field::zip_into(
            [
                &cx.input(IN.height),
                &slopes,
                &patches,
                &cracked.raw(cx.window),
            ],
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
        let rock = Field::zip([&rock, &cx.input_or(IN.mask, 1.0)], |[rock, mask]| {
            rock * mask
        });
        Ok(Outputs { height, rock })
    }
}
