use crate::nodes::prelude::*;
use crate::ops::blur::Blur;
use crate::ops::{noise, slope};

params! {
    /// Snow that falls above a height, slides off steep ground into hollows, and melts on the sunny
    /// side.
    pub struct Snow {
        /// The height above which level ground is white.
        snow_line: f32 = altitude(1100.0),
        /// The height over which the snow thins out.
        fade: f32 = metres(200.0, 1000.0),
        /// How deep it lies.
        depth: f32 = metres(3.0, 30.0),
        /// It slides off ground steeper than this.
        slide_angle: f32 = degrees(42.0, 5.0, 89.0),
        /// How much higher the snow line is on a slope that faces the sun.
        melt: f32 = metres(350.0, 1500.0),
        /// The bearing of the midday sun.
        sun_direction: f64 = compass(180.0),
        /// The size of the hollows in which it gathers.
        drift_size: f64 = size(60.0),
    }
}

ports! {
    Snow {
        inputs { height: Height, mask: Option<Mask> }
        outputs { height: Height, snow: Mask }
    }
}

impl Node for Snow {
    fn spec() -> Spec {
        Spec::new::<Self>("snow", 1, "snowfall winter ice glacier cap frost").masked_by(IN.mask)
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input_on(IN.height, needs.window.grown(1));
        needs.input_on(
            IN.height,
            Blur::Gaussian {
                sigma_m: self.drift_size,
            }
            .source(needs.window),
        );
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let [east, north] = bearing(self.sun_direction).map(|part| part as f32);
        let [slopes, sunniness] =
            slope::from_gradient(&cx.input_on(IN.height, cx.window.grown(1)), |x, y| {
                let [normal_x, normal_y, _] = slope::normal(x, y);
                [
                    slope_degrees(length(x, y)),
                    normal_x * east + normal_y * north,
                ]
            });
        let around = cx.blurred(
            IN.height,
            Blur::Gaussian {
                sigma_m: self.drift_size,
            },
        );
        let patches = noise::rough(cx.window, 6.0 * self.drift_size, 8, 0.5, cx.seed(0));
        let fields = [
            &cx.input(IN.height),
            &around,
            &slopes,
            &sunniness,
            &patches,
            &cx.input_or(IN.mask, 1.0),
        ];
        let [height, snow] = Field::zip_into(fields, |[z, around, slope, sunny, patch, mask]| {
            let hollow = ((around - z) / (0.25 * self.drift_size as f32)).clamp(-1.0, 1.0);
            let above = (z - self.snow_line - self.melt * sunny) / max(self.fade, 0.01)
                + 0.7 * hollow
                + 0.35 * patch;
            let cover = smoothstep(-0.25, 0.25, above)
                * smoothstep(
                    4.0,
                    -4.0,
                    slope - self.slide_angle - 9.0 * hollow - 3.0 * patch,
                );
            // The depth leaves out the local slope, or the snow would be rougher than the ground it
            // covers.
            [
                z + self.depth
                    * smoothstep(-0.25, 1.0, above)
                    * (0.8 + 0.6 * hollow)
                    * lerp(0.8, 1.0, cover),
                cover * mask,
            ]
        });
        Ok(Outputs { height, snow })
    }
}
