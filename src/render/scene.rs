//! The land that is shown: the whole of it, and a finer land near the camera.

use std::sync::Arc;

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::{Camera, LandTextures};
use crate::field::{Grid, Window};

#[derive(Clone)]
pub struct Scene {
    pub whole: Arc<LandTextures>,
    pub close_up: Option<Arc<LandTextures>>,
}

impl Scene {
    fn heights_at(&self, position_m: DVec2) -> [f64; 2] {
        let coarse = self.whole.heights_at(position_m);
        let Some(land) = &self.close_up else { return coarse };
        let (fine, share) = (land.heights_at(position_m), land.inside(position_m));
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
        let (extent_m, at) = (self.whole.size_m().length(), |distance_m: f64| from_m + direction * distance_m);
        let is_under = |point: DVec3| self.holds(point.xy()) && point.z < self.surface_m(point.xy());
        let reach_m = from_m.distance(self.whole.centre_m().extend(self.whole.range.low.into()))
            + extent_m
            + f64::from(self.whole.range.span());
        let mut steps = std::iter::successors(Some((0.0, 0.2)), |&(_, far): &(f64, f64)| {
            Some((far, far + (0.01 * far).clamp(0.1, reach_m / 1500.0 + 0.1)))
        });
        let (mut near, mut far) =
            steps.find(|&(near, far)| near > reach_m || is_under(at(far))).filter(|step| step.0 <= reach_m)?;
        for _ in 0..16 {
            let middle = (near + far) / 2.0;
            *if is_under(at(middle)) { &mut far } else { &mut near } = middle;
        }
        Some(at(far))
    }
}

/// A square of about `side` samples around a point. It moves in steps, so that a small move asks for the same window.
fn around(grid: Grid, position_m: DVec2, side: i32) -> Window {
    let step = f64::from(side / 4);
    let centre = grid.locate(position_m.to_array()).map(|at| ((at / step).round() * step).clamp(-1e9, 1e9) as i32);
    Window::between(grid, centre.map(|at| at - side / 2), centre.map(|at| at + side / 2))
}

/// The window of the build's grid to show in detail, if the camera is near enough to the ground for that to add any.
pub fn close_up_window(scene: &Scene, camera: &Camera, build: Grid, side: i32) -> Option<Window> {
    let grid = Grid { endless: scene.whole.is_endless, ..build };
    let width_m = f64::from(side) * grid.spacing_m();
    let above_m = camera.eye_m.z - scene.ground_m(camera.eye_m.xy());
    let focus = scene.pick(camera.eye_m, camera.forward()).filter(|focus| focus.distance(camera.eye_m) < 1.2 * width_m);
    // Near the ground, the foreground matters more than whatever is straight ahead.
    let ahead = camera.eye_m.xy() + camera.forward().xy() * 0.25 * width_m;
    let centre = if above_m < 0.15 * width_m { Some(ahead) } else { focus.map(|focus| focus.xy()) };
    let window = around(grid, centre.filter(|_| grid.spacing_m() < 0.9 * scene.whole.spacing_m())?, side);
    if grid.endless {
        Some(window)
    } else {
        window.intersection(&grid.whole().grown(side as usize / 10)).filter(|part| part.width > 8 && part.height > 8)
    }
}

/// For land without end: a window twice the world's size around the camera, with the given cells across.
pub fn roaming_window(world: Grid, position_m: DVec2, cells: u32) -> Window {
    around(Grid { endless: true, ..world }.level(cells / 2), position_m, cells as i32)
}
