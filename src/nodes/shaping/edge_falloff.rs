use crate::nodes::prelude::*;
use crate::ops::noise;

params! {
    /// Brings the land to one level at the world's edge, as for an island or a map that sits on a
    /// plain.
    pub struct EdgeFalloff {
        /// How far in from the edge it reaches.
        width: f32 = size(2000.0).follows_world(),
        /// The height at the edge.
        level: f32 = altitude(0.0).slider(-500.0, 2000.0),
        /// From the world's own corners at 0 to an oval at 1.
        roundness: f32 = share(0.6),
        /// How ragged its inner border is.
        raggedness: f32 = share(0.4),
        /// Another seed gives another border.
        seed: u32 = seed(),
    }
}

ports! {
    EdgeFalloff {
        inputs { height: Scalar, mask: Option<Mask> }
        outputs { height: LikeInput }
    }
}

impl Node for EdgeFalloff {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "edge_falloff",
            1,
            "border fade vignette island zero borders",
        )
        .masked_by(IN.mask)
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let half_m = cx.window.grid.size_m.map(|size_m| size_m as f32 / 2.0);
        let corner_m = self.roundness * min(half_m[0], half_m[1]);
        let inside = Field::from_positions(cx.window, |position_m| {
            let [x, y] =
                [0, 1].map(|axis| (position_m[axis] as f32).abs() - half_m[axis] + corner_m);
            (corner_m - length(max(x, 0.0), max(y, 0.0)) - min(max(x, y), 0.0)) / self.width
        });
        let rag = noise::signed(cx.window, f64::from(self.width), 6, cx.seed(self.seed));
        let result = Field::zip([&cx.input(IN.height), &inside, &rag], |[z, inside, rag]| {
            blend(
                self.level,
                z,
                smoothstep(0.0, 1.0, inside * exp2(1.5 * self.raggedness * rag)),
            )
        });
        Ok(Outputs {
            height: cx.like(IN.height, result),
        })
    }
}
