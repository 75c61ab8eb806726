use crate::nodes::prelude::*;
use crate::ops::blur::Blur;
use crate::ops::noise::{Basis, Fractal, Style};
use crate::ops::stroke;

choice! {
    pub enum Tool { Raise = "raise", Lower = "lower", Smooth = "smooth", Flatten = "flatten", Detail = "detail" }
}

params! {
    /// One drag of a brush.
    pub struct Stroke {
        /// What the brush does.
        tool: Tool = one_of(Tool::Raise),
        /// From its centre to its edge.
        radius: f64 = size(400.0),
        /// How strongly it acts. At 1, it raises or lowers by half its radius.
        strength: f32 = share(0.3),
        /// The height that it flattens to.
        level: f32 = altitude(0.0).when("tool", &["flatten"]),
        /// Where it went.
        points: Vec<[f64; 2]> = line("[]"),
    }
}

params! {
    /// Shapes the land by hand. Select it, and drag in the 2D or 3D view.
    pub struct Sculpt {
        /// Kept in metres, so they hold at any resolution.
        strokes: Rows<Stroke> = list("[]", 0, super::MAX_STROKES),
        /// The size of the features that the smoothing brush removes.
        smoothing: f64 = size(80.0),
        /// The size of the largest features that the detail brush paints.
        detail_size: f64 = size(600.0),
        /// Another seed gives other detail.
        seed: u32 = seed(),
    }
}

impl Sculpt {
    fn uses(&self, tool: Tool) -> bool {
        self.strokes.0.iter().any(|stroke| stroke.tool == tool)
    }
}

impl Node for Sculpt {
    fn spec() -> Spec {
        Spec::new::<Self>("sculpt", 1, "brush draw raise lower flatten hand edit")
            .optional("height", Accepts::HEIGHT)
            .yields(Kind::Height)
    }

    fn needs(&self, needs: &mut Needs<'_>) {
        needs.input("height");
        if self.uses(Tool::Smooth) {
            needs.input_on("height", Blur::Gaussian { sigma_m: self.smoothing }.source(needs.window));
        }
    }

    fn run(&self, cx: &Context<'_>) -> Outputs {
        let height = cx.field_or("height", 0.0);
        let smooth = if self.uses(Tool::Smooth) && cx.kind("height").is_some() {
            cx.blurred("height", Blur::Gaussian { sigma_m: self.smoothing })
        } else {
            height.clone()
        };
        let crests = Fractal {
            style: Style::Ridged,
            basis: Basis::Simplex,
            ..Fractal::new(self.detail_size, 10, cx.seed(self.seed))
        };
        let detail =
            if self.uses(Tool::Detail) { crests.scaled(cx.window, 1.0, None) } else { Field::constant(cx.window, 0.0) };
        let lines: Vec<stroke::Stroke<'_>> = self
            .strokes
            .0
            .iter()
            .map(|drawn| stroke::Stroke { points_m: &drawn.points, reach_m: drawn.radius })
            .collect();
        // A softened twin of the land follows every stroke, so that smoothing needs no blur of its own.
        let [height, ..] = stroke::draw([&height, &smooth, &detail], &lines, |[z, soft, detail], hit| {
            let drawn = &self.strokes.0[hit.stroke];
            let (radius_m, weight) =
                (drawn.radius as f32, drawn.strength * smoothstep(drawn.radius as f32, 0.0, hit.distance_m));
            let firm = drawn.strength * smoothstep(radius_m, 0.5 * radius_m, hit.distance_m);
            match drawn.tool {
                Tool::Raise | Tool::Lower => {
                    let rise_m = weight * radius_m * if drawn.tool == Tool::Raise { 0.5 } else { -0.5 };
                    *z += rise_m;
                    *soft += rise_m * radius_m * radius_m
                        / (radius_m * radius_m + 4.0 * (self.smoothing * self.smoothing) as f32);
                }
                Tool::Smooth => *z = blend(*z, *soft, firm),
                Tool::Flatten => (*z, *soft) = (blend(*z, drawn.level, firm), blend(*soft, drawn.level, firm)),
                Tool::Detail => *z += weight * 0.5 * self.detail_size as f32 * (*detail - 0.4),
            }
        });
        Ok(vec![Value::Height(height)])
    }
}
