//! The land that is shown: the whole of it, and a finer land near the camera.

use std::sync::Arc;

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::LandTextures;
use crate::field::math::smoothstep;

#[derive(Clone)]
pub struct Scene {
    pub whole: Arc<LandTextures>,
    pub close_up: Option<Arc<LandTextures>>,
}

impl Scene {
    fn heights_at(&self, position_m: DVec2) -> [f64; 2] {
        let coarse = self.whole.heights_at(position_m);
        let Some(land) = &self.close_up else {
            return coarse;
        };
        let fine = land.heights_at(position_m);
        let share = land.inside(position_m);
        [0, 1].map(|index| coarse[index] + (fine[index] - coarse[index]) * share)
    }

    pub fn ground_m(&self, position_m: DVec2) -> f64 {
        self.heights_at(position_m)[0]
    }

    /// The ground, or the water over it.
    pub fn surface_m(&self, position_m: DVec2) -> f64 {
        self.heights_at(position_m)[1]
    }

    pub fn holds(&self, position_m: DVec2) -> bool {
        position_m.cmpge(self.whole.low_m).all() && position_m.cmple(self.whole.high_m).all()
    }

    /// How far the land goes on past its edge, mirrored, before it has faded away. It does so for an
    /// eye that is in the world or near it. From further off, the world is a block with sides.
    pub fn surroundings_m(&self, eye_m: DVec3) -> f64 {
        /// The reach, and the eye's distance from the edge and its height at which that shrinks to
        /// nothing, as shares of the world.
        const REACH: f64 = 0.55;
        const OUTSIDE: [f32; 2] = [0.22, 0.24];
        const ABOVE: [f32; 2] = [0.38, 0.41];

        let land = &self.whole;
        if land.is_endless || land.sea_level_m.is_some() {
            return 0.0;
        }
        let extent_m = land.size_m().max_element();
        let outside_m = eye_m
            .xy()
            .distance(eye_m.xy().clamp(land.low_m, land.high_m));
        let above_m = eye_m.z - self.surface_m(eye_m.xy());
        let near = |[from, to]: [f32; 2], metres: f64| {
            f64::from(smoothstep(to, from, (metres / extent_m) as f32))
        };
        REACH * extent_m * near(OUTSIDE, outside_m) * near(ABOVE, above_m)
    }

    /// Where a ray first meets the land.
    pub fn pick(&self, from_m: DVec3, direction: DVec3) -> Option<DVec3> {
        let extent_m = self.whole.size_m().length();
        let at = |distance_m: f64| from_m + direction * distance_m;
        let is_under =
            |point: DVec3| self.holds(point.xy()) && point.z < self.surface_m(point.xy());
        let reach_m = from_m.distance(self.whole.centre_m().extend(self.whole.range.low.into()))
            + extent_m
            + f64::from(self.whole.range.span());
        let mut steps = std::iter::successors(Some((0.0, 0.2)), |&(_, far): &(f64, f64)| {
            Some((far, far + (0.01 * far).clamp(0.1, reach_m / 1500.0 + 0.1)))
        });
        let (mut near, mut far) = steps
            .find(|&(near, far)| near > reach_m || is_under(at(far)))
            .filter(|step| step.0 <= reach_m)?;
        for _ in 0..16 {
            let middle = (near + far) / 2.0;
            *if is_under(at(middle)) {
                &mut far
            } else {
                &mut near
            } = middle;
        }
        Some(at(far))
    }
}
