//! The grid on which water is routed, and what stands in the land's hollows there.

use std::f64::consts::SQRT_2;

use crate::field::Grid;
use crate::nodes::prelude::*;
use crate::ops::hydrology::ponds::DRY;
use crate::ops::hydrology::{Drainage, Routing, world};

/// A survey coarser than this is a draft's, and is routed as it is.
const FINAL_SURVEY_CELLS: u32 = 512;
/// The whole grid is in memory at once.
pub const MOST_CELLS: u32 = 4096;
/// In a world with no edges, water that covers this share of it is a sea.
const SEA_SHARE: f64 = 0.1;

/// The parameter that says how fine the grid is.
pub fn narrowest() -> Param<f64> {
    size(15.0).slider(2.0, 200.0).follows_world()
}

pub fn is_draft(survey: Grid) -> bool {
    survey.cells() < FINAL_SURVEY_CELLS
}

/// Water steps diagonally, so a dam must be a cell's diagonal wide to hold it at every angle.
pub fn window(survey: Grid, narrowest_m: f64) -> Window {
    if is_draft(survey) {
        return survey.whole();
    }
    let cells = (SQRT_2 * survey.extent_m() / narrowest_m).min(MOST_CELLS.into()) as u32;
    survey
        .level(cells.next_power_of_two().max(survey.cells()))
        .whole()
}

/// Says so if the world is too large to be routed as finely as was asked.
pub fn report(cx: &Context<'_>, narrowest_m: f64) {
    let seen_m = SQRT_2 * cx.survey.extent_m() / f64::from(MOST_CELLS);
    if seen_m > 1.01 * narrowest_m {
        cx.tell(&format!(
            "sees outlets and dams only down to {seen_m:.1} m wide in a world of this size"
        ));
    }
}

pub fn is_sea(home: Window, body: &[usize]) -> bool {
    match home.grid.wrap {
        Wrap::Both | Wrap::Sphere => body.len() as f64 > SEA_SHARE * home.count() as f64,
        Wrap::None | Wrap::EastWest => body.iter().any(|&at| world::is_on_edge(home, at)),
    }
}

/// Where water runs on `height`, if it also leaves wherever `sinks` is above 0.
pub fn drain(height: &Field, sinks: &Field, wander: f32, seed: u32) -> Drainage {
    let routing = Routing {
        sea_level_m: DRY,
        wander,
        seed,
    };
    let holed = Field::zip(
        [height, sinks],
        |[z, sink]| if sink > 0.0 { DRY } else { z },
    );
    Drainage::of_world(&holed, routing)
}

/// One hollow, with water in it.
pub struct Pond {
    pub samples: Vec<usize>,
    pub level_m: f32,
    pub deepest: usize,
}

/// The connected patches where `levels` are above the ground. Each is level at the lowest of them.
pub fn ponds(home: Window, ground: &[f32], levels: &[f32]) -> Vec<Pond> {
    let pond = |samples: Vec<usize>| Pond {
        level_m: samples.iter().map(|&at| levels[at]).fold(f32::MAX, min),
        deepest: samples.iter().fold(samples[0], |best, &at| {
            if ground[at] < ground[best] { at } else { best }
        }),
        samples,
    };
    let bodies = world::bodies(home, |at| levels[at] > ground[at]);
    bodies.into_iter().map(pond).collect()
}

/// The level of each pond, and [`DRY`] elsewhere.
pub fn pond_levels<'a>(grid: Grid, ponds: impl IntoIterator<Item = &'a Pond>) -> Field {
    let mut levels = vec![DRY; grid.home().count()];
    for pond in ponds {
        for &at in &pond.samples {
            levels[at] = pond.level_m;
        }
    }
    world::field(grid, levels)
}

/// A map of ponds, with each level carried some way into its shores. On another grid the ground is a
/// little different, and the water must still reach it. No level is carried over a dam's crest.
pub fn with_shores(ponds: &Field, ground: &Field) -> Field {
    const SHORE_CELLS: usize = 3;

    let grid = ground.window().grid;
    let home = grid.home();
    let (mut levels, ground) = (world::samples(ponds), world::samples(ground));
    let is_pond: Vec<bool> = levels.iter().map(|&level_m| level_m > DRY).collect();
    let mut edge: Vec<usize> = (0..levels.len()).filter(|&at| is_pond[at]).collect();
    for _ in 0..SHORE_CELLS {
        for at in std::mem::take(&mut edge) {
            let level_m = levels[at];
            let holds = |side: usize| is_pond[side] || ground[side] >= level_m;
            for side in world::neighbours(home, at) {
                if levels[side] == DRY && holds(side) && world::neighbours(home, side).all(holds) {
                    levels[side] = level_m;
                    edge.push(side);
                }
            }
        }
    }
    world::field(grid, levels)
}

/// Wraps a field that covers the world, so that a level keeps it whatever its grid.
pub fn keep(field: Field) -> Vec<Value> {
    let bytes = field.bytes();
    vec![Value::facts(field, bytes)]
}
