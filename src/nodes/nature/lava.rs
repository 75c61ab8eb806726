use crate::nodes::prelude::*;
use crate::ops::stroke::{self, Polyline};
use crate::ops::{blur, noise};

params! {
    /// Lava flows that run downhill from a vent, each between its levees and out into lobes. Later
    /// flows go round the earlier ones.
    pub struct Lava {
        /// Where the lava comes out.
        vent: [f64; 2] = position([0.0, 0.0]),
        /// Flows begin about this far from it, as from a crater's rim or its flank.
        vent_radius: f32 = metres(650.0, 3000.0).shrinks().handle(Handle::Radius),
        /// How many flows there are.
        flows: u32 = count(14, 1, 200),
        /// The length of the longest.
        length: f32 = size(3800.0).shrinks(),
        /// The width of a flow where it runs freely. It spreads where the ground is gentle.
        width: f32 = size(190.0).shrinks(),
        /// The height of a flow's edge.
        thickness: f32 = metres(26.0, 80.0),
        /// Another seed gives other flows.
        seed: u32 = seed(),
    }
}

ports! {
    Lava {
        inputs { height: Height, mask: Option<Mask> }
        outputs { height: Height, lava: Mask, age: Mask }
    }
}

/// A flow is followed in steps of this share of its width, and for no more than this many.
const STEP: f32 = 0.4;
const MOST_STEPS: f32 = 600.0;
/// How much of its last direction a flow keeps at each step, and how far chance turns it.
const INERTIA: f32 = 0.6;
const WANDER: f32 = 0.45;
/// Above this slope a flow is thin and has levees; below it, it spreads by up to [`SPREAD`].
const RUNNING_SLOPE: f32 = 0.18;
const SPREAD: f32 = 1.9;
/// The lobes that break out of each flow's lower half.
const LOBES: u32 = 4;

/// One tongue of lava, from its source down.
#[derive(Serialize, Deserialize)]
struct Tongue {
    points_m: Vec<[f64; 2]>,
    /// At each point, from 0 on steep ground to 1 where it has slowed and spread.
    slowness: Vec<f32>,
    half_width_m: f32,
    /// From 0 for the last flow to 1 for the first.
    age: f32,
}

impl Tongue {
    fn reach_m(&self) -> f64 {
        f64::from(1.6 * SPREAD * self.half_width_m)
    }
}

impl Lava {
    fn follow(
        &self,
        ground: &Field,
        start_m: [f64; 2],
        heading: [f32; 2],
        length_m: f32,
        seed: u32,
    ) -> Tongue {
        let step_m = max(STEP * self.width, length_m / MOST_STEPS);
        let mut tongue = Tongue {
            points_m: Vec::new(),
            slowness: Vec::new(),
            half_width_m: 0.5 * self.width,
            age: 0.0,
        };
        let mut place_m = start_m;
        let mut heading = heading;
        let mut slowness = 0.0;

        for step in 0..=(length_m / step_m) as u32 {
            let probe_m = f64::from(step_m);
            let height = |[x, y]: [f64; 2]| {
                ground.anywhere([place_m[0] + x * probe_m, place_m[1] + y * probe_m])
            };
            let fall = [
                height([-1.0, 0.0]) - height([1.0, 0.0]),
                height([0.0, -1.0]) - height([0.0, 1.0]),
            ];
            let drop_m = length(fall[0], fall[1]) + 1e-6;

            slowness = lerp(
                slowness,
                smoothstep(2.0, 0.3, drop_m / (2.0 * step_m * RUNNING_SLOPE)),
                0.3,
            );
            tongue.points_m.push(place_m);
            tongue.slowness.push(slowness);

            let turn = WANDER * (2.0 * random(seed, step) - 1.0) * (0.4 + slowness);
            let pulled = [0, 1].map(|axis| lerp(fall[axis] / drop_m, heading[axis], INERTIA));
            let turned = [pulled[0] - turn * pulled[1], pulled[1] + turn * pulled[0]];
            heading = turned.map(|part| part / (length(turned[0], turned[1]) + 1e-6));

            // It stops against ground that it cannot overtop.
            if height(heading.map(f64::from)) > height([0.0; 2]) + 0.3 * self.thickness {
                break;
            }
            place_m = [0, 1].map(|axis| place_m[axis] + f64::from(heading[axis] * step_m));
        }
        tongue
    }

    /// Every tongue, from the oldest.
    fn erupt(&self, cx: &Context<'_>) -> Result<Vec<Tongue>, Failure> {
        let survey = cx.input_on(IN.height, cx.survey.whole());
        let mut ground = blur::alone(
            &survey,
            f64::from(0.3 * self.width) / cx.survey.spacing_m() + 0.3,
        );

        let mut tongues = Vec::new();
        for flow in 0..self.flows {
            cx.progress.check()?;
            let seed = reseed(cx.seed(self.seed), flow);
            let outward = bearing(360.0 * f64::from(random(seed, 0)));
            let out_m = f64::from(self.vent_radius * lerp(1.0, 1.5, random(seed, 1)));
            let start_m = [0, 1].map(|axis| self.vent[axis] + outward[axis] * out_m);
            let length_m = self.length * lerp(0.35, 1.0, random(seed, 2));

            let mut main = self.follow(
                &ground,
                start_m,
                outward.map(|part| part as f32),
                length_m,
                reseed(seed, 3),
            );
            main.half_width_m *= lerp(0.6, 1.2, random(seed, 4));
            let mut flow_tongues = Vec::new();
            for lobe in 0..LOBES {
                let seed = reseed(seed, 10 + lobe);
                let from = (lerp(0.5, 0.98, random(seed, 0)) * main.points_m.len() as f32) as usize;
                let aside =
                    bearing(360.0 * f64::from(random(seed, 1))).map(|part| 1.5 * part as f32);
                let long_m = min(self.width * lerp(1.5, 5.0, random(seed, 2)), 0.4 * length_m);
                let mut tongue =
                    self.follow(&ground, main.points_m[from], aside, long_m, reseed(seed, 3));
                tongue.half_width_m = main.half_width_m * lerp(0.45, 0.8, random(seed, 4));
                tongue.slowness.fill(max(main.slowness[from], 0.5));
                flow_tongues.push(tongue);
            }
            flow_tongues.push(main);

            for tongue in &mut flow_tongues {
                tongue.age = 1.0 - (flow + 1) as f32 / self.flows as f32;
            }
            [ground] = stroke::draw([&ground], &lines(&flow_tongues), |[z], hit| {
                *z += 0.5
                    * self.thickness
                    * smoothstep(
                        2.0,
                        0.0,
                        hit.distance_m / flow_tongues[hit.stroke].half_width_m,
                    );
            });
            tongues.extend(flow_tongues);
        }
        Ok(tongues)
    }
}

fn lines(tongues: &[Tongue]) -> Vec<Polyline<'_>> {
    tongues
        .iter()
        .map(|tongue| Polyline {
            points_m: &tongue.points_m,
            reach_m: tongue.reach_m(),
        })
        .collect()
}

impl Node for Lava {
    fn spec() -> Spec {
        let words = "volcano eruption flow basalt levee magma";
        Spec::new::<Self>("lava", 1, words)
            .masked_by(IN.mask)
            .bounded()
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::FadesAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.every_input();
        needs.level(needs.survey.whole());
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let tongues = cx.facts::<Vec<Tongue>>();
        let seed = cx.seed(self.seed);
        let bulges = noise::grainless(cx.window, 0.8 * f64::from(self.width), 6, 0.75, seed);
        let none = Field::constant(cx.window, 0.0);

        let [depth, lava, age, _] = stroke::draw(
            [&none, &none, &none, &bulges],
            &lines(&tongues),
            |[depth, lava, age, bulge], hit| {
                let tongue = &tongues[hit.stroke];
                let point = hit.along as usize;
                let next = (point + 1).min(tongue.slowness.len() - 1);
                let slowness = lerp(
                    tongue.slowness[point],
                    tongue.slowness[next],
                    hit.along - point as f32,
                );
                let grown = smoothstep(-2.0, 8.0, hit.along);

                let half_width_m =
                    tongue.half_width_m * lerp(0.75, SPREAD, slowness) * lerp(0.4, 1.0, grown);
                let out = hit.distance_m / (half_width_m * (1.0 + 0.3 * bulge.clamp(-1.5, 1.5)));
                let edge = smoothstep(1.0, 0.62, out);

                // A running flow drains from between its levees. A slow one wrinkles into ridges that
                // bow downstream.
                let is_tip = smoothstep(-4.0, -1.0, hit.along - tongue.slowness.len() as f32);
                let channel =
                    0.6 * smoothstep(0.5, 0.15, out) * (1.0 - 0.8 * slowness) * (1.0 - is_tip);
                let wrinkle =
                    (split(0.9 * hit.along + 1.6 * out * out + 0.6 * *bulge).1 - 0.5).abs() - 0.25;
                let own = edge
                    * grown
                    * lerp(0.55, 1.1, slowness)
                    * (1.0 - channel + 0.3 * slowness * wrinkle + 0.15 * *bulge);

                // It rides partly on what it covers.
                *depth = max(*depth, own + 0.35 * *depth * edge);
                let covered = smoothstep(0.0, 0.4, edge * grown);
                *lava = max(*lava, covered);
                *age = lerp(*age, tongue.age, covered);
            },
        );

        let mask = cx.input_or(IN.mask, 1.0);
        let [lava, age] =
            [lava, age].map(|field| Field::zip([&field, &mask], |[value, mask]| value * mask));
        let height = Field::zip([&cx.input(IN.height), &depth], |[z, depth]| {
            z + self.thickness * depth
        });
        Ok(Outputs { height, lava, age })
    }

    fn level_needs(&self, needs: &mut Needs) {
        needs.survey_of(IN.height);
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let tongues = self.erupt(cx)?;
        let bytes = tongues
            .iter()
            .map(|tongue| tongue.points_m.len() * size_of::<[f64; 3]>())
            .sum();
        Ok(vec![Value::facts(tongues, bytes)])
    }
}
