//! Rivers: traced on the survey grid, and cut into the ground at any resolution.

use crate::field::Field;
use crate::field::math::{max, min, pow, smoothstep};
use crate::ops::hydrology::network::{Network, Station, Tracing};
use crate::ops::hydrology::ponds::{self, DRY};
use crate::ops::hydrology::{Drainage, Routing};
use crate::ops::noise;

#[derive(Clone, Copy, Debug)]
pub struct Rivers {
    pub source_m2: f32,
    /// At the source.
    pub width_m: f32,
    pub depth_m: f32,
    pub meander: f32,
    /// The deepest notch that a river cuts to leave a basin; below that it forms a lake.
    pub breach_m: f32,
    pub seed: u32,
}

/// Banks rise at this slope, and ever more steeply away from the water.
const BANK_SLOPE: f32 = 0.45;
/// How far banks are graded, in survey cells.
const BANK_CELLS: f32 = 1.5;

impl Rivers {
    /// The rivers, and the lakes they pass through. `water` is what stands there already.
    pub fn trace(&self, ground: &Field, water: &Field) -> (Network, Field) {
        let window = ground.window();
        let cell_m = window.grid.spacing_m() as f32;
        let heights = ground.to_vec();
        // Slight swells make streams on a plain gather and wander.
        let swells = noise::rough(window, 9.0 * f64::from(cell_m), 3, 0.8, self.seed);
        let routed = Field::zip([ground, &swells], |[z, swell]| {
            z + min(0.02 * cell_m, 0.25 * self.depth_m) * swell
        });
        let mut drainage = Drainage::new(
            &routed.to_vec(),
            window,
            Routing {
                sea_level_m: DRY,
                wander: 0.2,
                seed: self.seed,
            },
        );
        // The true spill heights along these paths, without the swells.
        let mut spills = heights.clone();
        drainage
            .downstream()
            .rev()
            .for_each(|(at, receiver)| spills[at] = max(spills[at], spills[receiver]));
        drainage.filled = spills;
        let (areas, water) = (drainage.areas(), water.to_vec());
        let is_river = |at: usize| areas[at] * cell_m * cell_m >= self.source_m2;
        let lakes = ponds::find(&drainage, &heights, self.breach_m, |pond| {
            pond.samples.iter().any(|&at| is_river(at))
        });
        let surface = |at: usize| {
            max(
                max(
                    heights[at] - 0.3 * self.depth_m,
                    drainage.filled[at] - self.breach_m,
                ),
                water[at],
            )
        };
        let mut levels: Vec<f32> = (0..heights.len()).map(surface).collect();
        drainage
            .downstream()
            .filter(|&(at, _)| is_river(at))
            .for_each(|(at, receiver)| levels[receiver] = min(levels[receiver], levels[at]));
        let tracing = Tracing {
            source_m2: self.source_m2,
            meander: self.meander,
            flat_slope: 0.08,
            seed: self.seed,
        };
        let mut network = Network::trace(&drainage, &areas, &levels, ground, tracing);
        // Well under a lake or the sea, a river is no more.
        let sunk = |station: &Station| {
            ground.bilinear(station.at.map(f64::from))
                < station.level_m - 4.0 * self.depth(*station)
        };
        let is_standing = |station: &Station| {
            let at = station.at[1].round().max(0.0) as usize * window.width
                + station.at[0].round().max(0.0) as usize;
            heights
                .get(at)
                .is_some_and(|&z| max(water[at], drainage.filled[at] - self.breach_m) > z)
        };
        network.pieces.retain(|piece| {
            !piece
                .iter()
                .all(|station| sunk(station) && is_standing(station))
        });
        (network, lakes)
    }

    /// Hydraulic geometry: width grows about as the square root of the flow, and depth more slowly.
    fn half_width(&self, station: Station) -> f32 {
        0.5 * self.width_m * pow(min(station.catchment_m2 / self.source_m2, 400.0), 0.42)
    }

    fn depth(&self, station: Station) -> f32 {
        self.depth_m * pow(min(station.catchment_m2 / self.source_m2, 400.0), 0.2)
    }

    /// The carved ground, the water's level ([`DRY`] away from it), and a mask of the water.
    pub fn carve(&self, network: &Network, ground: &Field, survey_cell_m: f32) -> [Field; 3] {
        let window = ground.window();
        let cell_m = window.grid.spacing_m() as f32;
        // A river is never drawn so narrow that it breaks up.
        let half_width = |station: Station| {
            max(
                min(self.half_width(station), 12.0 * survey_cell_m),
                0.72 * cell_m,
            )
        };
        let bank_m = max(BANK_CELLS * survey_cell_m, cell_m);
        let (dry, far, nothing) = (
            Field::constant(window, DRY),
            Field::constant(window, f32::MAX),
            Field::constant(window, 0.0),
        );
        let [height, level, mask, _] = network.draw(
            [ground, &dry, &nothing, &far],
            |station| half_width(station) + bank_m,
            |[z, level, mask, nearest], station, distance_m| {
                let (half_m, beyond_m) = (half_width(station), distance_m - half_width(station));
                let across = distance_m / half_m;
                let profile = match beyond_m < 0.0 {
                    true => self.depth(station) * (across * across - 1.0),
                    false => BANK_SLOPE * beyond_m / max(1.0 - beyond_m / bank_m, 1e-3),
                };
                *z = min(*z, station.level_m + profile);
                *mask = max(*mask, smoothstep(0.5 * cell_m, -0.25 * cell_m, beyond_m));
                if beyond_m < min(*nearest, 1.5 * cell_m) {
                    (*nearest, *level) = (beyond_m, station.level_m);
                }
            },
        );
        // Past its banks the surface is kept just under the ground, so that no water hangs in the
        // air.
        let level = Field::zip([&level, &height, &mask], |[level, z, mask]| {
            if mask > 0.0 {
                level
            } else {
                min(level, z - 0.05)
            }
        });
        let mask = Field::zip(
            [&mask, &level, &height],
            |[mask, level, z]| if level > z { mask } else { 0.0 },
        );
        [height, level, mask]
    }
}
