use crate::nodes::prelude::*;
use crate::ops::blur::Blur;
use crate::ops::noise::{Basis, Fractal, Style};
use crate::ops::stroke;

choice! {
    pub enum Tool {
        Raise = "raise",
        Lower = "lower",
        Smooth = "smooth",
        Flatten = "flatten",
        Detail = "detail",
    }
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
    /// Shapes the land by hand. Select it, and drag in the 2D or 3D view. Its mask is where the
    /// brush has been.
    pub struct Sculpt {
        /// Kept in metres, so they hold at any resolution.
        strokes: List<Stroke> = list("[]", 0, stroke::MAX_STROKES),
        /// The size of the features that the smoothing brush removes.
        smoothing: f64 = size(80.0).shrinks(),
        /// The size of the largest features that the detail brush paints.
        detail_size: f64 = size(600.0).shrinks(),
        /// Another seed gives other detail.
        seed: u32 = seed(),
    }
}

ports! {
    Sculpt {
        inputs { height: Option<Height> }
        outputs { height: Height, mask: Mask }
    }
}

impl Sculpt {
    fn softening(&self) -> Blur {
        Blur::Gaussian {
            sigma_m: self.smoothing,
        }
    }

    /// The land, its softened twin and the detail, each made only if some stroke uses it, and then
    /// the mask. The twin follows every stroke, so that smoothing needs no blur of its own.
    fn start(&self, cx: &Context<'_>, smooths: bool, details: bool) -> [Field; 4] {
        let height = cx.input_or(IN.height, 0.0);
        let around = smooths.then(|| cx.input_on(IN.height, self.softening().source(cx.window)));
        let smooth = match around.flatten() {
            Some(around) => self.softening().apply(&around, cx.window),
            None => height.clone(),
        };

        let crests = Fractal {
            style: Style::Ridged,
            basis: Basis::Simplex,
            ..Fractal::new(self.detail_size, 10, cx.seed(self.seed))
        };
        let detail = if details {
            crests.scaled(cx.window, 1.0, None)
        } else {
            Field::constant(cx.window, 0.0)
        };
        [height, smooth, detail, Field::constant(cx.window, 0.0)]
    }

    fn draw(&self, planes: &[Field; 4], strokes: &[Stroke]) -> [Field; 4] {
        let lines: Vec<stroke::Polyline<'_>> = strokes
            .iter()
            .map(|drawn| stroke::Polyline {
                points_m: &drawn.points,
                reach_m: drawn.radius,
            })
            .collect();
        stroke::draw(planes.each_ref(), &lines, |[z, soft, detail, mask], hit| {
            let drawn = &strokes[hit.stroke];
            let radius_m = drawn.radius as f32;
            let weight = drawn.strength * smoothstep(drawn.radius as f32, 0.0, hit.distance_m);
            let firm = drawn.strength * smoothstep(radius_m, 0.5 * radius_m, hit.distance_m);
            *mask = max(*mask, smoothstep(radius_m, 0.5 * radius_m, hit.distance_m));
            match drawn.tool {
                Tool::Raise | Tool::Lower => {
                    let rise_m =
                        weight * radius_m * if drawn.tool == Tool::Raise { 0.5 } else { -0.5 };
                    *z += rise_m;
                    *soft += rise_m * radius_m * radius_m
                        / (radius_m * radius_m + 4.0 * (self.smoothing * self.smoothing) as f32);
                }
                Tool::Smooth => *z = blend(*z, *soft, firm),
                Tool::Flatten => {
                    (*z, *soft) = (
                        blend(*z, drawn.level, firm),
                        blend(*soft, drawn.level, firm),
                    )
                }
                Tool::Detail => *z += weight * 0.5 * self.detail_size as f32 * (*detail - 0.4),
            }
        })
    }
}

impl Node for Sculpt {
    fn spec() -> Spec {
        Spec::new::<Self>("sculpt", 1, "brush draw raise lower flatten hand edit")
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input(IN.height);
        if self.strokes.any_chooses(Tool::Smooth) {
            needs.input_on(IN.height, self.softening().source(needs.window));
        }
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let smooths = self.strokes.any_chooses(Tool::Smooth);
        let details = self.strokes.any_chooses(Tool::Detail);
        let variant = u32::from(smooths) + 2 * u32::from(details);

        let start = || self.start(cx, smooths, details);
        let [height, _, _, mask] =
            cx.accumulate(&self.strokes, variant, start, |planes, strokes| {
                self.draw(planes, strokes)
            });
        Ok(Outputs { height, mask })
    }
}
