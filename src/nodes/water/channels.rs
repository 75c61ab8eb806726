//! Cutting rivers into the land.

use crate::nodes::prelude::*;
use crate::ops::corridor::{Corridor, Near, bank_m};
use crate::ops::course::{self, Course, CourseKind, Station};
use crate::ops::hydrology::ponds;
use crate::ops::noise;
use crate::ops::water::{DRY_DEPTH_M, Water, wetness};

/// A river is drawn at least this many cells wide, so that it never breaks up.
const LEAST_CELLS: f32 = 1.5;
/// The gentlest and the steepest of a river's banks. Above their height, it cuts into the land no
/// more than it must.
const BANK_SLOPES: [f32; 2] = [0.12, 0.7];
const BANK_M: f32 = 1.5;
const CUT_SLOPE: f32 = 1.0;
/// Where the ground is too low to hold it, a river has a levee of this height, with sides of
/// this slope.
const LEVEE_M: f32 = 0.25;
const LEVEE_SLOPE: f32 = 0.4;
/// Water this close in level is one body.
const SAME_LEVEL_M: f32 = 0.02;
/// A grid whose cells are this many times those of the routing is too coarse to hold a channel.
const TOO_COARSE: f64 = 1.25;

/// The rivers of a whole world.
#[derive(Serialize, Deserialize)]
pub struct Channels {
    pub courses: Vec<Course>,
    /// The land that deltas build, as lines with its width.
    pub(super) deltas: Vec<Vec<Station>>,
    /// A map of ponds, on the grid that they were routed on.
    pub(super) lakes: Field,
}

/// How rivers meet the land.
#[derive(Clone, Copy)]
pub struct Banks {
    /// How far from the water they are graded.
    pub reach_m: f32,
    /// From 0 to 1: how far the shore strays from the width of its course.
    pub raggedness: f32,
    pub seed: u32,
}

/// The land with its rivers, before they are joined to any other water.
struct Beds {
    ground: Field,
    surface: Field,
    current: [Field; 2],
    mask: Field,
}

impl Banks {
    /// The water with `courses` cut into its ground, and their mask.
    pub fn cut(&self, courses: &[Course], water: &Water) -> (Water, Field) {
        self.beds(courses, water).joined(water, courses)
    }

    fn beds(&self, courses: &[Course], water: &Water) -> Beds {
        let window = water.window();
        let cell_m = window.grid.spacing_m() as f32;
        let lines = course::lines_of(courses, &[CourseKind::River, CourseKind::Oxbow]);
        let corridor =
            Corridor::new(&lines, self.reach_m.max(3.0 * cell_m)).at_least(LEAST_CELLS * cell_m);
        let moods = noise::signed(window, 2.0 * f64::from(self.reach_m), 3, self.seed);
        let rags = noise::grainless(
            window,
            1.6 * f64::from(self.reach_m),
            5,
            0.9,
            reseed(self.seed, 2),
        );
        let nothing = Field::constant(window, 0.0);
        let dry = Field::constant(window, ponds::DRY);

        let planes = [
            &water.ground,
            &dry,
            &nothing,
            &nothing,
            &nothing,
            &water.surface,
            &moods,
            &rags,
        ];
        let [ground, surface, east, north, mask, ..] = corridor.draw(
            planes,
            |[z, surface, east, north, mask, earlier, mood, rag], near| {
                let near = ragged(near, self.raggedness * rag.clamp(-1.0, 1.0), &corridor);
                *mask = unit(0.5 - near.beyond_m / cell_m);
                if near.beyond_m < 0.0 {
                    let across = 1.0 + near.beyond_m / near.half_width_m;
                    *z = bed(*z, near, across, *earlier);
                    [*east, *north] = near
                        .current
                        .map(|part| part * (1.0 - 0.7 * across * across));
                    *surface = near.level_m;
                } else {
                    *z = bank(*z, near, &corridor, *mood, *earlier);
                    let sunk_m = DRY_DEPTH_M * smoothstep(0.0, corridor.reach_m, near.beyond_m);
                    *surface = max(min(near.level_m, *z - sunk_m), *z - DRY_DEPTH_M);
                }
            },
        );
        Beds {
            ground,
            surface,
            current: [east, north],
            mask,
        }
    }
}

/// Moves the shore out by a share from -1 to 1 of what it may be moved.
#[inline(always)]
fn ragged(near: Near, share: f32, corridor: &Corridor<'_>) -> Near {
    /// Of the half width, and of the reach.
    const MOST: [f32; 2] = [0.3, 0.3];

    let spare_m = near.half_width_m - 0.5 * corridor.least_width_m;
    let most_m = min(MOST[0] * max(spare_m, 0.0), MOST[1] * corridor.reach_m);
    let out_m = share * most_m * unit(1.0 - near.beyond_m / corridor.reach_m);
    Near {
        beyond_m: near.beyond_m - out_m,
        half_width_m: near.half_width_m + out_m,
        ..near
    }
}

/// `across` runs from 0 in mid-stream to 1 at the edge. `earlier` is the surface of the water that
/// was there before.
#[inline(always)]
fn bed(z: f32, near: Near, across: f32, earlier: f32) -> f32 {
    let bed_m = near.level_m - near.depth_m * (1.0 - 0.95 * across * across * across);
    let runs_into_it = earlier > z && earlier > near.level_m - near.depth_m;
    if runs_into_it { min(z, bed_m) } else { bed_m }
}

#[inline(always)]
fn bank(z: f32, near: Near, corridor: &Corridor<'_>, mood: f32, earlier: f32) -> f32 {
    let Near {
        beyond_m, level_m, ..
    } = near;
    // No levee is built out into the water that a river runs into.
    if earlier > z && earlier > level_m - 1.0 {
        return z;
    }

    let slope = lerp(BANK_SLOPES[0], BANK_SLOPES[1], unit(0.5 + 0.7 * mood));
    let lip_m = min(LEVEE_M, SAME_LEVEL_M + LEVEE_SLOPE * beyond_m);
    let top_m = min(BANK_M / slope, 0.3 * corridor.reach_m);
    let cut_m = bank_m(
        CUT_SLOPE + slope,
        max(beyond_m - top_m, 0.0),
        corridor.reach_m - top_m,
    );
    let mut highest_m = level_m + lip_m + slope * min(beyond_m, top_m) + cut_m;
    // Nor is the shore cut away that holds a lake.
    if earlier > z - DRY_DEPTH_M {
        highest_m = max(highest_m, earlier + SAME_LEVEL_M);
    }
    let crest_m = corridor.least_width_m;
    let fall_m = bank_m(
        LEVEE_SLOPE,
        max(beyond_m - crest_m, 0.0),
        corridor.reach_m - crest_m,
    );
    max(min(z, highest_m), level_m + lip_m - fall_m)
}

impl Beds {
    fn joined(self, earlier: &Water, courses: &[Course]) -> (Water, Field) {
        let earlier = earlier.on(&self.ground);
        let planes = [
            &self.ground,
            &self.surface,
            &self.current[0],
            &self.current[1],
            &earlier.surface,
            &earlier.current[0],
            &earlier.current[1],
        ];
        let [surface, east, north] = Field::zip_into(
            planes,
            |[z, river, east, north, other, other_east, other_north]| {
                if other > z && other > river - SAME_LEVEL_M {
                    [other, other_east, other_north]
                } else {
                    [max(river, other), east, north]
                }
            },
        );
        let water = Water {
            surface,
            current: [east, north],
            ..earlier
        };
        (water.with_courses(courses), self.mask)
    }

    /// What was done to `before`, as a coarser grid sees it on its own `ground`.
    fn averaged(&self, before: &Field, ground: &Field) -> Self {
        /// A cell with less water than this on average is dry.
        const FILM_M: f32 = 0.03;
        /// The most that water lies above its true level, unless it is no deeper than a sheet.
        const LIFT_M: f32 = 1.5;
        const SHEET_M: f32 = 0.4;

        let window = ground.window();
        // The cell that is nearest to even the narrowest river has more than this share under water.
        let fringe = 0.45
            * LEAST_CELLS
            * (before.window().grid.spacing_m() / window.grid.spacing_m()) as f32;
        let mean = |field: &Field| field.resampled(window);
        let change = mean(&Field::zip([&self.ground, before], |[after, before]| {
            after - before
        }));
        let above = Field::zip([&self.surface, &self.ground], |[surface, z]| {
            max(surface - z, -DRY_DEPTH_M)
        });
        let depth = mean(&above.map(|above_m| max(above_m, 0.0)));
        let wet = mean(&above.map(|above_m| f32::from(above_m > 0.0)));
        let wet_level = mean(&Field::zip(
            [&self.surface, &above],
            |[surface, above_m]| surface * f32::from(above_m > 0.0),
        ));

        let planes = [ground, &change, &mean(&above), &depth, &wet, &wet_level];
        let [ground, surface] = Field::zip_into(
            planes,
            |[z, change_m, above_m, depth_m, wet, wet_level_m]| {
                let z = z + change_m;
                // In a gorge the mean of a cell lies up the wall. There the fringe of a river is dry, and
                // the rest is a sheet, so that it does not break up.
                let room_m = wet_level_m / max(wet, 1e-3) + LIFT_M - z;
                if depth_m <= FILM_M || (wet < fringe && room_m < depth_m) {
                    return [z, z + min(above_m, 0.0)];
                }
                [z, z + min(depth_m, max(room_m, SHEET_M))]
            },
        );

        let current = self
            .current
            .each_ref()
            .map(|part| Field::zip([&mean(part), &wet], |[part, wet]| part / max(wet, 0.01)));
        Self {
            ground,
            surface,
            current,
            mask: mean(&self.mask).map(unit),
        }
    }
}

impl Channels {
    /// The window on which the rivers of `window` are cut, if they are routed on `fine`.
    pub fn source(window: Window, fine: Window) -> Window {
        match window.grid.spacing_m() > TOO_COARSE * fine.grid.spacing_m() {
            true => window.source_on(fine.grid),
            false => window,
        }
    }

    pub fn into_facts(self) -> Vec<Value> {
        let courses: usize = self.courses.iter().map(Course::bytes).sum();
        let bytes = self.lakes.bytes() + courses;
        vec![Value::facts(self, bytes)]
    }

    /// The water on `window` with these rivers and their lakes, and a mask of them. `water_on` gives
    /// what is there without them, on that window or on [`Self::source`].
    pub fn cut(
        &self,
        banks: Banks,
        window: Window,
        water_on: impl Fn(Window) -> Water,
    ) -> (Water, Field) {
        let lakes_on = |window: Window| ponds::spread_over(&self.lakes, window);
        let source = Self::source(window, self.lakes.window());
        let lakes = lakes_on(window);
        let water = water_on(window).flooded(&lakes);
        let detailed = match source == window {
            true => water.clone(),
            false => water_on(source).flooded(&lakes_on(source)),
        };

        let mut beds = banks.beds(
            &self.courses,
            &detailed.on(&self.built_up(&detailed.ground, banks.seed)),
        );
        if source != window {
            beds = beds.averaged(&detailed.ground, &water.ground);
        }
        let (water, rivers) = beds.joined(&water, &self.courses);
        let mask = Field::zip([&rivers, &lakes, &water.ground], |[river, lake, z]| {
            max(river, wetness(lake - z))
        });
        (water, mask)
    }

    /// The ground with the land that the deltas have built.
    fn built_up(&self, ground: &Field, seed: u32) -> Field {
        /// How far their land stands above the water, and the slopes of its shore and its front.
        const HEIGHT_M: f32 = 0.9;
        const SHORE_SLOPE: f32 = 0.04;
        const FRONT_SLOPE: f32 = 0.12;

        let lines: Vec<&[Station]> = self.deltas.iter().map(Vec::as_slice).collect();
        let widths_m = lines
            .iter()
            .copied()
            .flatten()
            .map(|station| station.width_m);
        let Some(widest_m) = widths_m.reduce(max) else {
            return ground.clone();
        };
        let corridor = Corridor::new(&lines, 1.5 * widest_m + 20.0);
        let rags = noise::rough(
            ground.window(),
            0.7 * f64::from(widest_m),
            4,
            0.8,
            reseed(seed, 1),
        );
        let [ground, _] = corridor.draw([ground, &rags], |[z, rag], near| {
            let ragged_m =
                0.6 * near.half_width_m * *rag * (1.0 - max(near.beyond_m, 0.0) / corridor.reach_m);
            let out_m = min(near.beyond_m + ragged_m, corridor.reach_m);
            let rise_m = match out_m < 0.0 {
                true => min(-SHORE_SLOPE * out_m, HEIGHT_M),
                false => -bank_m(FRONT_SLOPE, out_m, corridor.reach_m),
            };
            *z = max(*z, near.level_m + rise_m);
        });
        ground
    }
}
