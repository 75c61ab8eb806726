use rayon::prelude::*;

use crate::field::Edge;
use crate::nodes::cover::Smoothing;
use crate::nodes::prelude::*;
use crate::ops::light::{Sun, sunlit};
use crate::ops::slope;

params! {
    /// The direct sun that the ground gets in a year, with the shadows of the land around it. White
    /// is what a surface would get that always faced the sun.
    pub struct SunMask {
        /// North of the equator, or below 0 south of it.
        latitude: f64 = degrees(45.0, -85.0, 85.0),
        /// Whether ridges shade the land behind them.
        shadows: bool = toggle(true),
    }
}

ports! {
    SunMask {
        inputs { height: Height }
        outputs { mask: Mask }
    }
}

/// The sun's declination in three equal parts of the year, and the hours of the day that are tried.
const DECLINATIONS_DEG: [f64; 3] = [-20.3, 0.0, 20.3];
const HOURS: u32 = 12;
/// The share of the light that passes straight down through clear air.
const CLEARNESS: f64 = 0.75;
/// Facets smaller than this do not count.
const FACET: Smoothing = Smoothing(20.0);

/// East, north and up towards the sun, and its share of the year's light.
type Beam = ([f32; 3], f32);

impl SunMask {
    fn beams(&self) -> Vec<Beam> {
        let [sin_latitude, cos_latitude] = bearing(self.latitude);
        let mut beams = Vec::new();
        for declination_deg in DECLINATIONS_DEG {
            let [sin, cos] = bearing(declination_deg);
            for hour in 0..HOURS {
                let [west, noon] = bearing(360.0 * (f64::from(hour) + 0.5) / f64::from(HOURS));
                let north = cos_latitude * sin - sin_latitude * cos * noon;
                let up = sin_latitude * sin + cos_latitude * cos * noon;
                if up > 0.05 {
                    let toward = [-cos * west, north, up].map(|part| part as f32);
                    beams.push((toward, libm::pow(CLEARNESS, 1.0 / up) as f32));
                }
            }
        }
        let total: f32 = beams.iter().map(|(_, strength)| strength).sum();
        beams
            .into_iter()
            .map(|(toward, strength)| (toward, strength / total))
            .collect()
    }
}

/// What the beams give to the ground, of a height with one cell of margin.
fn received(height: &Field, beams: &[Beam]) -> Field {
    let mut sum = Field::constant(height.window().shrunk(1), 0.0);
    for &(toward, share) in beams {
        sum = Field::zip([&sum, &slope::facing(height, toward)], |[sum, facing]| {
            sum + share * facing
        });
    }
    sum
}

impl Node for SunMask {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "sun_mask",
            1,
            "insolation sunshine solar yearly exposure shade",
        )
        .bounded()
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input_on(IN.height, FACET.source(needs.window.grown(1)));
        if self.shadows {
            needs.level(needs.survey.whole());
        }
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let height = FACET.apply(&|window| cx.input_on(IN.height, window), cx.window.grown(1));
        let mut mask = received(&height, &self.beams());
        if self.shadows {
            let unshaded = cx.level(cx.survey.whole())[0].spread_over(cx.window, Edge::Mirror);
            mask = Field::zip([&mask, &unshaded], |[light, unshaded]| {
                light * unit(unshaded)
            });
        }
        Ok(Outputs { mask })
    }

    fn level_needs(&self, needs: &mut Needs) {
        needs.input_on(IN.height, needs.window.grown(1));
    }

    /// The share of that light which no ridge stops.
    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let around = cx.input_on(IN.height, cx.window.grown(1));
        let height = around.crop(cx.window);
        let beams = self.beams();
        let lost = |&beam: &Beam| {
            let [east, north, up] = beam.0.map(f64::from);
            // Each stands for two hours of the sun's path, so its shadow is soft.
            let sun = Sun {
                azimuth_deg: libm::atan2(east, north).to_degrees(),
                elevation_deg: libm::asin(up.min(1.0)).to_degrees(),
                width_deg: 5.0,
            };
            let planes = [
                &received(&around, &[beam]),
                &sunlit(&height, &sun.whole_shade(&height)),
            ];
            Field::zip(planes, |[light, sunlit]| light * (1.0 - sunlit))
        };

        let all = received(&around, &beams);
        let mut unshaded = Field::constant(cx.window, 1.0);
        for lost in beams.par_iter().map(lost).collect::<Vec<Field>>() {
            unshaded = Field::zip([&unshaded, &lost, &all], |[share, lost, all]| {
                share - lost / (all + 1e-6)
            });
        }
        Ok(vec![Value::Mask(unshaded)])
    }
}
