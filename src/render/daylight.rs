//! The colours of the sun and the sky, as the sun's height changes them.

use glam::{Vec3, vec3};

use crate::document::view::View;
use crate::field::math::smoothstep;
use crate::ops::light::Sun;

/// In linear light, where a white surface facing the noon sun is a little over 1.
pub struct Daylight {
    pub sun: Vec3,
    pub zenith: Vec3,
    pub horizon: Vec3,
    /// The sky low down on the sun's side.
    pub glow: Vec3,
    /// What level ground receives from the whole sky.
    pub ambient: Vec3,
    /// Eyes adapt as the light fails.
    pub adaptation: f32,
}

impl Daylight {
    pub fn new(elevation_deg: f32, atmosphere: bool) -> Self {
        let risen = smoothstep(-1.5, 1.0, elevation_deg);
        if !atmosphere {
            return Self {
                sun: Vec3::splat(2.6 * risen),
                zenith: Vec3::ZERO,
                horizon: Vec3::ZERO,
                glow: Vec3::ZERO,
                ambient: Vec3::splat(0.035),
                adaptation: 1.0,
            };
        }
        // Kasten and Young's air mass, through which blue is scattered most.
        let above = elevation_deg.max(0.0);
        let air = 1.0 / (above.to_radians().sin() + 0.505_72 * (above + 6.08).powf(-1.6364));
        let sun = 2.75 * risen * (-air * vec3(0.022, 0.062, 0.135)).exp();
        let day = smoothstep(0.0, 22.0, elevation_deg);
        let dusk = 0.25 + 0.75 * smoothstep(-5.0, 3.0, elevation_deg);
        let by_day = |evening: Vec3, noon: Vec3| evening.lerp(noon, day) * dusk;
        Self {
            sun,
            zenith: by_day(vec3(0.045, 0.085, 0.2), vec3(0.085, 0.2, 0.52)),
            horizon: by_day(vec3(0.3, 0.27, 0.33), vec3(0.5, 0.62, 0.78)),
            glow: by_day(vec3(1.25, 0.48, 0.14), vec3(0.85, 0.84, 0.8)),
            ambient: by_day(vec3(0.21, 0.24, 0.36), vec3(0.26, 0.35, 0.52)),
            adaptation: 1.7 - 0.7 * day,
        }
    }
}

pub fn sun(view: &View) -> Sun {
    Sun {
        azimuth_deg: view.sun_azimuth,
        elevation_deg: view.sun_elevation,
        width_deg: if view.atmosphere { 1.6 } else { 0.6 },
    }
}
