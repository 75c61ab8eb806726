//! Bare rock: where it shows, and the scarps and cracks along which it breaks.

use super::blur::blurred;
use super::ground::{Draw, Ground};
use super::land::Land;
use super::plane::{Plane, downhill, patch, softened, zip};
use super::runnels::{Start, starts};
use crate::field::Window;
use crate::field::math::{bearing, length, lerp, log2, max, min, random, smoothstep, unit};
use crate::field::simd::vectorized;

/// Soil and scree cannot lie on ground much steeper than this, when `crags` is a half.
const BARE_SLOPE: f32 = 0.85;
/// There is one fracture in each square this many cells wide.
const SPACING: i32 = 4;
/// The longest scarp, from its middle to its end, in cells.
const LONGEST: f32 = 15.0;
/// The angle between the two sets of joints, how much each scatters, and how much both turn from
/// place to place.
const SETS_DEG: f32 = 68.0;
const SCATTER_DEG: f32 = 28.0;
const TURN_DEG: f32 = 35.0;
/// The share of small and of large fractures that lie along the slope.
const LEDGES: [f32; 2] = [0.45, 0.2];
/// And on a cliff, the share of large ones that run down it.
const BUTTRESSES: f32 = 0.75;

/// Seen from afar a cliff is fluted by what falls down it, and from near by it is broken into blocks.
/// This is 1 on the levels that show the first, and 0 on those that show the second.
pub fn fluting(ground: &Ground<'_>) -> f32 {
    smoothstep(2.0, 10.0, ground.cell_m)
}

/// Rock shows where the ground is steep, strong and stands out from what is around it.
pub fn bareness(ground: &Ground<'_>, land: &Land<Plane>, slope: &[f32], cover: &[f32]) -> Plane {
    let crags = ground.regime.crags;
    if crags == 0.0 {
        return vec![0.0; slope.len()];
    }

    let around = blurred(ground.window, &land.height, 2.5);
    let slope = softened(ground.window, slope, 0.8);
    let planes = [
        &slope[..],
        &land.height,
        &around,
        &ground.strength,
        cover,
        &land.lava,
    ];
    zip(
        planes,
        #[inline(always)]
        |[slope, z, around, strength, cover, lava]| {
            let steepness = log2(slope / BARE_SLOPE + 1e-6) + 1.5 * (crags - 0.5);
            let excess = steepness + 0.5 * strength + 0.35 * (z - around) / ground.cell_m;
            smoothstep(-0.15, 0.3, excess)
                * (1.0 - cover)
                * (1.0 - unit(lava))
                * min(10.0 * crags, 1.0)
        },
    )
}

/// The relief of broken rock, about 1 high. No fracture starts where `wanted` is 0.
pub fn fractures(ground: &Ground<'_>, height: &[f32], slope: &[f32], wanted: &[f32]) -> Plane {
    let crookedness = ground.noise(7.0, 2, 0.8, Draw::Crookedness);
    let smooth = blurred(ground.window, height, 2.0);

    let mut relief = vec![0.0; height.len()];
    for start in starts(ground, SPACING, Draw::Fractures) {
        if wanted[start.at] > 0.0 {
            let fall = downhill(ground.window, &smooth, start.at);
            Fracture::new(ground, &start, fall, slope[start.at]).add_to(
                &mut relief,
                ground.window,
                &crookedness,
            );
        }
    }
    relief
}

struct Fracture {
    centre: [f32; 2],
    normal: [f32; 2],
    /// Across it and along it, in cells.
    reach: [f32; 2],
    /// How far the side that its normal points to is raised, and the other lowered.
    throw: f32,
    /// How far both are lowered.
    depth: f32,
}

impl Fracture {
    /// `fall` is the way down the slope.
    fn new(ground: &Ground<'_>, start: &Start, fall: [f32; 2], slope: f32) -> Self {
        let draw = |index: u32| random(start.seed, index);
        let size = draw(0) * draw(0) * draw(0);

        let fluting = fluting(ground);
        let is_buttress =
            draw(1) > 1.0 - BUTTRESSES * lerp(0.2, 1.0, fluting) * smoothstep(0.4, 0.9, slope);
        let normal = if is_buttress {
            [fall[1], -fall[0]]
        } else if draw(1) < lerp(LEDGES[0], LEDGES[1], fluting) {
            fall
        } else {
            // Rock splits along the same two directions at every size.
            let set_deg =
                180.0 * random(ground.regime.seed, 6) + if draw(2) < 0.65 { 0.0 } else { SETS_DEG };
            let angle_deg =
                set_deg + SCATTER_DEG * (draw(3) - 0.5) + TURN_DEG * ground.strength[start.at];
            bearing(angle_deg.into()).map(|part| part as f32)
        };

        let (reach, throw, depth) = if is_buttress && draw(4) < 0.4 {
            // A chute, or a rib.
            let sign = if draw(5) < 0.5 { 1.0 } else { -1.0 };
            (
                [lerp(2.0, 3.5, size), lerp(5.0, LONGEST, size)],
                0.0,
                sign * lerp(0.8, 2.0, size),
            )
        } else if draw(4) < 0.12 {
            // A crack.
            (
                [1.8, lerp(8.0, 3.0 * LONGEST, size)],
                0.0,
                lerp(0.3, 1.0, size),
            )
        } else {
            // A scarp. Most face downhill.
            let points_down = normal[0] * fall[0] + normal[1] * fall[1] > 0.0;
            let sign = if points_down && draw(5) < 0.8 {
                -1.0
            } else {
                1.0
            };
            (
                [lerp(2.8, 6.0, size), lerp(3.5, LONGEST, size)],
                sign * lerp(0.2, 1.0, size),
                0.0,
            )
        };
        Self {
            centre: start.place,
            normal,
            reach,
            throw,
            depth,
        }
    }

    /// `crookedness` is how far it strays from its line at each sample, in cells.
    fn add_to(&self, relief: &mut [f32], window: Window, crookedness: &[f32]) {
        let [east, south] = self.normal;
        let [half_width, half_length] = self.reach;
        let reach = [
            length(half_width * east, half_length * south),
            length(half_width * south, half_length * east),
        ];
        let [columns, rows] = patch(window, self.centre, reach.map(|cells| cells + 1.0));

        vectorized!(for row in rows {
            let y = row as f32 - self.centre[1];
            let first_x = columns.start as f32 - self.centre[0];
            let outs = &mut relief[row * window.width..][columns.clone()];
            let strays = &crookedness[row * window.width..][columns.clone()];
            for (column, (out, stray)) in outs.iter_mut().zip(strays).enumerate() {
                let x = first_x + column as i32 as f32;
                let across = x * east + y * south + stray;
                let off = [across / half_width, (y * east - x * south) / half_length];
                let near = max(1.0 - off[0] * off[0] - off[1] * off[1], 0.0);
                let side = 2.0 * smoothstep(-1.1, 1.1, across) - 1.0;
                *out += near * near * (self.throw * side - self.depth);
            }
        });
    }
}
