use super::sketch::{self, Frame};
use crate::nodes::evolution::{LandKind, Regime};
use crate::nodes::evolver::Evolver;
use crate::nodes::prelude::*;

params! {
    /// A grooved cone that steepens from a wide apron to a crater. Its mask is the crater.
    pub struct Volcano {
        /// Where its crater lies.
        centre: [f64; 2] = position([0.0, 0.0]),
        /// From its crater to its foot.
        radius: f64 = size(4500.0).shrinks().handle(Handle::Radius),
        /// The height of the crater's rim.
        height: f32 = metres(1500.0, 5000.0).shrinks(),
        /// From the crater's centre to its rim.
        crater_radius: f64 = metres(420.0, 2500.0).shrinks().handle(Handle::Radius),
        /// From the rim to the crater's floor.
        crater_depth: f32 = metres(260.0, 1000.0).shrinks(),
        /// How deeply gullies cut its flanks.
        gullies: f32 = share(0.5),
        /// Another seed gives another volcano.
        seed: u32 = seed(),
    }
}

ports! {
    Volcano {
        inputs {}
        outputs { height: Height, mask: Mask }
    }
}

/// The cone's slope falls off as this power, and it ends this many radii out.
const CONCAVITY: f32 = 3.0;
const REACH: f32 = 1.45;
/// The share of the crater's radius that is its floor.
const CRATER_FLOOR: f32 = 0.35;

impl Volcano {
    /// Each sample's distance from the vent, in radii.
    fn distances(&self, window: Window, seed: u32) -> Field {
        let frame = Frame {
            centre_m: self.centre,
            direction_deg: 0.0,
            unit_m: self.radius,
            seed,
        };
        let [x, y] = frame.places(window, 0.0);
        let lobes = frame.noise(window, 0.7, 5, 0);
        Field::zip([&x, &y, &lobes], |[x, y, lobe]| {
            length(x, y) * (1.0 + 0.1 * lobe)
        })
    }

    fn rim(&self) -> f32 {
        min((self.crater_radius / self.radius) as f32, 0.8) + 1e-6
    }

    fn sketch(&self, window: Window, seed: u32) -> Field {
        let rim = self.rim();
        self.distances(window, seed).map(|out| {
            let cone = pow((REACH - max(out, rim)) / (REACH - rim), CONCAVITY);
            let wall = unit((out / rim - CRATER_FLOOR) / (1.0 - CRATER_FLOOR));
            self.height * cone - self.crater_depth * (1.0 - wall * wall.sqrt())
        })
    }

    fn regime(&self) -> Regime {
        /// The radius of a volcano whose gullies are of the kind's own size.
        const USUAL_RADIUS_M: f32 = 5000.0;

        let volcanic = LandKind::Volcanic
            .regime()
            .scaled(self.radius as f32 / USUAL_RADIUS_M);
        Regime {
            fidelity: 1.0,
            sharpening: 0.0,
            most_sketch_slope: f32::MAX,
            least_slope: 0.01,
            slope_gain: 3.0,
            plain_slope: 0.45,
            builds_cones: false,
            maturity_m: 0.04 * volcanic.maturity_m,
            gorges: volcanic.gorges * 2.0 * self.gullies,
            incision: volcanic.incision * 2.0 * self.gullies,
            grooves: volcanic.grooves * lerp(0.3, 1.5, self.gullies),
            ..volcanic
        }
    }
}

impl Node for Volcano {
    fn spec() -> Spec {
        Spec::new::<Self>("volcano", 2, "caldera cone crater lava stratovolcano").bounded()
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        Evolver::needs_with_survey(needs);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let rim = self.rim();
        let mask = Pattern::placed(self.centre)
            .lay_one(cx.window, |flat| self.distances(flat, cx.seed(self.seed)))
            .map(|out| smoothstep(rim, 0.85 * rim, out));
        Ok(Outputs {
            height: sketch::to_full_height(cx, self.height),
            mask,
        })
    }

    fn level_needs(&self, needs: &mut Needs) {
        Evolver::drawn_level_needs(needs);
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        Evolver::run_drawn_level(cx, self.regime(), cx.seed(self.seed), |window, seed| {
            Pattern::placed(self.centre).lay_one(window, |flat| self.sketch(flat, seed))
        })
    }
}
