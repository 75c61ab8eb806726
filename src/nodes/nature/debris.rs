use rayon::prelude::*;

use crate::field::Edge;
use crate::nodes::prelude::*;
use crate::ops::points::{Point, Points, Species, owns};
use crate::ops::stroke::{self, Polyline};
use crate::ops::{blur, slope};

params! {
    /// Boulders that break from cliffs and roll until they come to rest. They are added to the
    /// land, with the scree that falls beside them, and given as points.
    pub struct Debris {
        /// Ground steeper than this sheds boulders.
        cliff_angle: f32 = degrees(42.0, 5.0, 85.0).slider(25.0, 65.0),
        /// How many fall from each hectare of cliff.
        amount: f32 = number(40.0, 0.0, 1000.0).slider(0.0, 150.0),
        /// The height of the largest. Most are much smaller.
        size: f32 = size(7.0),
        /// Boulders slow down on ground gentler than this. Large ones roll further.
        rest_angle: f32 = degrees(31.0, 5.0, 60.0).slider(15.0, 45.0),
        /// The depth of the scree where most of them lie.
        scree: f32 = metres(4.0, 20.0),
        /// Whether each boulder is a bump in the height too.
        relief: bool = toggle(true),
        /// Another seed gives other boulders.
        seed: u32 = seed(),
    }
}

ports! {
    Debris {
        inputs { height: Height, source: Option<Mask> }
        outputs { height: Height, points: Points, scree: Mask }
    }
}

/// If more would fall than this, each cliff sheds fewer.
const MOST_BOULDERS: f32 = 200_000.0;
/// A boulder is followed in steps of half a cell of the survey, for at most this many.
const MOST_STEPS: u32 = 300;
/// The share of its energy that it loses in each step, to its bounces.
const BOUNCE_LOSS: f32 = 0.2;
/// How far a bounce may turn it.
const SCATTER: f32 = 0.35;
/// Scree is traced by at least this many stones from each cell of cliff, and spread over at least
/// this distance. Otherwise each lone boulder would lie on a blister of its own.
const LEAST_STONES: f32 = 0.5;
const SCREE_SPREAD_M: f32 = 12.0;

#[derive(Serialize, Deserialize)]
struct Boulder {
    /// One point, as a line for painting.
    place_m: [[f64; 2]; 1],
    size_m: f32,
    turn_deg: f32,
}

impl Boulder {
    /// The share of its height at a place, in its own radii from its middle. It is a block with a
    /// tilted top and steep, unequal sides.
    fn profile(&self, offset: [f32; 2]) -> f32 {
        const SIDES: u32 = 5;

        let seed = self.turn_deg.to_bits();
        let along = |angle_deg: f32| {
            let [east, north] = bearing(angle_deg.into());
            offset[0] * east as f32 + offset[1] * north as f32
        };
        let mut height = 0.9 + 0.3 * along(self.turn_deg);
        for side in 0..SIDES {
            let turn = (side as f32 + 0.6 * random(seed, side)) / SIDES as f32;
            let reach = lerp(0.45, 0.9, random(seed, SIDES + side));
            height = min(height, 2.5 * (reach - along(self.turn_deg + 360.0 * turn)));
        }
        max(min(height, 4.0 * (1.0 - length(offset[0], offset[1]))), 0.0)
    }
}

/// Where everything came to rest.
#[derive(Serialize, Deserialize)]
struct Rockfall {
    boulders: Vec<Boulder>,
    /// From 0 to 1, on the survey.
    scree: Field,
}

impl Debris {
    /// From a column and row of the survey, to where it rests.
    fn roll(&self, gradient: &[Field; 2], mut place: [f64; 2], bulk: f32, seed: u32) -> [f64; 2] {
        let step_m = 0.5 * gradient[0].window().grid.spacing_m() as f32;
        let friction = tan_degrees(self.rest_angle) * lerp(1.15, 0.8, bulk);
        // Its energy, as the height that it could climb.
        let mut head_m = 0.0;
        let mut heading = [0.0; 2];

        for step in 0..MOST_STEPS {
            let downhill = [-gradient[0].bilinear(place), gradient[1].bilinear(place)];
            let pushed = [0, 1].map(|axis| heading[axis] * head_m + downhill[axis] * step_m);
            let turn = SCATTER * (2.0 * random(seed, 10 + step) - 1.0);
            let turned = [pushed[0] - turn * pushed[1], pushed[1] + turn * pushed[0]];
            heading = turned.map(|part| part / (length(turned[0], turned[1]) + 1e-9));

            let fall = heading[0] * downhill[0] + heading[1] * downhill[1];
            let after_m = (1.0 - BOUNCE_LOSS) * head_m + (fall - friction) * step_m;
            let share = if after_m > 0.0 {
                1.0
            } else {
                head_m / (head_m - after_m + 1e-9)
            };
            place = [0, 1].map(|axis| place[axis] + f64::from(0.5 * share * heading[axis]));
            let grid = gradient[0].window().grid;
            place = [0, 1].map(|axis| {
                grid.period(axis)
                    .map_or(place[axis], |period| place[axis].rem_euclid(period.into()))
            });
            if after_m <= 0.0 {
                break;
            }
            head_m = after_m;
        }
        place
    }

    fn rockfall(&self, cx: &Context<'_>) -> Rockfall {
        let whole = cx.survey.whole();
        let ground = cx
            .input_on(IN.height, whole)
            .extended(whole.grown(1), Edge::Slope);
        let gradient = slope::from_gradient(&ground, |east, north| [east, north]);
        let cell_m = cx.survey.cell_m();

        let cliff = tan_degrees(self.cliff_angle);
        let per_cell = self.amount * (cell_m[0] * cell_m[1] / 10_000.0) as f32;
        let source = cx.input_on_or(IN.source, whole, 1.0);
        let stones = max(per_cell, LEAST_STONES * f32::from(self.amount > 0.0));
        let shed = Field::zip(
            [&gradient[0], &gradient[1], &source],
            |[east, north, source]| {
                stones * source * smoothstep(0.9, 1.1, length(east, north) / cliff)
            },
        );
        let total: f64 = shed.rows().flatten().map(|&count| f64::from(count)).sum();
        let thinning = min(MOST_BOULDERS / max(total as f32, 1.0), 1.0);

        let boulder_share = per_cell / (stones * thinning + 1e-9);

        let seed = cx.seed(self.seed);
        let from_row = |row: usize| {
            let mut rests = Vec::new();
            for (column, &count) in shed.row(row).iter().enumerate() {
                let seed = hash(seed, column as i32, row as i32);
                for index in 0..(count * thinning + fraction(seed)) as u32 {
                    let seed = reseed(seed, index);
                    let start = [(column, 0), (row, 1)]
                        .map(|(at, axis)| at as f64 + f64::from(random(seed, axis)) - 0.5);
                    let bulk = pow(random(seed, 2), 5.0);
                    let rest = self.roll(&gradient, start, bulk, seed);
                    // One that starts behind the edge does not fall.
                    if rest != start {
                        rests.push((rest, bulk, seed));
                    }
                }
            }
            rests
        };
        let rests: Vec<([f64; 2], f32, u32)> = (0..whole.height)
            .into_par_iter()
            .flat_map_iter(from_row)
            .collect();

        let mut counts = vec![0.0; whole.count()];
        let mut boulders = Vec::with_capacity(rests.len());
        for ([column, row], bulk, seed) in rests {
            let [x, y] = [column, row].map(|place| place.round());
            if (0.0..whole.width as f64).contains(&x) && (0.0..whole.height as f64).contains(&y) {
                counts[y as usize * whole.width + x as usize] += 1.0;
                if random(seed, 4) >= boulder_share {
                    continue;
                }
                let place_m = [
                    cx.survey.east_m(0) + column * cell_m[0],
                    cx.survey.north_m(0) - row * cell_m[1],
                ];
                boulders.push(Boulder {
                    place_m: [place_m],
                    size_m: self.size * lerp(0.15, 1.0, bulk),
                    turn_deg: 360.0 * random(seed, 3),
                });
            }
        }

        // Scree is full where as much comes to rest as two cells of cliff shed.
        let full = 2.0 * stones * thinning + 1e-9;
        let sigma_cells = (SCREE_SPREAD_M / cell_m[0] as f32).clamp(1.5, 12.0);
        let scree = blur::alone(&Field::new(whole, counts), sigma_cells.into())
            .map(|count| 1.0 - exp(-max(count, 0.0) / full));
        Rockfall { boulders, scree }
    }
}

impl Node for Debris {
    fn spec() -> Spec {
        Spec::new::<Self>("debris", 1, "boulders rockfall scree talus rubble stones").bounded()
    }

    fn role(&self) -> Role {
        Role::Plants(vec![Species::Rock])
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::FadesAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input_on(IN.height, needs.window.grown(2));
        needs.level(needs.survey.whole());
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let rockfall = cx.facts::<Rockfall>();
        let around = cx.window.grown(2);
        let scree = rockfall
            .scree
            .extended(around.source_on(cx.survey), Edge::Mirror)
            .resampled(around)
            .map(unit);
        let ground = Field::zip([&cx.input_on(IN.height, around), &scree], |[z, scree]| {
            z + self.scree * scree
        });

        let mut points = Vec::new();
        for boulder in rockfall
            .boulders
            .iter()
            .filter(|boulder| owns(&cx.window, boulder.place_m[0]))
        {
            let Boulder {
                place_m: [position_m],
                size_m,
                turn_deg,
            } = *boulder;
            points.push(Point {
                position_m,
                ground_m: ground.at_position(position_m),
                species: Species::Rock,
                size_m,
                turn_deg,
            });
        }

        // One that is narrower than a cell is spread over it, with the same volume.
        let cell_m = cx.window.grid.spacing_m() as f32;
        let shown: Vec<&Boulder> = rockfall
            .boulders
            .iter()
            .filter(|boulder| self.relief && boulder.size_m > 0.2 * cell_m)
            .collect();
        let radius_m = |boulder: &Boulder| max(0.8 * boulder.size_m, 1.2 * cell_m);
        let lines: Vec<Polyline<'_>> = shown
            .iter()
            .map(|boulder| Polyline {
                points_m: &boulder.place_m,
                reach_m: radius_m(boulder).into(),
            })
            .collect();
        let [easts, norths] =
            [0, 1].map(|axis| Field::from_positions(cx.window, |place_m| place_m[axis] as f32));
        let planes = [&Field::constant(cx.window, 0.0), &easts, &norths];
        let [bumps, ..] = stroke::draw(planes, &lines, |[bump, east_m, north_m], hit| {
            let boulder = shown[hit.stroke];
            let [middle_m] = boulder.place_m;
            let offset_m = cx
                .survey
                .offset_m(middle_m, [*east_m, *north_m].map(f64::from));
            let share = boulder.profile(offset_m.map(|metres| metres as f32 / radius_m(boulder)));
            let narrowness = 0.8 * boulder.size_m / radius_m(boulder);
            *bump = max(
                *bump,
                0.6 * boulder.size_m * narrowness * narrowness * share,
            );
        });

        Ok(Outputs {
            height: Field::zip([&ground.crop(cx.window), &bumps], |[z, bump]| z + bump),
            points: Points(points.into()),
            scree: scree.crop(cx.window),
        })
    }

    fn level_needs(&self, needs: &mut Needs) {
        needs.survey_of(IN.height);
        needs.survey_of(IN.source);
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let rockfall = self.rockfall(cx);
        let bytes = size_of_val(&rockfall.boulders[..]) + rockfall.scree.bytes();
        Ok(vec![Value::facts(rockfall, bytes)])
    }
}
