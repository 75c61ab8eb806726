//! Water on land that other nodes have shaped since it was made. A graph puts this in by itself.

use super::fine;
use crate::nodes::prelude::*;
use crate::ops::corridor::Corridor;
use crate::ops::course::{Course, CourseKind, Station, heading, left_of, moved};
use crate::ops::hydrology::ponds::{self, DRY};
use crate::ops::hydrology::world;
use crate::ops::water::{Water, carried};

params! {
    /// What was dry stays dry. Rivers and roads rise and sink with the land around them, and a lake
    /// keeps its level for as long as its shores hold it. A sea always does.
    pub struct Settle {}
}

ports! {
    Settle {
        inputs { height: Height, water: Option<Water> }
        outputs { water: Water }
    }
}

/// A river's banks are felt this many cells of the survey from its water.
const BANK_CELLS: f64 = 1.2;
/// A shore may sink by this much before its lake follows, so that fine detail moves no lake.
const SLACK_M: f32 = 1.0;

/// How far the water moves, over the whole survey.
#[derive(Serialize, Deserialize)]
struct Shifts {
    /// The rivers, with how far each station moves as its level.
    running: Vec<Vec<Station>>,
    /// [`DRY`] away from any lake.
    standing: Field,
    courses: std::sync::Arc<[Course]>,
}

/// How far each station moves. A river goes with the lower of its banks, so where they have been
/// flattened it is gone.
fn course_shifts(course: &Course, before: &Field, after: &Field) -> Vec<Station> {
    let stations = &course.stations;
    let shift = |(index, station): (usize, &Station)| {
        let own_m = after.anywhere(station.position_m) - before.anywhere(station.position_m);
        let [above, below] = [index.saturating_sub(1), (index + 1).min(stations.len() - 1)];
        let side = left_of(heading(
            stations[above].position_m,
            stations[below].position_m,
        ));
        let out_m =
            0.5 * f64::from(station.width_m) + BANK_CELLS * before.window().grid.spacing_m();
        let [left_m, right_m] = [out_m, -out_m].map(|out_m| {
            let bank_m = moved(station.position_m, side, out_m);
            after.anywhere(bank_m) - before.anywhere(bank_m)
        });
        let goes_with_its_bed = course.kind == CourseKind::Road || own_m == 0.0;
        Station {
            level_m: if goes_with_its_bed {
                own_m
            } else {
                min(min(left_m, right_m), max(own_m, 0.0))
            },
            ..*station
        }
    };
    stations.iter().enumerate().map(shift).collect()
}

fn lake_shifts(water: &Water, ground: &Field) -> Field {
    let grid = ground.window().grid;
    let home = grid.home();
    let [surface, before, after, still] =
        [&water.surface, &water.ground, ground, &water.still()].map(world::samples);

    let mut shifts = vec![DRY; home.count()];
    for body in world::bodies(home, |at| still[at] > 0.0) {
        if fine::is_sea(home, &body) {
            continue;
        }
        // The most that a shore now lacks, and the least that any of the lake has risen.
        let mut lack_m = 0.0;
        let mut rise_m = f32::MAX;
        for &at in &body {
            for side in world::neighbours(home, at) {
                rise_m = min(rise_m, after[side] - before[side]);
                if surface[side] <= before[side] {
                    lack_m = max(lack_m, min(surface[at], before[side]) - after[side]);
                }
            }
        }
        let shift_m = if lack_m > SLACK_M {
            -lack_m
        } else {
            max(rise_m, 0.0)
        };
        for &at in &body {
            shifts[at] = shift_m;
            for side in world::neighbours(home, at).filter(|&side| still[side] == 0.0) {
                shifts[side] = shift_m;
            }
        }
    }
    world::field(grid, shifts)
}

impl Node for Settle {
    fn spec() -> Spec {
        Spec::new::<Self>("settle", 1, "")
    }

    fn needs(&self, needs: &mut Needs) {
        needs.every_input();
        needs.level(needs.survey.whole());
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let ground = cx.input(IN.height);
        let water = cx.water(IN.water, &ground);
        let shifts = cx.facts::<Shifts>();
        let lines: Vec<&[Station]> = shifts.running.iter().map(Vec::as_slice).collect();
        let corridor = Corridor::new(&lines, 3.0 * cx.window.grid.spacing_m() as f32);
        let [running] = corridor.draw([&Field::constant(cx.window, 0.0)], |[shift_m], near| {
            *shift_m = near.level_m
        });
        let standing = ponds::spread_over(&shifts.standing, cx.window);

        let planes = [
            &water.surface,
            &water.ground,
            &ground,
            &water.still(),
            &running,
            &standing,
        ];
        let surface = Field::zip(
            planes,
            |[surface, before, after, still, running, standing]| {
                let shift_m = match (still > 0.0, standing == DRY) {
                    (true, true) => 0.0,
                    (true, false) => standing,
                    (false, _) if surface > before && after != before => running,
                    (false, _) => 0.0,
                };
                carried(surface + shift_m, before + shift_m, after)
            },
        );
        let water = Water {
            surface,
            ground,
            current: water.current,
            courses: shifts.courses.clone(),
        };
        Ok(Outputs { water })
    }

    fn level_needs(&self, needs: &mut Needs) {
        needs.every_input();
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let ground = cx.input(IN.height);
        let water = cx.water(IN.water, &ground);

        let mut courses = water.courses.to_vec();
        let mut running = Vec::new();
        for course in &mut courses {
            let shifts = course_shifts(course, &water.ground, &ground);
            for (station, shift) in course.stations.iter_mut().zip(&shifts) {
                station.level_m += shift.level_m;
            }
            if course.kind != CourseKind::Road {
                running.push(shifts);
            }
        }

        let bytes = ground.bytes() + 2 * courses.iter().map(Course::bytes).sum::<usize>();
        let shifts = Shifts {
            running,
            standing: lake_shifts(&water, &ground),
            courses: courses.into(),
        };
        Ok(vec![Value::facts(shifts, bytes)])
    }
}
