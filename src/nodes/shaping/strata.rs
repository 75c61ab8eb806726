use crate::node::Migration;
use crate::nodes::prelude::*;
use crate::ops::beds::{Beds, Cap, Column};
use crate::ops::blur::Blur;
use crate::ops::{noise, slope};

params! {
    /// A few unequal, dipping beds of rock, which stand out as cliffs over talus where the land is
    /// steep. Its `beds` mask gives each bed a shade, for colouring.
    pub struct Strata {
        /// About the height from one cliff to the next.
        thickness: f32 = size(160.0).shrinks(),
        /// How far the ledges stand out.
        strength: f32 = share(0.8),
        /// How steeply the beds dip.
        tilt: f32 = degrees(6.0, 0.0, 70.0),
        /// The bearing that they dip towards.
        direction: f64 = compass(135.0),
        /// How much the beds fold, and their cliffs come and go.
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

/// Beds begin to show through the soil at the first slope, and are bare at the second.
const BARE_SLOPES: [f32; 2] = [0.03, 0.3];
/// The share of the input's small bumps that bare beds lose, and the share that their cliffs
/// follow. A cliff that followed them all would crumble into noise.
const PLANED: f32 = 0.65;
const FOLLOWED: f32 = 0.45;

impl Strata {
    /// What is left of the hillside without those bumps.
    fn face(&self) -> Blur {
        Blur::Gaussian {
            sigma_m: 0.22 * f64::from(self.thickness),
        }
    }

    /// A cliff stands on the slope of the whole hillside, not on that of one sample.
    fn hillside(&self) -> Blur {
        Blur::Gaussian {
            sigma_m: 0.4 * f64::from(self.thickness),
        }
    }
}

impl Node for Strata {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "strata",
            2,
            "layers sediment beds ledges stratify bands geology",
        )
        .masked_by(IN.mask)
    }

    fn migrate(migration: &mut Migration) {
        // Version 1 had a ledge for each of many thin beds.
        let thickness_m = migration
            .settings
            .get("thickness")
            .and_then(|value| value.number());
        let thickness_m = (3.0 * thickness_m.unwrap_or(70.0)).min(1e7);
        migration
            .settings
            .insert("thickness".to_owned(), thickness_m.into());
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::FadesAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.every_input();
        needs.input_on(IN.height, self.hillside().source(needs.window.grown(1)));
        needs.input_on(IN.height, self.face().source(needs.window));
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let seed = cx.seed(self.seed);
        let dip = bearing(self.direction).map(|part| part * f64::from(tan_degrees(self.tilt)));
        let beds = Beds {
            strength: self.strength,
            thickness_m: self.thickness,
            dip: dip.map(|part| part as f32),
            cap: Cap::None,
        };
        let column = Column::new(beds, seed);

        let around = cx.window.grown(1);
        let smooth = self.hillside().apply(
            &cx.input_on(IN.height, self.hillside().source(around)),
            around,
        );
        let face = self.face().apply(
            &cx.input_on(IN.height, self.face().source(cx.window)),
            cx.window,
        );
        let sunk = Field::from_positions(cx.window, |position_m| {
            let [east_m, north_m] = cx.window.grid.ramp_m(position_m);
            (east_m * dip[0] + north_m * dip[1]) as f32
        });
        let thickness_m = f64::from(self.thickness);
        let folds = noise::grainless(cx.window, 14.0 * thickness_m, 9, 0.85, reseed(seed, 1));
        let patches = noise::grainless(cx.window, 3.0 * thickness_m, 2, 1.0, reseed(seed, 2));

        let half_cell_m = 0.5 * cx.window.grid.spacing_m() as f32;
        let planes = [
            &cx.input(IN.height),
            &face,
            &slope::steepness(&smooth),
            &sunk,
            &folds,
            &patches,
        ];
        let [height, beds] = Field::zip_into(planes, |[z, face, slope, sunk, fold, patch]| {
            let bare = smoothstep(
                BARE_SLOPES[0],
                BARE_SLOPES[1],
                slope * exp2(1.2 * self.unevenness * patch),
            );
            let rise_m =
                lerp(face, z, FOLLOWED) + sunk + 0.4 * self.unevenness * self.thickness * fold;
            let z = lerp(z, face, PLANED * self.strength * bare);
            let horizon = column.around(rise_m, slope * half_cell_m);
            [
                z + bare * (horizon.shift_m - column.mean_shift_m()),
                horizon.bed,
            ]
        });
        Ok(Outputs { height, beds })
    }
}
