use crate::nodes::prelude::*;
use crate::ops::blur::Blur;
use crate::ops::noise;
use crate::ops::sites::Sites;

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
const RAGGEDNESS: f32 = 0.16;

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
        let reach_m = 1.3 * radii[1] * spacing_m;
        let [forms] = sites.paint(window, reach_m, [0.0], |site| {
            let size = pow(site.draw(0), 1.5);
            let radius_m = spacing_m * lerp(radii[0], radii[1], size);
            let tallness = lerp(0.45, 1.0, 0.6 * size + 0.4 * site.draw(1));
            // Joints draw the forms out, each along one of two bearings.
            let [east, north] =
                bearing(if site.draw(2) < 0.6 { 32.0 } else { 115.0 }).map(|part| part as f32);
            let stretch = lerp(1.0, 1.3, site.draw(3));

            Some(
                #[inline(always)]
                move |[form]: &mut [f32; 1], [x, y]: [f32; 2]| {
                    let out =
                        length((x * east + y * north) / stretch, x * north - y * east) / radius_m;
                    // A cone with a rounded top.
                    let own = tallness * max(1.25 - (1.5 * out * out + 0.0625).sqrt(), 0.0);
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
}

impl Node for Karst {
    fn spec() -> Spec {
        let words = "limestone sinkhole doline tower cockpit guilin cones";
        Spec::new::<Self>("karst", 1, words)
            .masked_by(IN.mask)
            .preset(
                "Sinkholes",
                "kind = 'sinkholes', spacing = 160, height = 28",
            )
            .preset(
                "Cone karst",
                "kind = 'cones', spacing = 380, height = 140, coverage = 0.9",
            )
            .preset("Tower karst", "kind = 'towers'")
    }

    fn needs(&self, needs: &mut Needs) {
        needs.every_input();
        needs.input_on(IN.height, self.plain().source(needs.window));
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let seed = cx.seed(self.seed);
        let window = cx.window;
        let radii = match self.kind {
            KarstKind::Sinkholes => [0.2, 0.75],
            KarstKind::Cones => [0.6, 0.95],
            KarstKind::Towers => [0.38, 0.75],
        };
        let large = self.forms(window, self.spacing, radii, reseed(seed, 0));
        let small = self.forms(window, 0.55 * self.spacing, radii, reseed(seed, 1));

        let spacing_m = f64::from(self.spacing);
        let groups = noise::grainless(window, 7.0 * spacing_m, 3, 0.8, reseed(seed, 2));
        let flutes = noise::grainless(window, 0.6 * spacing_m, 7, 1.15, reseed(seed, 3));
        let planes = [
            &cx.input(IN.height),
            &cx.blurred(IN.height, self.plain()),
            &large,
            &small,
            &groups,
            &flutes,
        ];

        let [height, rock, floors] =
            Field::zip_into(planes, |[z, plain, large, small, group, flute]| {
                let massif = smoothstep(-0.5, 0.5, group + 2.6 * (self.coverage - 0.5));
                let form = max(large, 0.55 * small);
                let form = form + RAGGEDNESS * flute * smoothstep(0.0, 0.25, form);

                if self.kind == KarstKind::Sinkholes {
                    // A funnel with a rounded lip, and soil washed level in its bottom.
                    let sunk = max(form - 0.6 * (1.0 - massif), 0.0);
                    let depth = smooth_min(sunk * smoothstep(0.0, 0.5, sunk), 0.7, 0.15);
                    return [
                        z - self.height * depth / 0.7,
                        band(sunk, [0.3, 0.5], 0.15) * 0.5,
                        smoothstep(0.55, 0.7, sunk),
                    ];
                }

                // Where the limestone is thin, only the tops of the forms stand above the plain.
                let (sheer, base) = if self.kind == KarstKind::Towers {
                    (0.45, 0.1)
                } else {
                    (0.05, 0.3)
                };
                let out = form - 0.75 * (1.0 - massif) + base * (massif - 0.6);
                let foot = smooth_max(out, 0.0, 0.14);
                let rise = lerp(foot, 0.8 * smoothstep(0.0, 0.6, foot), sheer);
                let is_hill = smoothstep(-0.02, 0.06, out);
                let rock = band(foot, [0.12, 0.32], 0.1) * lerp(0.3, 1.0, sheer / 0.45);
                [
                    lerp(plain, z, is_hill) + self.height * rise,
                    rock,
                    1.0 - is_hill,
                ]
            });

        let mask = cx.input_or(IN.mask, 1.0);
        let [rock, floors] =
            [rock, floors].map(|field| Field::zip([&field, &mask], |[value, mask]| value * mask));
        Ok(Outputs {
            height,
            rock,
            floors,
        })
    }
}
