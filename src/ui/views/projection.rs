//! The 2D view's scale and place.

use eframe::egui::{Pos2, Rect, vec2};
use glam::DVec2;

use super::handles::Lens;

/// Between the world and the screen.
#[derive(Clone, Copy)]
pub struct Projection {
    pub rect: Rect,
    pub centre_m: DVec2,
    pub points_per_m: f64,
}

impl Projection {
    pub fn to_screen(self, position_m: [f64; 2]) -> Pos2 {
        let offset = (DVec2::from(position_m) - self.centre_m) * self.points_per_m;
        self.rect.center() + vec2(offset.x as f32, -offset.y as f32)
    }

    pub fn to_world(self, point: Pos2) -> [f64; 2] {
        let offset = point - self.rect.center();
        (self.centre_m + DVec2::new(offset.x.into(), (-offset.y).into()) / self.points_per_m)
            .to_array()
    }
}

impl Lens for Projection {
    fn to_screen(&self, position_m: [f64; 2]) -> Option<Pos2> {
        Some(Self::to_screen(*self, position_m))
    }

    fn to_world(&self, point: Pos2) -> Option<[f64; 2]> {
        Some(Self::to_world(*self, point))
    }
}
