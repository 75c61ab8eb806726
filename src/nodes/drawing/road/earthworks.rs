//! Planning a road, and building it into the land.

use super::limits::{Land, Limits};
use super::{grading, way};
use crate::nodes::drawing::drawn::Drawn;
use crate::nodes::prelude::*;
use crate::ops::corridor::{Corridor, bank_m};
use crate::ops::course::{self, Course, CourseKind, Mark, Station, distance_m};
use crate::ops::trace::Knot;
use crate::ops::water::Water;

/// A bridge's deck is this far above the water.
const CLEARANCE_M: f32 = 1.5;
/// The slopes of a cutting's sides and of an embankment's.
const CUT_SLOPE: f32 = 1.1;
const FILL_SLOPE: f32 = 0.75;
/// An earlier road within this height of it is one that it meets, and not one that it passes.
const JUNCTION_M: f32 = 2.0;
/// It is drawn at least this many cells wide, so that its middle is always on it.
const LEAST_CELLS: f32 = 1.5;

#[derive(Serialize, Deserialize)]
pub struct Road {
    pub course: Course,
    /// How far from its edge its earthworks may reach.
    reach_m: f32,
}

impl Road {
    /// `water` covers the world.
    pub fn new(
        drawn: &Drawn<'_>,
        water: &Water,
        limits: Limits,
        finds_way: bool,
        falloff_m: Option<f32>,
    ) -> Self {
        let [base, wet] = Field::zip_into([&water.ground, &water.surface], |[z, surface]| {
            [
                if surface > z {
                    surface + CLEARANCE_M
                } else {
                    z
                },
                f32::from(surface > z),
            ]
        });
        let land = Land { base, wet };

        let spacing_m = (0.25 * f64::from(drawn.width_m)).max(0.5);
        let fits = |knots: &[Knot<f32>]| {
            let stations =
                grading::stations(drawn, &Drawn::spaced(knots, spacing_m), &land, limits, &[]);
            stations.iter().all(|station| station.mark != Mark::Trouble)
        };
        let knots = match finds_way {
            true => way::find(drawn, &land, limits, fits),
            false => drawn.spline(),
        };
        let knots = Drawn::spaced(&knots, spacing_m);
        let earlier = course::lines_of(&water.courses, &[CourseKind::Road]);
        let stations = grading::stations(drawn, &knots, &land, limits, &earlier);

        let deepest_m = (stations.iter())
            .map(|station| (station.level_m - land.base.anywhere(station.position_m)).abs())
            .fold(0.0, max);
        Self {
            course: Course {
                kind: CourseKind::Road,
                stations,
            },
            reach_m: falloff_m.unwrap_or(min(12.0 + drawn.width_m + 3.0 * deepest_m, 600.0)),
        }
    }

    /// The length that cannot keep its limits, and where the first of that is.
    pub fn trouble(&self) -> Option<(f64, [f64; 2])> {
        let steps = self.course.stations.windows(2);
        let mut marked = steps
            .filter(|pair| pair[0].mark == Mark::Trouble)
            .peekable();
        let first_m = marked.peek()?[0].position_m;
        Some((
            marked
                .map(|pair| distance_m(pair[0].position_m, pair[1].position_m))
                .sum(),
            first_m,
        ))
    }

    /// The water with this road on its ground, and masks of the roadway and of its trouble.
    pub fn build(&self, water: &Water) -> (Water, [Field; 2]) {
        let window = water.window();
        let cell_m = window.grid.spacing_m() as f32;
        let stations = &self.course.stations[..];
        let lines = [stations];
        let corridor =
            Corridor::new(&lines, max(self.reach_m, 2.0 * cell_m)).at_least(LEAST_CELLS * cell_m);

        let nothing = Field::constant(window, 0.0);
        let along = |kinds: &[CourseKind], reach_m: f32| {
            let lines = course::lines_of(&water.courses, kinds);
            Corridor {
                lines: &lines,
                reach_m,
                ..corridor
            }
            .draw([&nothing, &nothing], |[nearness, level_m], near| {
                *nearness = smoothstep(reach_m, 0.0, near.beyond_m);
                *level_m = near.level_m;
            })
        };
        let [rivers, _] = along(
            &[CourseKind::River, CourseKind::Oxbow],
            max(3.0, 1.5 * cell_m),
        );
        let [roads, road_levels] = along(&[CourseKind::Road], max(stations[0].width_m, cell_m));

        let planes = [
            &water.ground,
            &nothing,
            &water.surface,
            &rivers,
            &roads,
            &road_levels,
        ];
        let [ground, mask, ..] = corridor.draw(
            planes,
            |[z, mask, surface, river, road, road_level_m], near| {
                // It bridges water.
                if *surface > *z {
                    return;
                }
                *mask = unit(0.5 - near.beyond_m / cell_m);

                // At a junction it takes the tilt of the earlier road, and leaves that as it is.
                let joins = smoothstep(
                    2.0 * JUNCTION_M,
                    JUNCTION_M,
                    (*road_level_m - near.level_m).abs(),
                );
                let level_m = lerp(near.level_m, *road_level_m, *road * joins);
                let kept = max(
                    *river,
                    if *road == 1.0 {
                        1.0
                    } else {
                        *road * (1.0 - joins)
                    },
                );

                // The banks are rounded off at the edge, which leaves a shoulder.
                let beyond_m = max(near.beyond_m, 0.0);
                let out_m = beyond_m * smoothstep(-1.0, 1.0, beyond_m / (0.5 * near.half_width_m));
                let [above_m, below_m] =
                    [CUT_SLOPE, FILL_SLOPE].map(|slope| bank_m(slope, out_m, corridor.reach_m));
                *z = blend(z.clamp(level_m - below_m, level_m + above_m), *z, kept);
            },
        );

        let runs = stations.chunk_by(|a, b| a.mark == b.mark);
        let troubled: Vec<&[Station]> = runs.filter(|run| run[0].mark == Mark::Trouble).collect();
        let trouble = Corridor {
            lines: &troubled,
            reach_m: cell_m,
            ..corridor
        }
        .cover(window, 0.0);
        (
            water
                .on(&ground)
                .with_courses(std::slice::from_ref(&self.course)),
            [mask, trouble],
        )
    }
}
