use crate::nodes::evolution::{LandKind, Regime};
use crate::nodes::evolver::Evolver;
use crate::nodes::prelude::*;

params! {
    /// Gullies, crags and soil for a real survey or a finished shape. It adds only what is finer
    /// than the source's cells, and moves no ridge or stream.
    pub struct Detail {
        /// The distance between the source's samples.
        cell_size: f32 = size(30.0).limit(0.1, 5000.0),
        /// How much relief is added.
        strength: f32 = number(1.0, 0.0, 2.0),
        /// How readily steep ground is bare, broken rock.
        crags: f32 = share(0.5),
        /// How deep the soil is. It rounds what is added, and fills the smallest gullies.
        softness: f32 = share(0.1),
        /// Another seed gives other detail.
        seed: u32 = seed(),
    }
}

ports! {
    Detail {
        inputs { height: Height, mask: Option<Mask> }
        outputs { height: Height, flow: Mask, rock: Mask }
    }
}

const EVOLVER: Evolver = Evolver {
    has_fidelity: true,
    ..Evolver::of(IN.height)
};

impl Detail {
    fn regime(&self, seed: u32) -> Regime {
        let soil_m = self.cell_size * lerp(0.01, 0.3, self.softness);
        Regime {
            valley_m: 3.0 * self.cell_size,
            slope_gain: 1.0,
            soil_m,
            head_m: 0.1 * self.cell_size + 2.0 * soil_m,
            gully_m: 5.0 * self.cell_size,
            incision: 0.06 * self.strength,
            incision_variety: 2.5,
            maturity_m: 0.3 * self.cell_size * self.strength,
            // The source's hollows are its own.
            breaching: 0.1,
            creasing: 0.15 * self.strength,
            pace: 0.15 * self.strength,
            unevenness: 0.3 * self.strength,
            grooves: 0.07 * self.strength,
            winding: 0.0,
            roughness: 0.15 * self.strength,
            crags: self.crags * min(self.strength, 1.0),
            swale_m: 1e-3,
            sapping: 0.0,
            rills: 0.1 * self.strength,
            seed,
            ..LandKind::Mountains.regime().keeping(self.cell_size)
        }
    }
}

impl Node for Detail {
    fn spec() -> Spec {
        let words = "upscale amplify refine dem survey enhance resolution";
        Spec::new::<Self>("detail", 1, words)
            .masked_by(IN.mask)
            .bounded()
            .differs_by_resolution("it adds what a coarse grid cannot hold")
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::FadesAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.every_input();
        Evolver::needs_with_input(needs, IN.height);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let land = Evolver::run(cx, cx.input(IN.mask));
        Ok(Outputs {
            height: Evolver::on_input(cx, IN.height, &land.height),
            flow: land.flow,
            rock: land.rock,
        })
    }

    fn level_needs(&self, needs: &mut Needs) {
        EVOLVER.level_needs(needs);
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        EVOLVER.run_level(cx, self.regime(cx.seed(self.seed)))
    }
}
