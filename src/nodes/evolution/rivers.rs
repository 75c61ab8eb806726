//! Rivers that are on the land before it is worn. Each keeps its place and its level, and the land
//! drains to it as it would to a sea.

use super::plane::Plane;
use crate::field::math::max;
use crate::field::{Field, Window};
use crate::ops::corridor::Corridor;
use crate::ops::course::{self, Course, CourseKind, Station};

/// A level holds the land to a river within the first number of its cells of the floor, and lets go by the second.
pub const HELD_CELLS: [f32; 2] = [1.0, 4.0];
/// The floor on either side of a river is about this many times its width.
const FLOOR_WIDTHS: f32 = 1.1;

/// The rivers in one block.
pub struct Rivers {
    /// How far each sample is from their water, in cells. It is negative in it.
    pub beyond: Plane,
    /// The usual width of the floor beside them, in cells.
    pub floors: Plane,
    pub levels: Plane,
}

impl Rivers {
    /// `None` if there are none in the world.
    pub fn new(courses: &[Course], window: Window) -> Option<Self> {
        let cell_m = window.grid.spacing_m() as f32;
        let thinned: Vec<Vec<Station>> = (course::lines_of(courses, &[CourseKind::River]).iter())
            .map(|line| course::thinned(line, cell_m.into()))
            .collect();
        if thinned.is_empty() {
            return None;
        }
        let lines: Vec<&[Station]> = thinned.iter().map(Vec::as_slice).collect();
        let widest_m = thinned
            .iter()
            .flatten()
            .map(|station| station.width_m)
            .fold(0.0, f32::max);
        let reach_m = HELD_CELLS[1] * cell_m + 2.0 * FLOOR_WIDTHS * widest_m;
        let corridor = Corridor::new(&lines, reach_m).softened(cell_m);

        let planes = [reach_m / cell_m, 0.0, 0.0].map(|value| Field::constant(window, value));
        let [beyond, floors, levels] =
            corridor.draw(planes.each_ref(), |[beyond, floor, level_m], near| {
                // Its water is at least wide enough to hold a line of samples.
                *beyond = (near.beyond_m + near.half_width_m) / cell_m
                    - max(near.half_width_m / cell_m, 0.75);
                *floor = 2.0 * FLOOR_WIDTHS * near.half_width_m / cell_m;
                *level_m = near.level_m;
            });
        Some(Self {
            beyond: beyond.to_vec(),
            floors: floors.to_vec(),
            levels: levels.to_vec(),
        })
    }
}
