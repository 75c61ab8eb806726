//! Where the picture is taken from. The world has x east, y north and z up.

use glam::{DVec2, DVec3, Mat4, Vec3, Vec3Swizzles};

use super::Scene;
use crate::document::view::{Travel, View};

/// A walker is seen from behind, over the shoulder.
const WALK_BEHIND_M: f64 = 6.5;
const WALK_EYE_M: f64 = 1.9;
/// The eye keeps this far above the ground, and as far from a cliff beside it.
const CLEARANCE_M: f64 = 0.8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub eye_m: DVec3,
    /// The point that is orbited, or where the flyer or the walker's feet are.
    pub anchor_m: DVec3,
    heading: f64,
    pitch: f64,
    /// The tangent of half the field of view, across and up.
    pub spread: DVec2,
}

impl Camera {
    pub fn new(view: &View, scene: &Scene, aspect: f64) -> Self {
        let position_m = DVec2::from(view.position);
        let up = (view.field_of_view.to_radians() / 2.0).tan();
        let land = &scene.whole;
        let ground_m = scene.surface_m(position_m);
        let mut camera = Self {
            eye_m: DVec3::ZERO,
            anchor_m: DVec3::ZERO,
            heading: view.heading.to_radians(),
            pitch: view.pitch.to_radians(),
            spread: DVec2::new(up * aspect, up),
        };
        let (altitude_m, back_m, lift_m) = match view.camera {
            Travel::Orbit => {
                let framing_m = (0.8 * land.size_m().max_element() / camera.spread.x).max(
                    (0.42 * land.size_m().max_element() + 0.6 * f64::from(land.range.span())) / up,
                );
                let whole = view.distance.is_none() && view.position == [0.0; 2];
                (
                    view.altitude.unwrap_or(if whole {
                        f64::from(land.range.low) - 0.03 * land.size_m().max_element()
                    } else {
                        ground_m
                    }),
                    view.distance.unwrap_or(framing_m),
                    0.0,
                )
            }
            Travel::Fly => (
                view.altitude
                    .unwrap_or(ground_m + 0.02 * land.size_m().max_element()),
                0.0,
                0.0,
            ),
            Travel::Walk => (ground_m, WALK_BEHIND_M, WALK_EYE_M),
        };
        camera.anchor_m = position_m.extend(altitude_m);
        camera.eye_m = camera.anchor_m + lift_m * DVec3::Z - back_m * camera.forward();
        let wanted_m = camera.eye_m.z;
        if scene.holds(camera.eye_m.xy()) || scene.surroundings_m(camera.eye_m) > 0.0 {
            for aside in [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y] {
                let ground_m = scene.surface_m(camera.eye_m.xy() + CLEARANCE_M * aside);
                camera.eye_m.z = camera.eye_m.z.max(ground_m + CLEARANCE_M);
            }
        }
        // Pushed up by the slope behind, it looks down to keep the walker in view.
        if view.camera == Travel::Walk {
            camera.pitch += 0.8 * ((camera.eye_m.z - wanted_m) / WALK_BEHIND_M).atan();
            camera.pitch = camera.pitch.min(89_f64.to_radians());
        }
        camera
    }

    pub fn forward(&self) -> DVec3 {
        DVec3::new(
            self.heading.sin() * self.pitch.cos(),
            self.heading.cos() * self.pitch.cos(),
            -self.pitch.sin(),
        )
    }

    pub fn right(&self) -> DVec3 {
        DVec3::new(self.heading.cos(), -self.heading.sin(), 0.0)
    }

    pub fn up(&self) -> DVec3 {
        self.right().cross(self.forward())
    }

    /// Through a point of the picture, from -1 to 1 rightwards and upwards.
    pub fn ray(&self, point: DVec2) -> DVec3 {
        (self.forward()
            + self.right() * point.x * self.spread.x
            + self.up() * point.y * self.spread.y)
            .normalize()
    }

    /// The inverse of [`Self::ray`]. `None` behind the eye.
    pub fn project(&self, point_m: DVec3) -> Option<DVec2> {
        let offset_m = point_m - self.eye_m;
        let ahead_m = offset_m.dot(self.forward());
        (ahead_m > 0.0).then(|| {
            DVec2::new(offset_m.dot(self.right()), offset_m.dot(self.up())) / self.spread / ahead_m
        })
    }

    /// From offsets to the eye. Depth is reversed and has no far plane, which keeps it precise at
    /// every distance.
    pub(super) fn clip_from_offset(&self) -> Mat4 {
        let projection = Mat4::perspective_infinite_reverse_rh(
            2.0 * self.spread.y.atan() as f32,
            (self.spread.x / self.spread.y) as f32,
            0.2,
        );
        projection * Mat4::look_to_rh(Vec3::ZERO, self.forward().as_vec3(), self.up().as_vec3())
    }

    /// Whether any of a box may be in view.
    pub(super) fn sees(&self, low_m: DVec3, high_m: DVec3) -> bool {
        let offset = (low_m + high_m) / 2.0 - self.eye_m;
        let half = (high_m - low_m) / 2.0;
        let sides = [
            (self.right(), self.spread.x),
            (-self.right(), self.spread.x),
            (self.up(), self.spread.y),
            (-self.up(), self.spread.y),
        ];
        sides
            .iter()
            .map(|&(side, spread)| self.forward() * spread - side)
            .all(|inwards| offset.dot(inwards) + half.dot(inwards.abs()) >= 0.0)
    }
}
