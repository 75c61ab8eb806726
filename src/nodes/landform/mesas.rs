use super::sketch::{self, Frame};
use crate::nodes::evolution::Regime;
use crate::nodes::evolver::Evolver;
use crate::nodes::prelude::*;
use crate::ops::sites::Sites;

params! {
    /// Flat-topped mesas and buttes above a plain, each a cliff on a skirt of debris. Its mask is
    /// their tops.
    pub struct Mesas {
        /// About the distance between mesas.
        size: f64 = size(1900.0).shrinks().handle(Handle::Radius),
        /// From the plain to their tops.
        height: f32 = metres(320.0, 1000.0).shrinks(),
        /// From a few lone buttes at 0 to a broken plateau at 1.
        coverage: f32 = share(0.28),
        /// How many cliffs each has.
        tiers: u32 = count(1, 1, 6),
        /// Slides the whole pattern.
        centre: [f64; 2] = position([0.0, 0.0]),
        /// Another seed gives other mesas.
        seed: u32 = seed(),
    }
}

ports! {
    Mesas {
        inputs {}
        outputs { height: Height, mask: Mask }
    }
}

/// The slope of a mesa's sides, before its beds make cliffs of them.
const SIDE_SLOPE: f32 = 0.7;
/// The largest mesa's radius, in shares of the distance between them, when they cover everything.
const LARGEST: f32 = 0.8;

impl Mesas {
    fn sketch(&self, window: Window, seed: u32) -> Field {
        let size_m = self.size as f32;
        let side_m = min(self.height / SIDE_SLOPE, 0.5 * size_m) + 1e-3;
        let largest_m = LARGEST * size_m * self.coverage.sqrt();

        // How far inside the nearest rim each sample lies. Most tops are small, and a few wide.
        let sites = Sites {
            spacing_m: self.size,
            origin_m: self.centre,
            seed,
        };
        let outside_m = 2.0 * side_m + 0.3 * size_m;
        let [inside_m] = sites.paint(window, largest_m + outside_m, [-outside_m], |site| {
            let radius_m = largest_m * pow(site.draw(0), 1.5);
            Some(move |[inside_m]: &mut [f32; 1], [x, y]: [f32; 2]| {
                *inside_m = max(*inside_m, radius_m - length(x, y))
            })
        });

        let frame = Frame {
            centre_m: self.centre,
            direction_deg: 0.0,
            unit_m: self.size,
            seed,
        };
        let bays = frame.noise(window, 0.45, 3, 0);
        Field::zip([&inside_m, &bays], |[inside_m, bay]| {
            let below_rim = -(inside_m + 0.16 * size_m * bay) / side_m;
            let skirt = unit(1.0 - 0.55 * below_rim);
            self.height * skirt * skirt
        })
    }

    fn regime(&self) -> Regime {
        let regime = sketch::tableland_regime(0.12 * self.size as f32, self.height, self.tiers);
        // The plain between them is level, and their sides are as they were sketched.
        Regime {
            least_slope: 0.2 * regime.least_slope,
            slope_gain: 1.0,
            maturity_m: 0.1 * regime.valley_m,
            ..regime
        }
    }
}

impl Node for Mesas {
    fn spec() -> Spec {
        Spec::new::<Self>("mesas", 2, "mesa butte plateau tableland monument desert").bounded()
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        Evolver::needs(needs);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let height =
            sketch::with_swells(cx, self.regime().valley_m, self.height, cx.seed(self.seed));
        let top_m = self.height + 1e-3;
        Ok(Outputs {
            mask: height.map(|z| smoothstep(0.8, 0.93, z / top_m)),
            height,
        })
    }

    fn level_needs(&self, needs: &mut Needs) {
        Evolver::drawn_level_needs(needs);
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        Evolver::run_drawn_level(cx, self.regime(), cx.seed(self.seed), |window, seed| {
            self.sketch(window, seed)
        })
    }
}
