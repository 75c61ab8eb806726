//! The land that is shown: the whole of it, and a finer land near the camera.

use std::sync::Arc;

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::LandTextures;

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
