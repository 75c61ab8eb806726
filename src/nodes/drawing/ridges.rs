use super::drawn::Drawn;
use crate::field::Edge;
use crate::node::Waypoint;
use crate::nodes::evolution::{Outline, Regime};
use crate::nodes::evolver::Evolver;
use crate::nodes::landform::{FOOT, peak_regime};
use crate::nodes::prelude::*;
use crate::ops::corridor::Corridor;
use crate::ops::course::{self, Station, left_of, moved};
use crate::ops::{noise, trace};

params! {
    /// A whole range of mountains, grown from a drawn ridge line. Select it, and click in either
    /// view. Give a point a height for a summit or a pass, and close the line to ring a valley.
    pub struct Ridges {
        /// The points that its crest passes through. Each may have a height and a width of its own.
        points: Vec<Waypoint> = route(),
        /// Joins its last point to its first.
        closed: bool = toggle(false),
        /// How far a point with no height of its own stands above the ground.
        height: f32 = metres(1200.0, 4000.0).shrinks(),
        /// From foot to foot.
        width: f32 = size(4000.0).limit(1.0, 1e6).shrinks(),
        /// From one smooth wall at 0 to separate peaks, spurs and valleys at 1.
        ruggedness: f32 = share(0.7),
        /// Another seed gives other spurs and valleys.
        seed: u32 = seed(),
    }
}

ports! {
    Ridges {
        inputs { height: Option<Height> }
        outputs { height: Height, mask: Mask }
    }
}

/// Its crest has a station at every such share of its width.
const SPACING: f32 = 1.0 / 40.0;
/// The fans at its foot reach this many half widths from the crest, and are this share of its height.
const FANS: f32 = 1.3;
const FAN_HEIGHT: f32 = 0.12;
/// Erosion leaves a crest a little off its height. It is stretched back within these limits.
const STRETCH: [f32; 2] = [0.6, 1.6];
/// A pass shapes the land for these shares of the range's width: down its flanks, and along its crest.
const SADDLE: [f32; 2] = [0.25, 0.16];
/// The crest climbs from a pass at about this slope.
const SADDLE_SLOPE: f32 = 0.45;

impl Ridges {
    /// Stations whose level is the crest's height above `ground`.
    fn crest(&self, drawn: &Drawn<'_>, ground: &Field, seed: u32) -> Vec<Station> {
        let spacing_m = f64::from(self.width * SPACING);
        let mut line = drawn.rises(ground, self.height, spacing_m);
        let knots = Drawn::spaced(&drawn.spline(), spacing_m);
        for (index, station) in line.iter_mut().enumerate() {
            // Between its points it winds, and has cols and summits of its own.
            let place = knots[index].load.fract();
            let free = self.ruggedness * smoothstep(0.0, 0.3, min(place, 1.0 - place));
            let swing = |stations: f32, draw: u32| {
                trace::wobble(reseed(seed, draw), index as f32 / stations)
            };
            let aside = 0.09 * swing(11.0, 0) + 0.04 * swing(4.0, 1);
            let side = left_of(trace::heading_at(&knots, index));
            station.position_m = moved(
                station.position_m,
                side,
                f64::from(free * aside * station.width_m),
            );
            station.level_m =
                max(station.level_m, 0.0) * (1.0 + free * (0.3 * swing(6.0, 2) - 0.1));
        }
        line
    }

    fn sketch(&self, crest: &[Station], window: Window, seed: u32) -> Field {
        // Each station's width travels as its depth, so that the crest itself is a line.
        let spine = |station: &Station| Station {
            width_m: 0.0,
            depth_m: max(0.5 * station.width_m, 0.5),
            ..*station
        };
        let line: Vec<Station> = crest.iter().map(spine).collect();
        let lines = [&line[..]];
        let corridor = Corridor::new(
            &lines,
            1.45 * FANS * line.iter().map(|station| station.depth_m).fold(0.0, max),
        )
        .softened(self.width * SPACING);
        let spurs = noise::grainless(window, 0.25 * f64::from(self.width), 2, 1.0, seed);

        let [height, _] = corridor.draw(
            [&Field::constant(window, 0.0), &spurs],
            |[z, spur], near| {
                let out = near.beyond_m / near.depth_m;
                let out = out / (1.0 + 0.45 * self.ruggedness * spur.clamp(-1.0, 1.0));
                let fan = max(1.0 - out / FANS, 0.0);
                *z = near.level_m * lerp(pow(1.0 - out, 1.25), fan * fan, FAN_HEIGHT);
            },
        );
        height
    }

    /// A line across the range at each point that has a height of its own, below both its
    /// neighbours. A station's level is the saddle's rise, and its depth how firmly that holds.
    fn passes(&self, drawn: &Drawn<'_>, ground: &Field) -> Vec<Vec<Station>> {
        let count = self.points.len();
        let knots = drawn.spline();
        let crest_m = |index: usize| {
            let point = drawn.point(index);
            let usual_m = ground.anywhere(point.position_m) + self.height;
            point.height_m.map_or(usual_m, |z| z as f32)
        };

        let mut passes = Vec::new();
        for (index, point) in self.points.iter().enumerate() {
            let is_end = !drawn.is_closed && (index == 0 || index + 1 == count);
            let sides_m = min(crest_m(index + count - 1), crest_m(index + 1));
            if is_end || point.height_m.is_none() || crest_m(index) >= sides_m {
                continue;
            }
            let knot = knots.partition_point(|knot| knot.load < index as f32);
            let across = left_of(trace::heading_at(&knots, knot));
            let rise_m = max(crest_m(index) - ground.anywhere(point.position_m), 0.0);
            let station = |step: i32| {
                let out = step as f32 / 24.0;
                Station {
                    position_m: moved(
                        point.position_m,
                        across,
                        f64::from(out * SADDLE[0] * self.width),
                    ),
                    // Round on top, and then as steep as the range's own flanks.
                    level_m: rise_m * (1.0 - 0.7 * (length(out, 0.2) - 0.2)),
                    depth_m: smoothstep(1.0, 0.0, out.abs()),
                    ..Station::default()
                }
            };
            passes.push((-24..=24).map(station).collect());
        }
        passes
    }

    /// Erosion may leave a crag where a pass was asked for, so each is made a saddle afterwards.
    fn with_saddles(&self, rise: &Field, passes: &[Vec<Station>], seed: u32) -> Field {
        if passes.is_empty() {
            return rise.clone();
        }
        let lines: Vec<&[Station]> = passes.iter().map(Vec::as_slice).collect();
        let reach_m = SADDLE[1] * self.width;
        let corridor = Corridor::new(&lines, reach_m).softened(SADDLE[0] * self.width / 24.0);
        let knolls = noise::grainless(
            rise.window(),
            0.4 * f64::from(reach_m),
            5,
            0.85,
            reseed(seed, 3),
        );

        let [rise, _] = corridor.draw([rise, &knolls], |[rise_m, knoll], near| {
            let aside_m = max(near.beyond_m, 0.0);
            let hold = near.depth_m * smoothstep(reach_m, 0.0, aside_m);
            let sides_m = SADDLE_SLOPE * aside_m * aside_m / (aside_m + 0.25 * reach_m);
            let knoll_m = 0.06 * reach_m * *knoll * (1.0 - 0.75 * hold);
            *rise_m = lerp(*rise_m, near.level_m + sides_m + knoll_m, hold);
        });
        rise
    }

    fn regime(&self) -> Regime {
        peak_regime(0.5 * self.width, self.height, self.ruggedness)
    }

    /// What brings each of its points to its height, spread smoothly over the survey.
    fn stretch(&self, drawn: &Drawn<'_>, ground: &Field, grown: &Field) -> Field {
        let wanted = |point: &Waypoint| {
            let rise_m = point.height_m.map_or(self.height, |z| {
                z as f32 - ground.anywhere(point.position_m)
            });
            (rise_m / max(grown.anywhere(point.position_m), 1e-3)).clamp(STRETCH[0], STRETCH[1])
        };
        let mut line = Vec::new();
        for knot in drawn.spline() {
            line.push(Station {
                position_m: knot.position_m,
                level_m: drawn.between(knot.load, wanted),
                ..Station::default()
            });
        }
        let line = course::thinned(&line, f64::from(self.width * SPACING));
        let lines = [&line[..]];
        let corridor = Corridor::new(&lines, 0.5 * self.width);
        let [stretch] = corridor.draw(
            [&Field::constant(ground.window(), 1.0)],
            |[stretch], near| {
                *stretch = lerp(
                    near.level_m,
                    1.0,
                    smoothstep(0.0, corridor.reach_m, near.beyond_m),
                );
            },
        );
        stretch
    }
}

impl Node for Ridges {
    fn spec() -> Spec {
        Spec::new::<Self>("ridges", 1, "draw mountains range crest line ring pass").bounded()
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.every_input();
        if self.points.len() >= 2 {
            needs.survey_of(IN.height);
            Evolver::needs_with_survey(needs);
        }
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let ground = cx.input_or(IN.height, 0.0);
        let Some(drawn) = Drawn::new(&self.points, self.closed, self.width) else {
            return Ok(Outputs {
                height: ground,
                mask: Field::constant(cx.window, 0.0),
            });
        };
        let surveyed = cx.input_on_or(IN.height, cx.survey.whole(), 0.0);
        let stretch = self.stretch(&drawn, &surveyed, &Evolver::surveyed(cx));

        let foot_m = FOOT * self.height + 1e-3;
        let sketch = cx
            .facts::<Outline>()
            .sketch
            .spread_over(cx.window, Edge::Slope);
        let planes = [
            &Evolver::run(cx, None).height,
            &sketch,
            &stretch.spread_over(cx.window, Edge::Mirror),
        ];
        let rise = Field::zip(planes, |[worn_m, sketched_m, stretch]| {
            // The plain at its foot is left smooth.
            let worn = smoothstep(0.02 * foot_m, 0.5 * foot_m, sketched_m);
            stretch * lerp(sketched_m, worn_m, worn)
        });
        let rise = self.with_saddles(&rise, &self.passes(&drawn, &surveyed), cx.seed(self.seed));
        let height = Field::zip([&ground, &rise], |[z, rise_m]| z + rise_m);
        let mask = rise.map(|rise_m| smoothstep(0.3 * foot_m, foot_m, rise_m));
        Ok(Outputs { height, mask })
    }

    fn level_needs(&self, needs: &mut Needs) {
        needs.survey_of(IN.height);
        Evolver::drawn_level_needs(needs);
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let drawn = Drawn::new(&self.points, self.closed, self.width)
            .expect("it asks for no level without a line");
        let seed = cx.seed(self.seed);
        let crest = self.crest(
            &drawn,
            &cx.input_on_or(IN.height, cx.survey.whole(), 0.0),
            seed,
        );
        Evolver::run_drawn_level(cx, self.regime(), seed, |window, seed| {
            self.sketch(&crest, window, seed)
        })
    }
}
