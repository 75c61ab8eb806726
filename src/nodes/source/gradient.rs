use crate::nodes::prelude::*;
use crate::nodes::v1::landform::site;

params! {
    /// A ramp that rises in one direction, level at both ends.
    pub struct Gradient {
        /// The bearing along which it rises.
        direction: f64 = compass(0.0),
        /// The distance from its foot to its top.
        length: f64 = size(10_000.0).follows_world().handle(Handle::Length),
        /// Where it is half way up.
        centre: [f64; 2] = position([0.0, 0.0]),
        /// The height of its top.
        height: f32 = altitude(1000.0).shrinks(),
        /// Eases it in and out.
        smooth: bool = toggle(false),
    }
}

ports! {
    Gradient {
        inputs {}
        outputs { height: Height, mask: Mask }
    }
}

impl Node for Gradient {
    fn spec() -> Spec {
        Spec::new::<Self>("gradient", 1, "ramp slope tilt linear incline")
    }

    fn seam(&self, wrap: Wrap) -> Seam {
        let way = bearing(self.direction);
        match (0..2).any(|axis| wrap.repeats(axis) && way[axis].abs() > 1e-9) {
            true => Seam::Open("it rises from one side of the world to the other"),
            false => Seam::Joins,
        }
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let site = site(cx, self.centre, self.length, self.direction, 0);
        let [along, _] = site.coordinates();
        let ramp = along.map(|along| {
            if self.smooth {
                smoothstep(-0.5, 0.5, along)
            } else {
                unit(along + 0.5)
            }
        });
        Ok(Outputs {
            height: ramp.map(|value| value * self.height),
            mask: ramp.map(unit),
        })
    }
}
