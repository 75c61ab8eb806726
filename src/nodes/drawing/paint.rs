use crate::nodes::prelude::*;
use crate::ops::stroke;

choice! {
    pub enum Tool { Paint = "paint", Erase = "erase" }
}

params! {
    /// One drag of a brush.
    pub struct Stroke {
        /// What the brush does.
        tool: Tool = one_of(Tool::Paint),
        /// From its centre to its edge.
        radius: f64 = size(400.0),
        /// How strongly it acts.
        strength: f32 = share(1.0),
        /// The share of its radius that has the full effect.
        hardness: f32 = share(0.3),
        /// Where it went.
        points: Vec<[f64; 2]> = line("[]"),
    }
}

params! {
    /// A mask painted by hand, over the land that is wired to it. Select it, and drag in the 2D or
    /// 3D view.
    pub struct Paint {
        /// Kept in metres, so they hold at any resolution.
        strokes: List<Stroke> = list("[]", 0, stroke::MAX_STROKES),
        /// The mask where nothing is painted.
        background: f32 = share(0.0).unless_wired(IN.base),
    }
}

ports! {
    Paint {
        inputs { base: Option<Mask>, over: Option<Height> }
        outputs { mask: Mask }
    }
}

impl Node for Paint {
    fn spec() -> Spec {
        Spec::new::<Self>("paint", 1, "brush draw mask hand region")
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    /// `over` only tells the views what land to show under the mask.
    fn needs(&self, needs: &mut Needs) {
        needs.input(IN.base);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let start = || [cx.input_or(IN.base, self.background)];
        let [mask] = cx.accumulate(&self.strokes, 0, start, draw);
        Ok(Outputs { mask })
    }
}

fn draw(planes: &[Field; 1], strokes: &[Stroke]) -> [Field; 1] {
    let lines: Vec<stroke::Polyline<'_>> = strokes
        .iter()
        .map(|drawn| stroke::Polyline {
            points_m: &drawn.points,
            reach_m: drawn.radius,
        })
        .collect();
    stroke::draw(planes.each_ref(), &lines, |[mask], hit| {
        let drawn = &strokes[hit.stroke];
        let weight = drawn.strength
            * smoothstep(
                1.0,
                0.99 * drawn.hardness,
                hit.distance_m / drawn.radius as f32,
            );
        *mask = blend(
            *mask,
            if drawn.tool == Tool::Paint { 1.0 } else { 0.0 },
            weight,
        );
    })
}
