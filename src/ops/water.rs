//! The water on a land, and the rivers and roads that cross it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::course::Course;
use crate::field::math::{max, min, smoothstep};
use crate::field::{Field, Window};

/// Where there is no water near, its surface lies this far under the ground.
pub const DRY_DEPTH_M: f32 = 10.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Water {
    /// Above the ground where it is wet, and nowhere else. Near a shore it runs on level under the
    /// ground, so that the shore lies rightly between samples.
    pub surface: Field,
    /// The ground that it lies on, by which it knows where it is dry.
    pub ground: Field,
    /// East and north, in metres a second. It is zero in standing water alone.
    pub current: [Field; 2],
    /// Of the whole world, whatever the window.
    pub courses: Arc<[Course]>,
}

/// A mask of water from its depth.
#[inline(always)]
pub fn wetness(depth_m: f32) -> f32 {
    smoothstep(0.0, 0.1, depth_m)
}

/// A surface once the ground has gone from `before` to `after`. What was dry stays dry.
#[inline(always)]
pub fn carried(surface: f32, before: f32, after: f32) -> f32 {
    let held = if surface > before {
        surface
    } else {
        min(surface, after - (before - surface))
    };
    max(held, after - DRY_DEPTH_M)
}

impl Water {
    pub fn none(ground: &Field) -> Self {
        Self::standing(ground.map(|z| z - DRY_DEPTH_M), ground)
    }

    pub fn standing(surface: Field, ground: &Field) -> Self {
        Self {
            surface,
            ground: ground.clone(),
            current: std::array::repeat(Field::constant(ground.window(), 0.0)),
            courses: Arc::default(),
        }
    }

    pub fn window(&self) -> Window {
        self.ground.window()
    }

    /// On ground that has been reshaped. What was dry stays dry, standing water keeps its level, and
    /// a river sinks with its bed.
    pub fn on(&self, ground: &Field) -> Self {
        let planes = [
            &self.surface,
            &self.ground,
            ground,
            &self.current[0],
            &self.current[1],
        ];
        Self {
            surface: Field::zip(planes, |[surface, before, after, east, north]| {
                let sunk_m = if east == 0.0 && north == 0.0 {
                    0.0
                } else {
                    max(before - after, 0.0)
                };
                carried(surface - sunk_m, before - sunk_m, after)
            }),
            ground: ground.clone(),
            ..self.clone()
        }
    }

    /// With standing water added wherever `level` is above the ground.
    pub fn flooded(&self, level: &Field) -> Self {
        let [east, north] = &self.current;
        let planes = [&self.surface, level, east, north];
        let [surface, east, north] = Field::zip_into(planes, |[surface, level, east, north]| {
            let runs = f32::from(surface > level);
            [max(surface, level), runs * east, runs * north]
        });
        Self {
            surface,
            current: [east, north],
            ..self.clone()
        }
    }

    pub fn with_courses(self, added: &[Course]) -> Self {
        Self {
            courses: self.courses.iter().chain(added).cloned().collect(),
            ..self
        }
    }

    pub fn depth(&self) -> Field {
        Field::zip([&self.surface, &self.ground], |[surface, z]| {
            max(surface - z, 0.0)
        })
    }

    /// The surface where it is wet, and elsewhere the ground.
    pub fn top(&self) -> Field {
        Field::zip([&self.surface, &self.ground], |[surface, z]| {
            max(surface, z)
        })
    }

    /// 1 in seas and lakes, and 0 elsewhere.
    pub fn still(&self) -> Field {
        let [east, north] = &self.current;
        Field::zip(
            [&self.surface, &self.ground, east, north],
            |[surface, z, east, north]| f32::from(surface > z && east == 0.0 && north == 0.0),
        )
    }

    /// The surface and the ground, and then the current.
    pub fn planes(&self) -> [&Field; 4] {
        [
            &self.surface,
            &self.ground,
            &self.current[0],
            &self.current[1],
        ]
    }

    /// With each plane replaced, given its index among [`Self::planes`].
    pub fn map_planes(&self, change: impl Fn(usize, &Field) -> Field) -> Self {
        let [surface, ground, east, north] =
            std::array::from_fn(|index| change(index, self.planes()[index]));
        Self {
            surface,
            ground,
            current: [east, north],
            courses: self.courses.clone(),
        }
    }
}
