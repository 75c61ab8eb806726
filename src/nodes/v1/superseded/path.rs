use crate::nodes::prelude::*;
use crate::ops::stroke::{self, Polyline};

choice! {
    pub enum Mode { Ridge = "ridge", Valley = "valley", Road = "road", Mask = "mask" }
}

params! {
    /// A spline that becomes a ridge, a valley, a graded road or only a mask. Select it, and click
    /// in the 2D view.
    pub struct Path {
        /// The points that it passes through.
        points: Vec<[f64; 2]> = line("[[-3000, -1500], [-1000, 500], [1200, -300], [3000, 1500]]"),
        /// What it does to the land.
        mode: Mode = one_of(Mode::Ridge),
        /// The width of its level middle, and of its mask.
        width: f32 = metres(20.0, 500.0),
        /// The width of the slope on either side.
        falloff: f32 = metres(700.0, 3000.0),
        /// The height of the ridge, or the depth of the valley.
        height: f32 = metres(350.0, 2000.0).when("mode", &["ridge", "valley"]),
        /// The steepest that the road climbs.
        grade: f32 = degrees(5.0, 0.0, 45.0).when("mode", &["road"]),
    }
}

ports! {
    Path {
        inputs { height: Option<Height> }
        outputs { height: Height, mask: Mask }
    }
}

impl Node for Path {
    fn spec() -> Spec {
        Spec::new::<Self>("path", 1, "spline road ridge valley line trail curve draw")
            .preset("Ridge", "mode = 'ridge'")
            .preset("Valley", "mode = 'valley', width = 150")
            .preset("Road", "mode = 'road', width = 10, falloff = 25")
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input(IN.height);
        if self.mode == Mode::Road {
            needs.survey_of(IN.height);
        }
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let line = stroke::spline(&self.points);
        let survey = cx.survey.whole();
        let ground = (self.mode == Mode::Road).then(|| cx.input_on_or(IN.height, survey, 0.0));
        let levels = ground
            .map(|ground| stroke::graded(&line, &ground, tan_degrees(self.grade)))
            .unwrap_or_default();
        let half_m = self.width / 2.0;
        let cell_m = cx.window.grid.spacing_m() as f32;
        let slope_m = max(self.falloff, cell_m);
        let planes = [cx.input_or(IN.height, 0.0), Field::constant(cx.window, 0.0)];
        let [height, mask] = stroke::draw(
            planes.each_ref(),
            &[Polyline {
                points_m: &line,
                reach_m: f64::from(half_m + slope_m),
            }],
            |[z, mask], hit| {
                let down = unit((hit.distance_m - half_m) / slope_m);
                let rounded = smoothstep(1.0, 0.0, down);
                let crested = (1.0 - down) * (1.0 - down);
                *mask = if self.mode == Mode::Road {
                    unit(0.5 + (half_m - hit.distance_m) / cell_m)
                } else {
                    rounded
                };
                match self.mode {
                    Mode::Ridge => *z += self.height * 0.5 * (rounded + crested),
                    Mode::Valley => *z -= self.height * rounded,
                    Mode::Road => {
                        let before = hit.along as usize;
                        *z = blend(
                            *z,
                            lerp(
                                levels[before],
                                levels[(before + 1).min(levels.len() - 1)],
                                hit.along - before as f32,
                            ),
                            rounded,
                        );
                    }
                    Mode::Mask => {}
                }
            },
        );
        Ok(Outputs { height, mask })
    }
}
