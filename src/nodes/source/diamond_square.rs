use crate::nodes::prelude::*;
use crate::nodes::v1::diamond_square;

params! {
    /// Midpoint subdivision, the classic plasma fractal. It also makes good clouds for a lightmap.
    pub struct DiamondSquare {
        /// The spacing of the first lattice.
        feature_size: f64 = size(5000.0).shrinks(),
        /// About the distance from the lowest ground to the highest.
        height: f32 = metres(1500.0, 5000.0).shrinks(),
        /// How quickly the random amounts shrink with each subdivision. Lower is rougher.
        hurst: f64 = number(1.0, 0.0, 3.0).slider(0.4, 1.6),
        /// Uses cubic means, which remove the creases along the lattice.
        cubic: bool = toggle(true),
        /// Another seed gives other land of the same character.
        seed: u32 = seed(),
    }
}

ports! {
    DiamondSquare {
        inputs {}
        outputs { height: Height }
    }
}

impl Node for DiamondSquare {
    fn spec() -> Spec {
        let words = "midpoint displacement plasma clouds subdivision classic";
        Spec::new::<Self>("diamond_square", 1, words)
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::Laid(Pattern::endless(self.feature_size))
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let feature_m = self.feature_size;
        let seed = cx.seed(self.seed);
        let land = diamond_square::DiamondSquare {
            feature_m,
            hurst: self.hurst,
            cubic: self.cubic,
            seed,
        }
        .field(cx.window);
        let height = land.map(|value| self.height * (0.5 + value));
        Ok(Outputs { height })
    }
}
