//! Which part of the world to evaluate for a camera.

use glam::{DVec2, Vec3Swizzles};

use super::{Camera, Scene};
use crate::field::{Grid, Window};

/// A square of about `side` samples around a point. It moves in steps, so that a small move asks
/// for the same window.
fn around(grid: Grid, position_m: DVec2, side: i32) -> Window {
    let step = f64::from(side / 4);
    let centre = grid
        .locate(position_m.to_array())
        .map(|at| ((at / step).round() * step).clamp(-1e9, 1e9) as i32);
    Window::between(
        grid,
        centre.map(|at| at - side / 2),
        centre.map(|at| at + side / 2),
    )
}

/// The window of the build's grid to show in detail, if the camera is near enough to the ground for
/// that to add any.
pub fn close_up_window(scene: &Scene, camera: &Camera, build: Grid, side: i32) -> Option<Window> {
    let grid = Grid {
        endless: scene.whole.is_endless,
        ..build
    };
    let width_m = f64::from(side) * grid.spacing_m();
    let above_m = camera.eye_m.z - scene.ground_m(camera.eye_m.xy());
    let focus = scene
        .pick(camera.eye_m, camera.forward())
        .filter(|focus| focus.distance(camera.eye_m) < 1.2 * width_m);
    // Near the ground, the foreground matters more than whatever is straight ahead.
    let ahead = camera.eye_m.xy() + camera.forward().xy() * 0.25 * width_m;
    let centre = if above_m < 0.15 * width_m {
        Some(ahead)
    } else {
        focus.map(|focus| focus.xy())
    };
    let window = around(
        grid,
        centre.filter(|_| grid.spacing_m() < 0.9 * scene.whole.spacing_m())?,
        side,
    );
    if grid.endless {
        Some(window)
    } else {
        window
            .intersection(&grid.whole().grown(side as usize / 10))
            .filter(|part| part.width > 8 && part.height > 8)
    }
}

/// For land without end: a window twice the world's size around the camera, with the given cells
/// across.
pub fn roaming_window(world: Grid, position_m: DVec2, cells: u32) -> Window {
    around(
        Grid {
            endless: true,
            ..world
        }
        .level(cells / 2),
        position_m,
        cells as i32,
    )
}
