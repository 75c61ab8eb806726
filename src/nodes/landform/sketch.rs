//! What the landforms that are sketched and then eroded share.

use crate::nodes::evolution::{LandKind, Outline, Regime};
use crate::nodes::evolver::Evolver;
use crate::nodes::prelude::*;
use crate::ops::beds::{Beds, Cap};
use crate::ops::noise;

/// A mountain's mask is full above this share of its height.
pub const FOOT: f32 = 0.12;

/// A landform's own coordinates.
pub struct Frame {
    pub centre_m: [f64; 2],
    pub direction_deg: f64,
    /// The length that counts as 1.
    pub unit_m: f64,
    pub seed: u32,
}

impl Frame {
    /// Each sample's place along the direction and to its right, pushed about by `bend` units.
    pub fn places(&self, window: Window, bend: f32) -> [Field; 2] {
        let [east, north] = bearing(self.direction_deg);
        let axes = [[east, north], [north, -east]];
        [0, 1].map(|axis| {
            let straight = Field::from_positions(window, |[x, y]| {
                let from_centre =
                    (x - self.centre_m[0]) * axes[axis][0] + (y - self.centre_m[1]) * axes[axis][1];
                (from_centre / self.unit_m) as f32
            });
            let push = self.noise(window, 0.9, 3, axis as u32);
            Field::zip([&straight, &push], |[place, push]| place + bend * push)
        })
    }

    /// Noise of about -1 to 1. `feature` is in the landform's units.
    pub fn noise(&self, window: Window, feature: f64, octaves: u32, index: u32) -> Field {
        noise::grainless(
            window,
            feature * self.unit_m,
            octaves,
            1.0,
            reseed(self.seed, index),
        )
    }
}

/// The height of a mountain's skirt of fans at `out` radii from its middle, for a height of 1.
#[inline(always)]
pub fn apron(out: f32) -> f32 {
    /// Its height under the summit, and the radii at which it ends.
    const HEIGHT: f32 = 0.2;
    const REACH: f32 = 1.9;

    let left = max(1.0 - out / REACH, 0.0);
    HEIGHT * left * left
}

/// Mountains that stand above smooth fans, and leave level ground level.
pub fn peak_regime(radius_m: f32, height_m: f32, ruggedness: f32) -> Regime {
    /// The radius of a mountain whose valleys are of the desert's own size.
    const USUAL_RADIUS_M: f32 = 5000.0;

    let slope = height_m / radius_m;
    let desert = LandKind::Desert.regime().scaled(radius_m / USUAL_RADIUS_M);
    Regime {
        fidelity: 1.0,
        sharpening: 0.0,
        basin_fill: 0.0,
        drains_lakes: false,
        keeps_craters: true,
        most_sketch_slope: f32::MAX,
        least_slope: 0.3 * slope * ruggedness,
        slope_gain: lerp(1.2, 2.6, ruggedness),
        most_slope: max(desert.most_slope, slope),
        gully_m: desert.gully_m * lerp(3.0, 0.6, ruggedness),
        plain_slope: 0.3 * slope + 1e-6,
        basin_share: 0.0,
        by_curvature: 0.25,
        crags: lerp(0.2, 0.6, ruggedness),
        ..desert
    }
}

/// Cliffs under a level cap, with a plain at a height of 0.
pub fn tableland_regime(valley_m: f32, height_m: f32, tiers: u32) -> Regime {
    /// The cap's top lies at this share of the height, and what is left of the rock above it makes
    /// up the rest.
    const CAP: f32 = 0.96;

    let canyon = LandKind::Canyon.regime();
    let top_m = CAP * height_m + 1e-3;
    Regime {
        fidelity: 1.0,
        sharpening: 0.5,
        keeps_craters: true,
        most_sketch_slope: f32::MAX,
        least_slope: 0.12 * height_m / valley_m,
        // Cliffs retreat as a whole, and few streams notch them.
        gully_m: 5.0 * valley_m,
        unevenness: 0.15,
        winding: 0.65,
        rills: 0.45,
        sapping: 1.3,
        // The sketch says how deep the land goes.
        gorges: 0.0,
        channel_m: 4.0,
        slope_gain: 2.0,
        beds: Beds {
            thickness_m: top_m / tiers as f32,
            cap: Cap::Level { top_m, tiers },
            ..canyon.beds
        },
        ..canyon.scaled(valley_m / canyon.valley_m)
    }
}

/// The eroded land, stretched so that its summit is `height_m` high.
pub fn to_full_height(cx: &Context<'_>, height_m: f32) -> Field {
    // A sketch that is much lower than that has its summit outside the world.
    let sketched_m = cx.facts::<Outline>().sketch.range().high;
    let wanted_m = lerp(
        sketched_m,
        height_m,
        smoothstep(0.6, 0.85, sketched_m / (height_m + 1e-3)),
    );
    let reached_m = Evolver::surveyed(cx).range().high;
    let stretch = (wanted_m / max(reached_m, 1e-6)).clamp(0.7, 1.4);
    Evolver::run(cx, None).height.map(|z| z * stretch)
}

/// The eroded tableland, with gentle swells on its top.
pub fn with_swells(cx: &Context<'_>, valley_m: f32, height_m: f32, seed: u32) -> Field {
    /// Their height, as a share of the whole.
    const SWELL: f32 = 0.012;

    let swells = noise::grainless(cx.window, f64::from(3.0 * valley_m), 9, 0.85, seed);
    Field::zip([&Evolver::run(cx, None).height, &swells], |[z, swell]| {
        // Crags on the rim and gorges in the plain keep to the height that was asked for.
        let z = smooth_min(z, height_m, 2.0 * SWELL * height_m + 1e-3);
        let z = smooth_max(z, -2.0 * SWELL * height_m, 2.0 * SWELL * height_m + 1e-3);
        z + SWELL * height_m * swell * smoothstep(0.8, 0.95, z / (height_m + 1e-3))
    })
}
