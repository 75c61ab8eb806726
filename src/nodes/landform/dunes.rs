use super::sand::Wind;
use crate::nodes::prelude::*;
use crate::ops::blur::Blur;
use crate::ops::{noise, slope};

choice! {
    pub enum DuneKind {
        Barchan = "barchan",
        Transverse = "transverse",
        Linear = "linear",
        Star = "star",
    }
}

params! {
    /// Sand dunes of four kinds. On a wired height they settle on the gentle, low ground. Its mask
    /// is the sand.
    pub struct Dunes {
        /// One wind makes lone barchans of little sand and transverse ridges of much. Two winds make
        /// linear dunes, and many make stars.
        kind: DuneKind = one_of(DuneKind::Transverse),
        /// From one crest to the next.
        spacing: f64 = size(650.0).shrinks(),
        /// The height of the tallest dunes.
        height: f32 = metres(60.0, 300.0).shrinks(),
        /// The bearing that the wind blows towards; slip faces look that way.
        direction: f64 = compass(110.0),
        /// How much the crests wind.
        sinuosity: f32 = share(0.55),
        /// From lone dunes on bare ground at 0 to unbroken sand at 1.
        coverage: f32 = share(0.9),
        /// Slides the whole pattern.
        centre: [f64; 2] = position([0.0, 0.0]),
        /// Another seed gives other dunes.
        seed: u32 = seed(),
    }
}

ports! {
    Dunes {
        inputs { height: Option<Height> }
        outputs { height: Height, mask: Mask }
    }
}

/// Small dunes ride on the large ones, at these shares of their spacing and height.
const SMALL_SPACING: f32 = 0.13;
const SMALL_HEIGHT: f32 = 0.035;
/// Sand thins out on ground between these slopes.
const TOO_STEEP: [f32; 2] = [0.08, 0.25];

impl Dunes {
    /// Over the ground that one dune feels, and over that in which sand finds the low places.
    fn blurs(&self) -> [Blur; 2] {
        [0.25, 2.5].map(|spacings| Blur::Gaussian {
            sigma_m: spacings * self.spacing,
        })
    }

    /// The dunes' height above the ground that they lie on.
    fn sand(&self, window: Window, seed: u32) -> Field {
        let wind = Wind {
            spacing_m: self.spacing as f32,
            height_m: self.height,
            toward: bearing(self.direction).map(|part| part as f32),
            sinuosity: self.sinuosity,
            coverage: self.coverage,
            origin_m: self.centre,
            seed,
        };
        let large = match self.kind {
            DuneKind::Barchan => wind.barchans(window),
            DuneKind::Transverse => wind.transverse(window),
            DuneKind::Linear => wind.linear(window),
            DuneKind::Star => wind.stars(window),
        };

        let breeze = Wind {
            spacing_m: SMALL_SPACING * wind.spacing_m,
            height_m: SMALL_HEIGHT * self.height,
            toward: bearing(self.direction + 25.0).map(|part| part as f32),
            sinuosity: 1.0,
            coverage: 1.0,
            seed: reseed(seed, 1),
            ..wind
        };
        // They fade to their mean where the grid cannot hold them.
        let shown = smoothstep(2.0, 5.0, breeze.spacing_m / window.grid.spacing_m() as f32);
        let small = if shown > 0.0 {
            breeze.transverse(window)
        } else {
            Field::constant(window, 0.0)
        };
        // Between barchans the ground is bare.
        let between = if self.kind == DuneKind::Barchan {
            0.0
        } else {
            0.1
        };

        let patches = noise::grainless(window, 1.5 * self.spacing, 2, 1.0, reseed(seed, 2));
        Field::zip([&large, &small, &patches], |[large, small, patch]| {
            let on_flanks = smoothstep(0.0, 0.1, large + between * self.coverage)
                * smoothstep(0.6, 0.15, large)
                * smoothstep(-0.6, 0.5, patch);
            self.height * (large + SMALL_HEIGHT * lerp(0.3, small, shown) * on_flanks)
        })
    }
}

impl Node for Dunes {
    fn spec() -> Spec {
        Spec::new::<Self>("dunes", 2, "sand desert barchan erg sahara wind seif")
            .preset(
                "Barchans",
                "kind = 'barchan', spacing = 300, height = 22, coverage = 0.5",
            )
            .preset("Transverse dunes", "kind = 'transverse'")
            .preset(
                "Linear dunes",
                "kind = 'linear', spacing = 900, coverage = 0.5",
            )
            .preset("Star dunes", "kind = 'star', spacing = 1500, height = 200")
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        let [near, far] = self.blurs();
        needs.input(IN.height);
        needs.input_on(IN.height, near.source(needs.window.grown(1)));
        needs.input_on(IN.height, far.source(needs.window));
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let sand = self.sand(cx.window, cx.seed(self.seed));
        let thin_m = 0.04 * self.height + 1e-3;
        let Some(ground) = cx.input(IN.height) else {
            return Ok(Outputs {
                mask: sand.map(|depth_m| smoothstep(0.0, thin_m, depth_m)),
                height: sand,
            });
        };

        let blurred = |blur: Blur, window: Window| {
            let source = cx.input_on(IN.height, blur.source(window));
            blur.apply(&source.expect("it is wired"), window)
        };
        let [near, far] = self.blurs();
        let smooth = blurred(near, cx.window.grown(1));
        let planes = [
            &ground,
            &smooth.crop(cx.window),
            &blurred(far, cx.window),
            &slope::steepness(&smooth),
            &sand,
        ];

        let [height, mask] = Field::zip_into(planes, |[ground, smooth, around, slope, sand]| {
            let is_high = smoothstep(0.0, 2.0, (smooth - around) / (self.height + 1e-3));
            let supply = smoothstep(TOO_STEEP[1], TOO_STEEP[0], slope) * (1.0 - is_high);

            // Sand fills the ground's small hollows, and its knolls show through.
            let top = lerp(ground, smooth, supply) + supply * sand;
            [max(ground, top), smoothstep(0.0, thin_m, top - ground)]
        });
        Ok(Outputs { height, mask })
    }
}
