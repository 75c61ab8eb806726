//! What the regime comes to at each sample of one block, before the land there is worn.

use super::outline::Outline;
use super::plane::{Plane, blurred, noise, resampled, slopes, zip};
use super::regime::Regime;
use crate::field::math::{exp2, lerp, max, reseed, smoothstep, unit};
use crate::field::{Edge, Field, Window};

/// Hillsides are at least this much steeper than the sketch, or there would be no room for valleys.
const ABOVE_SKETCH: f32 = 1.35;
/// How much the spacing of gullies varies from place to place, in doublings.
const SPACING_VARIETY: f32 = 2.4;
/// On a plain, streams are gentle from this size on, as a share of the size elsewhere.
const PLAIN_GULLIES: f32 = 0.04;
/// The width of a plain's border, as a share of the slope that marks it.
const PLAIN_BORDER: f32 = 0.3;
/// The slope of the hardest rock against the usual, and its share of the incision.
const HARD_SLOPE: f32 = 1.7;
const HARD_INCISION: f32 = 0.1;
/// What the driest and the wettest ground add to a stream, against 1 for a rain mask of a half.
const RAIN: [f32; 2] = [0.02, 1.98];
/// Ground whose hillsides would be gentler than these is level, and is left alone.
const LEVEL_SLOPES: [f32; 2] = [0.025, 0.06];
/// The level after a preview's winds only this much, so that it moves nothing that the preview shows.
pub const PREVIEW_CELLS: u32 = 512;
const FINE_WINDING: f32 = 0.5;
/// A level is held to the sketch if the breadth that is kept spans at most this many of its cells.
pub const SKETCH_CELLS: f32 = 8.0;
/// The land turns from warm to cold over this height on either side of the snowline.
const SNOWLINE_BAND_M: f32 = 250.0;

pub struct Ground<'a> {
    pub outline: &'a Outline,
    pub regime: &'a Regime,
    pub window: Window,
    pub cell_m: f32,
    /// Differs from level to level.
    pub level_seed: u32,
    /// The cells in the breadth that is kept of the sketch.
    pub kept_cells: f32,
    /// 1 on a level whose cells are much wider than the regime's valleys, in a vast world.
    pub vastness: f32,
    /// 0 on a level so fine that creep smooths all its forms.
    pub crispness: f32,

    /// How much this level changes the land: 0 under the sea, on level ground, and on levels too coarse for valleys.
    pub activity: Plane,
    /// 0 on a plain, and 1 in rugged land.
    pub ruggedness: Plane,
    /// From about -1 to 1: the rock's strength, in patches of every size.
    pub strength: Plane,
    /// 1 well above the snowline, in land that has had ice.
    pub cold: Plane,
    /// The slope of hillsides.
    pub hillside: Plane,
    /// The depth that a small stream may cut, for each metre of its size.
    pub incision: Plane,
    /// How far the land may depart from the old surface, besides.
    pub freedom_m: Plane,
    pub gully_m: Plane,
    /// In cells.
    pub winding: Plane,
    /// What each cell adds to a catchment.
    pub runoff_m2: Plane,
}

impl<'a> Ground<'a> {
    /// `coarse` is the height on the level before.
    pub fn new(
        outline: &'a Outline,
        window: Window,
        coarse: Option<&Field>,
        hardness: &[f32],
    ) -> Self {
        let regime = &outline.regime;
        let cell_m = window.grid.spacing_m() as f32;
        let kept_cells = outline.kept_m / cell_m;
        // Land that is all made here, and not young, needs broad valleys of its own.
        let is_made_here = f32::from(regime.fidelity == 0.0 && regime.maturity_m > 0.0);
        let has_plains = regime.plain_slope > 0.0;
        let vastness = if has_plains || regime.known_m > 0.0 {
            0.0
        } else {
            smoothstep(0.3, 0.8, cell_m / regime.valley_m)
                * max(
                    smoothstep(1.0, 1.5, outline.kept_m / regime.valley_m),
                    is_made_here,
                )
        };
        let crispness = smoothstep(0.5, 2.0, cell_m / regime.soil_m);

        let broad = |field, edge| resampled(field, window, edge);
        let grade = match coarse.filter(|_| regime.known_m > 0.0) {
            Some(coarse) => blurred(window, &slopes(window, &broad(coarse, Edge::Slope)), 4.0),
            None => broad(&outline.grade, Edge::Mirror),
        };
        let octaves = ((3.0 * kept_cells) as u32).max(1).ilog2() + 1;
        let strength = noise(
            window,
            3.0 * outline.kept_m,
            octaves,
            0.35,
            reseed(regime.seed, 3),
        );
        let mood = noise(
            window,
            2.0 * outline.kept_m,
            octaves.min(4),
            0.3,
            reseed(regime.seed, 4),
        );

        let ruggedness = zip(
            [&broad(&outline.ruggedness, Edge::Mirror), &mood],
            |[rugged, mood]| {
                smoothstep(-PLAIN_BORDER, PLAIN_BORDER, rugged * exp2(0.3 * mood) - 1.0)
            },
        );
        let usual = zip([&grade], |[grade]| {
            let slope = regime.least_slope + regime.slope_gain * grade;
            let share = slope / regime.most_slope;
            max(
                slope / (1.0 + share * share * share * share).sqrt().sqrt(),
                ABOVE_SKETCH * grade,
            )
        });

        let level_activity = smoothstep(1.0, 2.2, kept_cells);
        let level_activity = match regime.known_m {
            0.0 => level_activity,
            known_m => smoothstep(0.55, 0.22, cell_m / known_m),
        };
        let shelf_m = 0.02 * outline.kept_m;
        let sketch = broad(&outline.sketch, Edge::Slope);
        let had_ice = if regime.trough_m > 0.0 { 1.0 } else { 0.0 };
        let activity = zip(
            [&sketch, &usual, &broad(&outline.spared, Edge::Mirror)],
            |[z, usual, spared]| {
                let is_dry = smoothstep(-shelf_m, 0.0, z - regime.sea_level_m);
                level_activity
                    * is_dry
                    * smoothstep(LEVEL_SLOPES[0], LEVEL_SLOPES[1], usual)
                    * unit(1.0 - spared)
            },
        );
        let winding = 2.0 * regime.winding * smoothstep(1.5, 3.6, kept_cells);
        let winding = if window.grid.cells() == 2 * PREVIEW_CELLS {
            FINE_WINDING * winding
        } else {
            winding
        };
        let maturity_m = regime.maturity_m + 20.0 * cell_m * vastness;

        Self {
            outline,
            regime,
            window,
            cell_m,
            level_seed: reseed(regime.seed, window.grid.cells()),
            kept_cells,
            vastness,
            crispness,
            hillside: zip(
                [&usual, &strength, hardness, &grade],
                |[usual, strength, hardness, grade]| {
                    max(
                        usual * exp2(0.5 * regime.slope_variety * strength),
                        1.1 * grade,
                    ) * lerp(1.0, HARD_SLOPE, hardness)
                        + 1e-5
                },
            ),
            incision: zip(
                [&usual, &ruggedness, &mood, hardness],
                |[usual, rugged, mood, hardness]| {
                    let here = lerp(regime.plain_incision, 1.0, rugged)
                        * lerp(1.0, HARD_INCISION, hardness);
                    usual * regime.incision * here * exp2(0.5 * regime.incision_variety * mood)
                },
            ),
            freedom_m: zip(
                [&usual, &ruggedness, hardness],
                |[usual, rugged, hardness]| {
                    let soft = 1.0 - hardness;
                    maturity_m * usual * rugged * rugged * soft * soft * soft
                },
            ),
            gully_m: zip([&ruggedness, &mood], |[rugged, mood]| {
                regime.gully_m
                    * lerp(PLAIN_GULLIES, 1.0, rugged)
                    * exp2(-0.5 * SPACING_VARIETY * mood)
            }),
            winding: zip([&ruggedness, &activity], |[rugged, activity]| {
                winding * activity * lerp(0.3, 1.0, rugged)
            }),
            runoff_m2: zip([&broad(&outline.rain, Edge::Mirror)], |[rain]| {
                cell_m * cell_m * lerp(RAIN[0], RAIN[1], max(rain, 0.0))
            }),
            cold: zip([&sketch], |[z]| {
                had_ice * smoothstep(-SNOWLINE_BAND_M, SNOWLINE_BAND_M, z - outline.snowline_m)
            }),
            activity,
            ruggedness,
            strength,
        }
    }

    /// Whether the level is coarse enough to be held to the sketch itself.
    pub fn sees_sketch(&self) -> bool {
        self.kept_cells <= SKETCH_CELLS && self.regime.known_m == 0.0
    }

    /// How much of each sample is a floor, from 0 to 1.
    pub fn cover(&self, sediment: &[f32]) -> Plane {
        let thin_m = 0.1 * self.cell_m;
        zip([sediment, &self.hillside], |[sediment, hillside]| {
            smoothstep(0.0, thin_m * hillside, sediment)
        })
    }

    /// The share of rugged land's texture that each sample has.
    pub fn texture(&self) -> Plane {
        let on_plains = self.regime.plain_texture;
        zip([&self.ruggedness], |[rugged]| lerp(on_plains, 1.0, rugged))
    }
}
