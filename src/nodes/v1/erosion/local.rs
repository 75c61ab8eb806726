//! The levels finer than the survey. Each sharpens what it is given, then adds crags, gullies and
//! scree in different places.

use super::{Erosion, LevelState, Overview};
use crate::field::math::{lerp, max, min, reseed, smoothstep, unit};
use crate::field::simd::vectorized;
use crate::field::{Cancelled, Field, Progress, Window};
use crate::ops::hydrology::local::Runoff;
use crate::ops::stencil::{Tile, in_tiles};
use crate::ops::thermal::creep;
use crate::ops::{blur, noise, slope};

const WATER_PASSES: usize = 16;
const SCREE_PASSES: usize = 5;
const MARGIN: usize = WATER_PASSES + SCREE_PASSES + 1;
/// The catchment is averaged over the last few passes, as each chooses its paths afresh.
const AVERAGED_PASSES: usize = 4;

/// A tile before water runs over it.
struct Ground {
    height: Field,
    loose: Field,
    /// How readily gullies form.
    erodibility: Field,
    rock: Field,
    /// What the rock sheds as scree.
    shed: Field,
}

impl Erosion {
    /// What [`Self::local`] reads to fill a window of a level: its own level, and the next coarser.
    pub fn local_sources(window: Window) -> [Window; 2] {
        [
            window.grown(MARGIN),
            window
                .grown(MARGIN + 1)
                .source_on(window.grid.coarser())
                .grown(2),
        ]
    }

    /// `inputs` are the node's input on the two [`Self::local_sources`].
    pub fn local(
        &self,
        inputs: [&Field; 2],
        coarser: &LevelState,
        overview: &Overview,
        window: Window,
        progress: &Progress,
    ) -> Result<LevelState, Cancelled> {
        let (cell_m, seed) = (
            window.grid.spacing_m() as f32,
            reseed(self.seed, window.grid.cells()),
        );
        let hillside = self.hillside_slope(overview.typical_slope);
        let planes = in_tiles(window, MARGIN, progress, |tile| {
            let area = coarser.area.resampled(tile.window);
            let ground = self.ground(&area, inputs, coarser, overview.typical_slope, seed);
            let mut runoff = Runoff::new(tile, area.to_vec(), WATER_PASSES, seed);
            let (mut height, erodibility) = (ground.height.to_vec(), ground.erodibility.to_vec());
            let (mut next, mut area) = (height.clone(), tile.plane(0.0));
            for pass in 0..WATER_PASSES {
                runoff.flow();
                if pass % 2 == 0 {
                    runoff.route(&height, pass as u32, 0.5);
                    vectorized!(incise(
                        tile,
                        &height,
                        &runoff.water,
                        &runoff.drops,
                        &erodibility,
                        0.06 + 0.5 * self.softness,
                        &mut next
                    ));
                    std::mem::swap(&mut height, &mut next);
                }
                if pass + AVERAGED_PASSES >= WATER_PASSES {
                    vectorized!(
                        area.iter_mut()
                            .zip(&runoff.water)
                            .for_each(|(area, water)| *area += water / AVERAGED_PASSES as f32)
                    );
                }
            }
            let cut = Field::new(tile.window, height.clone());
            let worn = Field::zip(
                [
                    &coarser.worn.resampled(tile.window),
                    &ground.rock,
                    &ground.height,
                    &cut,
                ],
                |[worn, rock, before, after]| {
                    0.7 * worn + 0.3 * rock + 0.4 * unit((before - after) / (cell_m * hillside))
                },
            );
            let mut loose = ground.shed.to_vec();
            creep(
                tile,
                &mut height,
                &mut loose,
                0.95 * hillside * cell_m,
                SCREE_PASSES,
            );
            // Only what arrives covers the ground; what stays put is still the rock it came from.
            let loose = Field::zip(
                [&Field::new(tile.window, loose), &ground.shed, &ground.loose],
                |[scree, shed, earlier]| earlier + max(scree - shed, 0.0),
            );
            [height, loose.to_vec(), area, worn.to_vec()]
        })?;
        Ok(LevelState::from_planes(planes))
    }

    fn ground(
        &self,
        area: &Field,
        [input, coarse_input]: [&Field; 2],
        coarser: &LevelState,
        typical: f32,
        seed: u32,
    ) -> Ground {
        let window = area.window();
        let cell_m = window.grid.spacing_m() as f32;
        let coarse = coarser
            .height
            .crop(window.grown(1).source_on(window.grid.coarser()).grown(2));
        let slopes = slope::steepness(&coarse);
        let steepness = blur::convolve(&slopes, &[0.5, 0.25], &[0.5, 0.25]);
        let rock = self.bare_rock(&steepness, typical).resampled(window);
        let patches = noise::rough(
            steepness.window(),
            0.5 * f64::from(self.valley_m),
            5,
            0.5,
            reseed(self.seed, 5),
        );
        let gullied = patches
            .map(|patch| smoothstep(-0.45, 0.45, patch + 1.2 * (self.gullies - 0.5)))
            .resampled(window);
        let bumps = noise::rough(window, 7.5 * f64::from(cell_m), 2, 0.7, reseed(seed, 1));
        let crags = noise::Fractal {
            basis: noise::Basis::Worley,
            ..noise::Fractal::new(6.5 * f64::from(cell_m), 1, reseed(seed, 2))
        }
        .raw(window);
        let detail = Field::zip(
            [&input.crop(window), &coarse_input.resampled(window)],
            |[fine, coarse]| fine - coarse,
        );
        let (sharp, loose, steepness) = (
            self.sharpened(&coarse, &slopes, window),
            coarser.loose.resampled(window),
            steepness.resampled(window),
        );
        let (firmness, crag_height) = (1.0 - 0.8 * self.softness, 2.2 * (0.5 + self.crags));
        let [height, loose, erodibility, rock, shed] = Field::zip_into(
            [
                &sharp, &loose, &steepness, &detail, &bumps, &crags, &rock, &gullied, area,
            ],
            #[inline(always)]
            |[z, loose, steep, detail, bump, crag, rock, gullied, area]| {
                let (steep, loose) = (min(max(steep, 0.0), 3.0 * typical), max(loose, 0.0));
                let uncovered = smoothstep(0.6 * cell_m * typical, 0.0, loose);
                let (rock, gullied) = (unit(rock) * uncovered, unit(gullied));
                let kept = 0.3 * detail * uncovered * smoothstep(0.2, 1.2, steep / typical);
                let lumps = bump
                    * (0.75 * steep * lerp(0.12, lerp(0.3, 1.0, gullied), uncovered)
                        + 0.02 * typical);
                let erodibility = 0.085
                    * (0.2 + 1.6 * self.gullies)
                    * lerp(0.15, 1.0, max(gullied, 0.5 * rock))
                    * lerp(0.35, 1.0, uncovered);
                // Bumps in a stream's bed would dam it.
                let roughness = smoothstep(300.0, 30.0, area)
                    * (kept + firmness * cell_m * (lumps + crag_height * steep * rock * crag));
                [
                    z + roughness,
                    loose,
                    erodibility,
                    rock,
                    0.15 * rock * cell_m * steep,
                ]
            },
        );
        Ground {
            height,
            loose,
            erodibility,
            rock,
            shed,
        }
    }

    /// Upsampling rounds every crest and gully. This gives back the height that the flanks would
    /// reach if they ran on straight.
    fn sharpened(&self, coarse: &Field, slopes: &Field, window: Window) -> Field {
        let inner = slopes.window().shrunk(1);
        let shifted = |x: i32, y: i32| {
            slopes
                .crop(Window {
                    x: inner.x + x,
                    y: inner.y + y,
                    ..inner
                })
                .placed(inner)
        };
        let flank = Field::zip(
            [
                &shifted(-1, -1),
                &shifted(1, -1),
                &shifted(-1, 1),
                &shifted(1, 1),
            ],
            |[a, b, c, d]| max(max(a, b), max(c, d)),
        );
        let rounded = blur::convolve(coarse, &[0.375, 0.25, 0.0625], &[0.375, 0.25, 0.0625]);
        let bulge = Field::zip([&coarse.crop(inner), &rounded], |[z, rounded]| z - rounded);
        let (smooth, cell_m) = (
            coarse.resampled(window.grown(1)),
            window.grid.spacing_m() as f32,
        );
        let sharpness = (1.0 - self.softness) * (1.0 - self.softness);
        Field::zip(
            [
                &smooth.crop(window),
                &slope::steepness(&smooth),
                &flank.resampled(window),
                &bulge.resampled(window),
            ],
            |[z, steep, flank, bulge]| {
                let rise = max(flank, 1e-9) * cell_m;
                let shortfall = unit(1.0 - steep * cell_m / rise);
                z + sharpness * shortfall * shortfall * min(max(bulge / 0.6, -0.25 * rise), rise)
            },
        )
    }
}

#[inline(always)]
fn incise(
    tile: Tile,
    height: &[f32],
    water: &[f32],
    drops: &[f32],
    erodibility: &[f32],
    rounding: f32,
    out: &mut [f32],
) {
    let (height, water, drops, erodibility, out) = (
        tile.around(height),
        tile.read(water),
        tile.read(drops),
        tile.read(erodibility),
        tile.write(out),
    );
    for at in 0..tile.run() {
        let (z, area) = (height.centre[at], min(water[at], 100.0));
        let power = erodibility[at] * area * area.sqrt();
        let bend = ((height.sides[0][at] - z) + (height.sides[1][at] - z))
            + ((height.sides[2][at] - z) + (height.sides[3][at] - z));
        let mut lowest = height.sides[0][at];
        (1..8).for_each(|side| lowest = min(lowest, height.sides[side][at]));
        // Rounding spares the beds of streams, and a pit is filled to its rim.
        out[at] = max(
            z - drops[at] * power / (power + area + 10.0)
                + 0.25 * rounding * bend * (1.0 - area / 100.0),
            lowest,
        );
    }
}
