use crate::nodes::evolution::{LandKind, Regime};
use crate::nodes::evolver::Evolver;
use crate::nodes::prelude::*;
use crate::ops::blur::Blur;
use crate::ops::sites::Sites;
use crate::ops::{noise, slope};

choice! {
    pub enum KarstKind {
        Sinkholes = "sinkholes",
        Cones = "cones",
        Towers = "towers",
    }
}

params! {
    /// Limestone that rain has dissolved: ground pitted with sinkholes, cones between star-shaped
    /// hollows, or towers on a plain.
    pub struct Karst {
        /// From the youngest to the oldest.
        kind: KarstKind = one_of(KarstKind::Towers),
        /// About the distance between sinkholes, cones or towers.
        spacing: f32 = size(420.0),
        /// The height of the tallest, or the depth of the deepest.
        height: f32 = metres(220.0, 600.0),
        /// From a few scattered groups at 0 to all of the land at 1.
        coverage: f32 = share(0.6),
        /// Another seed gives other karst.
        seed: u32 = seed(),
    }
}

ports! {
    Karst {
        inputs { height: Height, mask: Option<Mask> }
        outputs { height: Height, rock: Mask, floors: Mask }
    }
}

/// The share of the height by which the sides bulge and are fluted.
const RAGGEDNESS: f32 = 0.14;
/// Each hill has this many spurs, and its sides retreat between them by this share of their distance
/// from the nearest.
const SPURS: usize = 4;
const HOLLOWNESS: f32 = 0.75;
/// On a mountainside the hills are this much as high.
const ON_SLOPES: f32 = 0.5;
/// Rivers plane the limestone off only where the land is gentler than about these slopes.
const PLAIN_SLOPES: [f32; 2] = [0.06, 0.4];
/// The share of the input's small relief that the plains and the hills keep.
const KEPT_DETAIL: [f32; 2] = [0.1, 0.4];

impl Karst {
    fn plain(&self) -> Blur {
        Blur::Gaussian {
            sigma_m: 0.5 * f64::from(self.spacing),
        }
    }

    /// Cones of up to 1 high, merged where they meet. `radii` are the least and the most, in
    /// spacings.
    fn forms(&self, window: Window, spacing_m: f32, radii: [f32; 2], seed: u32) -> Field {
        let sites = Sites {
            spacing_m: spacing_m.into(),
            origin_m: [0.0; 2],
            seed,
        };
        let spurriness = 0.5 * f32::from(self.kind != KarstKind::Sinkholes);
        let reach_m = 1.75 * radii[1] * spacing_m;
        let [forms] = sites.paint(window, reach_m, [0.0], |site| {
            let size = pow(site.draw(0), 1.5);
            let radius_m = spacing_m * lerp(radii[0], radii[1], size);
            let tallness = lerp(0.45, 1.0, 0.6 * size + 0.4 * site.draw(1));
            // Joints draw the forms out, each along one of two bearings.
            let [east, north] =
                bearing(if site.draw(2) < 0.6 { 32.0 } else { 115.0 }).map(|part| part as f32);
            let stretch = lerp(1.0, 1.3, site.draw(3));
            let spurs: [[f32; 2]; SPURS] = std::array::from_fn(|index| {
                let turns = site.draw(4)
                    + (index as f32 + 0.7 * site.draw(5 + index as u32)) / SPURS as f32;
                bearing(360.0 * f64::from(turns)).map(|part| part as f32)
            });

            Some(
                #[inline(always)]
                move |[form]: &mut [f32; 1], [x, y]: [f32; 2]| {
                    // The sides are hollow between the spurs.
                    let mut off_spur_m = f32::MAX;
                    for [east, north] in spurs {
                        let behind_m = max(-x * east - y * north, 0.0);
                        off_spur_m = min(
                            off_spur_m,
                            length(length(x * north - y * east, behind_m), 0.1 * radius_m),
                        );
                    }
                    let round_m = length((x * east + y * north) / stretch, x * north - y * east);
                    let out = lerp(
                        round_m,
                        0.75 * round_m + HOLLOWNESS * off_spur_m,
                        spurriness,
                    ) / radius_m;
                    // A cone with a rounded top.
                    let own = tallness * max(1.15 - (1.3 * out * out + 0.0225).sqrt(), 0.0);
                    *form = if own > 0.0 {
                        smooth_max(*form, own, min(min(*form, own), 0.15))
                    } else {
                        *form
                    };
                },
            )
        });
        forms
    }

    /// What [`Self::dissolve`] reads of the input to find the plain.
    fn source(&self, window: Window) -> Window {
        self.plain().source(window.grown(1))
    }

    /// The bare forms on the input, and the floors between them.
    fn dissolve(&self, cx: &Context<'_>, window: Window, seed: u32) -> [Field; 2] {
        let radii = match self.kind {
            KarstKind::Sinkholes => [0.2, 0.75],
            KarstKind::Cones => [0.5, 0.8],
            KarstKind::Towers => [0.32, 0.66],
        };
        let large = self.forms(window, self.spacing, radii, reseed(seed, 0));
        let small = self.forms(window, 0.55 * self.spacing, radii, reseed(seed, 1));

        let spacing_m = f64::from(self.spacing);
        let groups = noise::grainless(window, 7.0 * spacing_m, 3, 0.8, reseed(seed, 2));
        let flutes = noise::grainless(window, 0.6 * spacing_m, 3, 1.3, reseed(seed, 3));
        let source = cx.input_on(IN.height, self.source(window));
        let plain = self.plain().apply(&source, window.grown(1));
        let planes = [
            &cx.input_on(IN.height, window),
            &plain.crop(window),
            &slope::steepness(&plain),
            &large,
            &small,
            &groups,
            &flutes,
        ];

        Field::zip_into(planes, |[z, plain, slope, large, small, group, flute]| {
            let massif = smoothstep(-0.5, 0.5, group + 2.6 * (self.coverage - 0.5));
            let form = max(large, 0.55 * small);
            let form = form + RAGGEDNESS * flute * smoothstep(0.0, 0.25, form);

            if self.kind == KarstKind::Sinkholes {
                // A funnel with a rounded lip, and soil washed level in its bottom.
                let sunk = max(form - 0.6 * (1.0 - massif), 0.0);
                let depth = smooth_min(sunk * smoothstep(0.0, 0.5, sunk), 0.7, 0.15);
                return [z - self.height * depth / 0.7, smoothstep(0.55, 0.7, sunk)];
            }

            // Where the limestone is thin, only the tops of the forms stand above the plain.
            let (sheer, base) = if self.kind == KarstKind::Towers {
                (1.0, 0.0)
            } else {
                (0.1, 0.3)
            };
            let is_steep = smoothstep(PLAIN_SLOPES[0], PLAIN_SLOPES[1], slope);
            let massif = lerp(massif, 1.0, is_steep);
            let out = form - 0.75 * (1.0 - massif) + base * (massif - 0.6);
            let foot = smooth_max(out, 0.0, 0.14);
            // A tower is undercut at its foot, and pointed above that.
            let tower = 0.65 * foot + 0.35 * smoothstep(0.0, 0.55, foot);
            let rise = lerp(foot, tower, sheer * (1.0 - is_steep)) * lerp(1.0, ON_SLOPES, is_steep);
            let is_hill = smoothstep(-0.02, 0.06, out);
            [
                lerp(
                    plain,
                    z,
                    lerp(KEPT_DETAIL[0], KEPT_DETAIL[1], smoothstep(0.0, 0.5, out)),
                ) + self.height * rise,
                1.0 - is_hill,
            ]
        })
    }

    /// What weathers their sides. It leaves the forms where they are, and their hollows closed.
    fn regime(&self) -> Regime {
        Regime {
            valley_m: 0.5 * self.spacing,
            slope_gain: 2.5,
            sapping: 0.8,
            soil_m: 0.005 * self.spacing,
            head_m: 0.02 * self.spacing,
            gully_m: 0.6 * self.spacing,
            swale_m: 0.1 * self.spacing,
            incision: 0.1,
            breaching: 0.0,
            maturity_m: 0.1 * self.spacing,
            pace: 0.25,
            grooves: 0.15,
            winding: 1.0,
            roughness: 0.35,
            rills: 0.2,
            crags: 0.55,
            ..LandKind::Mountains.regime().keeping(0.15 * self.spacing)
        }
    }
}

impl Node for Karst {
    fn spec() -> Spec {
        let words = "limestone sinkhole doline tower cockpit guilin cones";
        Spec::new::<Self>("karst", 1, words)
            .masked_by(IN.mask)
            .bounded()
            .preset(
                "Sinkholes",
                "kind = 'sinkholes', spacing = 160, height = 28",
            )
            .preset(
                "Cone karst",
                "kind = 'cones', spacing = 380, height = 160, coverage = 0.9",
            )
            .preset("Tower karst", "kind = 'towers'")
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::FadesAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.every_input();
        needs.input_on(IN.height, self.source(needs.window));
        Evolver::needs(needs);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let mask = cx.input_or(IN.mask, 1.0);
        let [_, floors] = self.dissolve(cx, cx.window, cx.seed(self.seed));
        let floors = Field::zip([&floors, &mask], |[floor, mask]| floor * mask);
        let land = Evolver::run(cx, Some(mask));
        Ok(Outputs {
            height: land.height,
            rock: land.rock,
            floors,
        })
    }

    fn level_needs(&self, needs: &mut Needs) {
        Evolver::drawn_level_needs(needs);
        for window in Evolver::drawn_windows(needs.window) {
            needs.input_on(IN.height, window);
            needs.input_on(IN.height, self.source(window));
        }
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        Evolver::run_drawn_level(cx, self.regime(), cx.seed(self.seed), |window, seed| {
            let [height, _] = self.dissolve(cx, window, seed);
            height
        })
    }
}
