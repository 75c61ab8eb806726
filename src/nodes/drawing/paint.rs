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
    /// A mask painted by hand, over the land that is wired to it. Select it, and drag in the 2D or 3D view.
    pub struct Paint {
        /// Kept in metres, so they hold at any resolution.
        strokes: Rows<Stroke> = list("[]", 0, super::MAX_STROKES),
        /// The mask where nothing is painted.
        background: f32 = share(0.0).only_if(Condition::Unwired("base")),
    }
}

impl Node for Paint {
    fn spec() -> Spec {
        Spec::new::<Self>("paint", 1, "brush draw mask hand region")
            .optional("base", Accepts::MASK)
            .optional("over", Accepts::HEIGHT)
            .yields(Kind::Mask)
    }

    /// `over` only tells the views what land to show under the mask.
    fn needs(&self, needs: &mut Needs<'_>) {
        needs.input("base");
    }

    fn run(&self, cx: &Context<'_>) -> Outputs {
        let lines: Vec<stroke::Stroke<'_>> = self
            .strokes
            .0
            .iter()
            .map(|drawn| stroke::Stroke { points_m: &drawn.points, reach_m: drawn.radius })
            .collect();
        let [mask] = stroke::draw([&cx.field_or("base", self.background)], &lines, |[mask], hit| {
            let drawn = &self.strokes.0[hit.stroke];
            let weight = drawn.strength * smoothstep(1.0, 0.99 * drawn.hardness, hit.distance_m / drawn.radius as f32);
            *mask = blend(*mask, if drawn.tool == Tool::Paint { 1.0 } else { 0.0 }, weight);
        });
        Ok(vec![Value::Mask(mask)])
    }
}
