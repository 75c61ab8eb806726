//! From a land and a climate to the cover of every sample.

use serde::{Deserialize, Serialize};

use super::climate::Climate;
use super::geology::Geology;
use super::lie::Lie;
use super::runoff::Runoff;
use super::runs::{RUN, Run, in_runs};
use super::shares::Grain;
use super::site::Site;
use crate::field::math::{blend, max, reseed, smoothstep};
use crate::field::{Edge, Field, Range, Window};
use crate::ops::noise::{self, Fractal};

/// The size, octaves and Hurst exponent of the noises that make tracts of one soil, patches of one
/// cover, and single crowns, bushes and stones.
const TRACTS: (f64, u32, f64) = (2600.0, 6, 0.55);
const PATCHES: (f64, u32, f64) = (900.0, 7, 0.24);
const SPECKLE: (f64, u32, f64) = (80.0, 6, -0.2);

/// Beds up to about this thick can be hidden under rubble.
const HIDDEN_BEDS_M: f32 = 32.0;

/// What other nodes know of the land. Each is 0 where nothing is wired, unless it says otherwise.
pub struct Hints {
    pub flow: Field,
    pub deposits: Field,
    pub rock: Field,
    /// A half where nothing is wired.
    pub beds: Field,
    /// In place of the climate's own.
    pub snow: Option<Field>,
    /// Below 0 on dry land.
    pub depth_m: Field,
    /// How much of the land round about is water.
    pub shore: Field,
    /// Roadways, which are gravel.
    pub road: Field,
    /// Where nothing taller than grass grows.
    pub cleared: Field,
}

/// How a climate is fitted to the heights of a land.
#[derive(Clone, Copy)]
pub struct Altitudes {
    /// Of the dry ground.
    land: Range,
    middle_m: f32,
    /// The heights at which the climb is 0 and 1.
    climb: Range,
}

impl Altitudes {
    /// `heights` are those of the dry ground, and there is at least one.
    pub fn new(mut heights: Vec<f32>) -> Self {
        /// Land with less relief than this is not a whole mountain, and stays in the lower zones.
        const LEAST_CLIMB_M: f32 = 1000.0;
        /// A few deep valleys must not put all the rest above the trees.
        const HIGHEST_MIDDLE: f32 = 0.42;

        let land = Range::of(&heights);
        let [low_m, middle_m, high_m] = [0.02, 0.5, 0.998].map(|share| {
            let index = (share * (heights.len() - 1) as f32) as usize;
            *heights.select_nth_unstable_by(index, f32::total_cmp).1
        });
        let climb_m = max(high_m - low_m, LEAST_CLIMB_M);
        let low = max(low_m, middle_m - HIGHEST_MIDDLE * climb_m);
        Self {
            land,
            middle_m,
            climb: Range {
                low,
                high: low + climb_m,
            },
        }
    }

    /// With every zone moved, so that the climate's trees end at `tree_line_m`.
    pub fn with_tree_line(self, climate: &Climate, tree_line_m: f32) -> Self {
        let shift_m = tree_line_m - self.climb.at(climate.tree_line);
        let climb = Range {
            low: self.climb.low + shift_m,
            high: self.climb.high + shift_m,
        };
        Self { climb, ..self }
    }
}

/// One climate over one world.
#[derive(Serialize, Deserialize)]
pub struct Province {
    pub climate: Climate,
    /// The heights at which the climb is 0 and 1.
    climb: Range,
    geology: Geology,
    /// On the survey: how far the beds are sunk, and the colour of what is washed from them.
    folds_m: Field,
    debris: [Field; 3],
}

impl Province {
    /// `height` is the survey.
    pub fn new(
        climate: Climate,
        height: &Field,
        runoff: &Runoff,
        altitudes: Altitudes,
        seed: u32,
    ) -> Self {
        let Altitudes {
            land,
            middle_m,
            climb,
        } = altitudes;
        let window = height.window();
        let climate = Climate {
            moisture: climate.moisture - climate.upland_rain * climb.fraction(middle_m),
            ..climate
        };
        let geology = Geology::new(climate.formations, climate.banding, land, seed);
        let fold_m = 0.6 * climate.folding * land.span();
        let folds_m = noise::grainless(
            window,
            5.0 * f64::from(max(land.span(), 100.0)),
            7,
            0.85,
            reseed(seed, 2),
        )
        .map(|fold| fold_m * fold);

        let spread_m = 0.2 * window.grid.spacing_m() as f32;
        let levels = Field::zip_into([height, &folds_m], |[z, fold_m]| [z + fold_m, spread_m]);
        let [red, green, blue, _] = geology.around(&levels);
        Self {
            debris: runoff.debris(&[red, green, blue]),
            climate,
            climb,
            geology,
            folds_m,
        }
    }

    pub fn bytes(&self) -> usize {
        4 * self.folds_m.bytes()
    }
}

/// Red, green and blue, the density of plants, and the weights of soil, dry grass, grass, scrub,
/// forest, scree, rock, gravel, sand and snow.
pub type Cover = [Field; 14];

/// One window of the land, with all that any climate reads of it.
pub struct Scene<'a> {
    lie: Lie,
    runoff: &'a Runoff,
    hints: Hints,
    tracts: Field,
    patches: Field,
    speckle: Field,
    grain: Grain,
}

/// The noise on a window, and the spread of the octaves that are too fine for it.
fn noise_and_loss(
    window: Window,
    (size_m, octaves, hurst): (f64, u32, f64),
    seed: u32,
) -> (Field, f32) {
    /// Of one octave of Perlin noise.
    const SPREAD: f32 = 0.25;

    let fractal = Fractal {
        hurst,
        ..Fractal::new(size_m, octaves, seed)
    };
    let mut lost = 0.0;
    for octave in fractal.octaves_at(window.grid.spacing_m()) {
        lost += octave.amplitude * octave.amplitude * (1.0 - octave.presence * octave.presence);
    }
    (fractal.raw(window), SPREAD * lost.sqrt())
}

impl<'a> Scene<'a> {
    pub fn new(lie: Lie, runoff: &'a Runoff, hints: Hints, seed: u32) -> Self {
        let window = lie.height.window();
        let (patches, _) = noise_and_loss(window, PATCHES, reseed(seed, 3));
        let (speckle, lost) = noise_and_loss(window, SPECKLE, reseed(seed, 4));
        Self {
            grain: Grain {
                lost,
                has_snow: f32::from(hints.snow.is_some()),
            },
            lie,
            runoff,
            hints,
            tracts: noise_and_loss(window, TRACTS, reseed(seed, 5)).0,
            patches,
            speckle,
        }
    }

    pub fn cover(&self, province: &Province) -> Cover {
        let (lie, hints, runoff) = (&self.lie, &self.hints, self.runoff);
        let window = lie.height.window();
        let spread = |field: &Field| field.spread_over(window, Edge::Mirror);

        let half_cell_m = 0.5 * window.grid.spacing_m() as f32;
        let folds_m = spread(&province.folds_m);
        let planes = [
            &lie.height,
            &lie.slope,
            &lie.relief[1],
            &folds_m,
            &self.tracts,
            &self.patches,
            &self.speckle,
        ];
        let levels = Field::zip_into(
            planes,
            #[inline(always)]
            |[z, slope, spur, fold_m, tract, patch, speck]| {
                let level_m = z + fold_m + 14.0 * patch + 1.2 * speck;
                // Rubble hides the thin beds for long stretches, or they would ring every hill.
                let hidden = smoothstep(
                    0.45,
                    -0.15,
                    tract + patch + 0.3 * spur + 0.5 * (slope - 0.5),
                );
                [
                    level_m,
                    max(slope, 0.05) * half_cell_m + HIDDEN_BEDS_M * hidden,
                ]
            },
        );
        let bedrock = province.geology.around(&levels);

        let debris = province.debris.each_ref().map(spread);
        let [seepage, floor, wash, rockfall] = [
            &runoff.seepage,
            &runoff.floor,
            &runoff.wash,
            &runoff.rockfall,
        ]
        .map(spread);
        let planes = [
            &lie.height,
            &lie.slope,
            &lie.grade,
            &lie.sun,
            &lie.relief[0],
            &lie.relief[1],
            &lie.relief[2],
            &seepage,
            &floor,
            &wash,
            &rockfall,
            &bedrock[0],
            &bedrock[1],
            &bedrock[2],
            &bedrock[3],
            &debris[0],
            &debris[1],
            &debris[2],
            &self.tracts,
            &self.patches,
            &self.speckle,
            &hints.flow,
            &hints.deposits,
            &hints.rock,
            &hints.beds,
            hints.snow.as_ref().unwrap_or(&hints.flow),
            &hints.depth_m,
            &hints.shore,
            &hints.road,
            &hints.cleared,
        ];

        let (climate, grain, climb) = (province.climate, self.grain, province.climb);
        in_runs(
            planes,
            #[inline(always)]
            |runs, out: &mut [Run; 14]| {
                for at in 0..RUN {
                    let site = Site {
                        climb: climb.fraction(runs[0][at]),
                        slope: runs[1][at],
                        grade: runs[2][at],
                        sun: runs[3][at],
                        relief: [runs[4][at], runs[5][at], runs[6][at]],
                        seepage: runs[7][at],
                        floor: runs[8][at],
                        wash: runs[9][at],
                        rockfall: runs[10][at],
                        bedrock: [runs[11][at], runs[12][at], runs[13][at]],
                        hardness: runs[14][at],
                        debris: [runs[15][at], runs[16][at], runs[17][at]],
                        tract: runs[18][at],
                        patch: runs[19][at],
                        speck: runs[20][at],
                        flow: runs[21][at],
                        deposits: runs[22][at],
                        rock: runs[23][at],
                        bed: runs[24][at],
                        snow: runs[25][at],
                        depth_m: runs[26][at],
                        shore: runs[27][at],
                        road: runs[28][at],
                        cleared: runs[29][at],
                    };
                    let values = site.cover(&climate, grain);
                    for index in 0..values.len() {
                        out[index][at] = values[index];
                    }
                }
            },
        )
    }

    /// `other` where the mask is white. Between them, it takes the hollows first.
    pub fn mixed(&self, one: &Cover, other: &Cover, mask: &Field) -> Cover {
        let [_, spur, ridge] = &self.lie.relief;
        let share = Field::zip(
            [mask, spur, ridge, &self.patches],
            |[mask, spur, ridge, patch]| {
                let sway = 0.9 * patch - 0.7 * spur - 0.5 * ridge;
                smoothstep(0.15, 0.85, mask + 2.0 * sway * mask * (1.0 - mask))
            },
        );
        std::array::from_fn(|plane| {
            Field::zip(
                [&one[plane], &other[plane], &share],
                |[one, other, share]| blend(one, other, share),
            )
        })
    }
}
