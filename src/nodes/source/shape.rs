use crate::nodes::prelude::*;
use crate::nodes::v1::landform::site;

choice! {
    pub enum Outline { Disc = "disc", Cone = "cone", Box = "box", Ring = "ring" }
}

params! {
    /// A disc, cone, box or ring, for blocking out land and for masks.
    pub struct Shape {
        /// Which shape.
        shape: Outline = one_of(Outline::Cone),
        /// Where its centre lies.
        centre: [f64; 2] = position([0.0, 0.0]),
        /// From its centre to its edge.
        radius: f64 = size(3000.0).follows_world().handle(Handle::Radius),
        /// The height of its top.
        height: f32 = altitude(1000.0).shrinks(),
        /// The width of the slope at its edge.
        falloff: f32 = metres(600.0, 3000.0).follows_world().when("shape", &["disc", "box", "ring"]),
        /// How many times longer it is along its direction.
        stretch: f32 = number(1.0, 0.02, 50.0).slider(0.2, 5.0).logarithmic(),
        /// The bearing of its long axis.
        direction: f64 = compass(0.0),
    }
}

ports! {
    Shape {
        inputs {}
        outputs { height: Height, mask: Mask }
    }
}

impl Node for Shape {
    fn spec() -> Spec {
        let words = "circle disc cone box square rectangle ring radial primitive";
        Spec::new::<Self>("shape", 1, words)
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::Laid(Pattern::placed(self.centre))
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let site = site(cx, self.centre, self.radius, self.direction, 0);
        let [along, across] = site.coordinates();
        let edge = max(self.falloff, cx.window.grid.spacing_m() as f32) / self.radius as f32;
        let shape = Field::zip([&along, &across], |[along, across]| {
            let radius = length(along / self.stretch, across);
            match self.shape {
                Outline::Cone => unit(1.0 - radius),
                Outline::Disc => smoothstep(0.5 * edge, -0.5 * edge, radius - 1.0),
                Outline::Box => smoothstep(
                    0.5 * edge,
                    -0.5 * edge,
                    max(along.abs() - self.stretch, across.abs() - 1.0),
                ),
                Outline::Ring => smoothstep(edge, 0.0, (radius - 1.0).abs()),
            }
        });
        Ok(Outputs {
            height: shape.map(|value| value * self.height),
            mask: shape.map(unit),
        })
    }
}
