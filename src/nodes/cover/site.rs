//! What is known of one sample of ground, and what that means to plants.
//!
//! Every function of a site is inlined into one loop, which the compiler vectorises. Their bare
//! numbers are how much one fact counts against the others, and were set by eye.

use super::climate::Climate;
use super::lie::wetness;
use crate::field::math::{max, min, smoothstep};

pub type Color = [f32; 3];

/// The facts of [`super::Lie`], [`super::Runoff`] and [`super::Hints`] at one sample.
pub struct Site {
    pub climb: f32,
    pub slope: f32,
    pub grade: f32,
    pub sun: f32,
    pub relief: [f32; 3],
    pub seepage: f32,
    pub floor: f32,
    pub wash: f32,
    pub rockfall: f32,
    pub bedrock: Color,
    pub hardness: f32,
    pub debris: Color,
    pub tract: f32,
    pub patch: f32,
    pub speck: f32,
    pub flow: f32,
    pub deposits: f32,
    pub rock: f32,
    pub bed: f32,
    pub snow: f32,
    pub depth_m: f32,
    pub shore: f32,
    pub road: f32,
    pub cleared: f32,
}

/// What follows from those in one climate.
pub struct Habitat {
    pub moisture: f32,
    /// From -1 to 1, in tracts with sharp borders: how rusty the soil is, and how pale.
    pub soils: [f32; 2],
    /// The climb, as plants feel it.
    pub cold: f32,
    /// 1 on level ground.
    pub level: f32,
    /// How much the ground lends itself to meadow or bog.
    pub open: f32,
    /// 1 in the track of avalanches.
    pub chute: f32,
    /// 0 under water, and on ground that it often covers.
    pub dry: f32,
}

impl Site {
    #[inline(always)]
    pub fn habitat(&self, climate: &Climate) -> Habitat {
        let level = smoothstep(0.22, 0.04, self.slope);
        let soils = self.soils();
        Habitat {
            moisture: self.moisture(climate, level, soils),
            soils,
            cold: self.climb - 0.05 * self.sun + 0.07 * self.patch + 0.03 * self.relief[2],
            level,
            open: self.openness(climate),
            chute: self.chute(),
            dry: smoothstep(-0.1, -0.6, self.depth_m),
        }
    }

    /// Each tract has a soil of its own, and ends at a break in the land.
    #[inline(always)]
    fn soils(&self) -> [f32; 2] {
        let [_, spur, ridge] = self.relief;
        let luck = self.tract + 0.25 * self.patch + 0.03 * self.speck;
        let rust = luck + 0.18 * ridge + 0.12 * spur + 0.2 * self.hardness;

        let luck = self.patch - 0.8 * self.tract + 0.06 * self.speck;
        let pallor = luck - 0.25 * ridge + 0.2 * spur - 0.5 * min(self.slope, 0.4);
        [
            smoothstep(0.1, 0.17, rust) - smoothstep(-0.2, -0.27, rust),
            smoothstep(0.2, 0.32, pallor) - 0.7 * smoothstep(-0.42, -0.55, pallor),
        ]
    }

    #[inline(always)]
    fn moisture(&self, climate: &Climate, level: f32, [rusty, pale]: [f32; 2]) -> f32 {
        let [rib, spur, ridge] = self.relief;
        let rain = climate.moisture + climate.upland_rain * self.climb - climate.drying * self.sun;
        let seepage = wetness(0.2 + 0.45 * self.seepage, 0.0, [0.35 * rib, spur, ridge]);
        let damp = seepage - 0.33 + 0.06 * self.flow;
        let held = 0.04 * self.patch - 0.055 * rusty - 0.06 * pale - 0.07 * self.hardness;

        // Only some reaches of a stream hold their water near the surface.
        let reach = self.wash + 0.5 * self.seepage + 1.2 * self.patch;
        let stream = self.floor * level * smoothstep(0.5, 1.2, reach);
        let bank = smoothstep(-5.0, -1.5, self.depth_m) * (1.0 - self.shore);
        rain + 0.27 * damp + held + climate.oasis * max(stream, bank)
    }

    /// Meadows take the gentle, low ground, and leave a line of trees along its streams.
    #[inline(always)]
    fn openness(&self, climate: &Climate) -> f32 {
        let [_, spur, ridge] = self.relief;
        let gentle = smoothstep(0.3 + 0.9 * climate.clearings, 0.0, self.slope);
        let low = 0.4 * self.floor - 0.2 * ridge - 0.15 * spur - 0.8 * self.wash;
        let luck = 0.28 + 0.33 * climate.clearings + 0.55 * self.tract - 0.3 * self.patch;
        0.6 * smoothstep(0.45, 0.7, gentle * (low + luck) + 0.03 * self.speck)
    }

    #[inline(always)]
    fn chute(&self) -> f32 {
        let [rib, spur, _] = self.relief;
        let is_fed = smoothstep(0.1, 0.55, self.rockfall + 0.3 * self.climb);
        let gully = 0.8 * self.wash + 0.5 * self.flow - 0.6 * spur - 0.4 * rib;
        is_fed * smoothstep(0.1, 0.6, gully) * smoothstep(0.25, 0.45, self.slope)
    }
}
