use crate::nodes::evolution::{LandKind, Regime};
use crate::nodes::evolver::Evolver;
use crate::nodes::prelude::*;
use crate::ops::Choice;
use crate::ops::hydrology::ponds::DRY;

params! {
    /// From a rough sketch to finished land of a named kind. It keeps the broad shape that is wired
    /// to it, and makes everything finer.
    pub struct Landscape {
        /// What kind of land it becomes.
        kind: LandKind = one_of(LandKind::Mountains),
        /// From a few ravines in an old surface at 0, to land that is valleys all over at 1.
        age: f32 = share(0.5),
        /// Multiplies the size of its valleys, gullies and beds, which at 1 are as in nature.
        scale: f32 = number(1.0, 0.05, 20.0).slider(0.25, 4.0).logarithmic(),
        /// Lowers a sketch that is too steep for its kind, such as mountains wired to a lowland.
        flatten: bool = toggle(true),
        /// Rivers end at this height, and ground below it is left alone. Without it there is no
        /// sea.
        sea_level: Option<f32> = altitude(0.0).slider(-500.0, 2000.0).or_auto(),
        /// Another seed gives other valleys.
        seed: u32 = seed(),
    }
}

ports! {
    Landscape {
        inputs { height: Height, mask: Option<Mask>, water: Option<Water> }
        outputs { height: Height, flow: Mask, wear: Mask, deposits: Mask, rock: Mask }
    }
}

const EVOLVER: Evolver = Evolver {
    water: Some(IN.water),
    ..Evolver::of(IN.height)
};

impl Landscape {
    fn regime(&self, seed: u32) -> Regime {
        let kind = self.kind.regime().scaled(self.scale).aged(self.age);
        Regime {
            most_sketch_slope: if self.flatten {
                kind.most_sketch_slope
            } else {
                f32::MAX
            },
            sea_level_m: self.sea_level.unwrap_or(DRY),
            seed,
            ..kind
        }
    }
}

impl Node for Landscape {
    fn spec() -> Spec {
        let words = "land realistic sketch terrain erode natural valleys";
        let mut spec = Spec::new::<Self>("landscape", 1, words)
            .masked_by(IN.mask)
            .bounded();
        let names = [
            "Alpine",
            "Mountains",
            "Desert",
            "Canyon lands",
            "Volcanic",
            "Soil hills",
            "Lowland",
            "Badlands",
        ];
        for (name, kind) in names.into_iter().zip(LandKind::NAMES) {
            spec = spec.preset(name, &format!("kind = '{kind}'"));
        }
        spec
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::FadesAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input(IN.height);
        needs.input(IN.mask);
        Evolver::needs(needs);
        Evolver::needs_rivers(needs, IN.water);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let land = Evolver::run(cx, cx.input(IN.mask));
        Ok(Outputs {
            height: EVOLVER.with_beds_kept(cx, land.height),
            flow: land.flow,
            wear: land.wear,
            deposits: land.deposits,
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
