//! What the regime comes to at each sample of one block, before the land there is worn.

use super::blur::blurred;
use super::land::Land;
use super::outline::Outline;
use super::plane::{Plane, noise, resampled, slopes, update, zip};
use super::regime::Regime;
use super::rivers::{self, Rivers};
use crate::field::math::{exp2, lerp, max, min, pow, reseed, smoothstep, unit};
use crate::field::{Edge, Field, Window};
use crate::ops::beds::Cap;
use crate::ops::stencil::Tile;

/// Hillsides are at least this much steeper than the sketch, or there would be no room for valleys.
const ABOVE_SKETCH: f32 = 1.35;
/// How much the spacing of gullies varies from place to place, in doublings.
const SPACING_VARIETY: f32 = 2.4;
/// How much each level's own gullies vary besides, and over how many of its cells.
const CUTTING_VARIETY: f32 = 1.8;
const CUTTING_CELLS: f32 = 20.0;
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
const LEVEL_SLOPES: [f32; 2] = [0.015, 0.035];
/// Levels up to this one are made whole, and are what a preview shows.
pub const PREVIEW_CELLS: u32 = 512;
/// The level after a preview's winds only this much, so that it moves nothing that the preview shows.
const FINE_WINDING: f32 = 0.4;
/// A level is held to the sketch if the breadth that is kept spans at most this many of its cells.
pub const SKETCH_CELLS: f32 = 8.0;
/// The land turns from warm to cold over this height on either side of the snowline.
const SNOWLINE_BAND_M: f32 = 250.0;

/// A level's gullies are at most this many of its cells apart, so that they join at every scale.
/// In a vast world they are at least the second number apart.
const GULLY_CELLS: [f32; 2] = [30.0, 6.0];
/// Above a cap rock, the size of gullies and the runoff, as shares of those below it. Most of a
/// plateau's rain sinks, so few streams notch its rim.
const CAP_GULLIES: f32 = 0.2;
const CAP_RUNOFF: f32 = 0.3;
/// The runoff past the world's edge, so that no large river comes out of the mirrored land there.
const OUTSIDE_RUNOFF: f32 = 0.2;
/// Valleys wander less on levels with more than this many cells to a valley.
const WINDING_CELLS: f32 = 20.0;

/// What a level draws random numbers for. Each has a seed of its own.
#[derive(Clone, Copy)]
pub enum Draw {
    Winding,
    Cutting,
    Unevenness,
    Grooves,
    Crests,
    Basins,
    Floors,
    Channels,
    Loops,
    Whims,
    Braids,
    Edges,
    Caprock,
    Vents,
    Lobes,
    Bumps,
    Grain,
    Rills,
    Fractures,
    Crookedness,
    Steps,
}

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

    /// What the land must be like when it is blurred.
    pub sketch: Plane,
    /// How much this level changes the land: 0 under the sea, on level ground, and on levels too coarse for valleys.
    pub activity: Plane,
    /// 0 on a plain, and 1 in rugged land.
    pub ruggedness: Plane,
    /// From about -1 to 1: the rock's strength, in patches of every size.
    pub strength: Plane,
    /// Likewise, in broad patches alone: how deeply and how densely streams cut.
    pub mood: Plane,
    /// 1 well above the snowline, in land that has had ice.
    pub cold: Plane,
    /// The height that the beds are measured from, if there are any.
    pub datum: Option<Plane>,
    /// Which of their columns lies here.
    facies: Option<Plane>,
    /// 1 on the plateau above a cap rock.
    pub on_cap: Plane,
    /// The slope of hillsides.
    pub hillside: Plane,
    /// The depth that a small stream may cut, for each metre of its size.
    pub incision: Plane,
    /// How far the land may depart from the old surface, besides.
    pub freedom_m: Plane,
    pub gully_m: Plane,
    /// How readily this level's own gullies form, about 1 on average. Some slopes have none.
    pub cutting: Plane,
    /// In cells.
    pub winding: Plane,
    /// What each cell adds to a catchment.
    pub runoff_m2: Plane,
    /// Those that were on the land before.
    pub rivers: Option<Rivers>,
}

/// The regime's hillsides on a sketch of this slope.
#[inline(always)]
fn usual_slope(regime: &Regime, grade: f32) -> f32 {
    let slope = regime.least_slope + regime.slope_gain * grade;
    let share = slope / regime.most_slope;
    max(
        slope / (1.0 + share * share * share * share).sqrt().sqrt(),
        ABOVE_SKETCH * grade,
    )
}

fn vastness(outline: &Outline, cell_m: f32) -> f32 {
    let regime = &outline.regime;
    if regime.apron_slope > 0.0 || regime.known_m > 0.0 {
        return 0.0;
    }

    // Land that is all made here, and not young, needs broad valleys of its own.
    let is_made_here = f32::from(regime.fidelity == 0.0 && regime.maturity_m > 0.0);
    let is_vast = smoothstep(1.0, 1.5, outline.kept_m / regime.valley_m);
    smoothstep(0.3, 0.8, cell_m / regime.valley_m) * max(is_vast, is_made_here)
}

impl<'a> Ground<'a> {
    /// `coarse` is the level before.
    pub fn new(
        outline: &'a Outline,
        window: Window,
        coarse: Option<&Land>,
        hardness: &[f32],
    ) -> Self {
        let regime = &outline.regime;
        let cell_m = window.grid.spacing_m() as f32;
        let kept_cells = outline.kept_m / cell_m;
        let octaves = ((3.0 * kept_cells) as u32).max(1).ilog2() + 1;
        let has_beds = regime.beds.strength > 0.0;

        let mut ground = Self {
            outline,
            regime,
            window,
            cell_m,
            level_seed: reseed(regime.seed, window.grid.cells()),
            kept_cells,
            vastness: vastness(outline, cell_m),
            crispness: smoothstep(0.5, 2.0, cell_m / regime.soil_m),
            strength: noise(
                window,
                3.0 * outline.kept_m,
                octaves,
                0.35,
                reseed(regime.seed, 3),
            ),
            mood: noise(
                window,
                2.0 * outline.kept_m,
                octaves.min(4),
                0.3,
                reseed(regime.seed, 4),
            ),
            datum: has_beds.then(|| resampled(&outline.datum, window, Edge::Slope)),
            facies: has_beds.then(|| resampled(&outline.facies, window, Edge::Mirror)),
            sketch: resampled(&outline.sketch, window, Edge::Slope),
            activity: Vec::new(),
            ruggedness: Vec::new(),
            cold: Vec::new(),
            on_cap: Vec::new(),
            hillside: Vec::new(),
            incision: Vec::new(),
            freedom_m: Vec::new(),
            gully_m: Vec::new(),
            cutting: Vec::new(),
            winding: Vec::new(),
            runoff_m2: Vec::new(),
            rivers: Rivers::new(&outline.courses, window),
        };

        let grade = match coarse.filter(|_| regime.known_m > 0.0) {
            Some(coarse) => {
                let height = resampled(&coarse.height, window, Edge::Slope);
                blurred(window, &slopes(window, &height), 4.0)
            }
            None => ground.mask(&outline.grade),
        };
        let usual = zip([&grade], |[grade]| usual_slope(regime, grade));
        ground.find_provinces(coarse, &usual);
        ground.find_slopes(&grade, &usual, hardness);
        ground.find_streams(&usual);
        ground
    }

    /// Which parts of the block are active, rugged, cold and capped.
    fn find_provinces(&mut self, coarse: Option<&Land>, usual: &[f32]) {
        let (outline, regime, cell_m) = (self.outline, self.regime, self.cell_m);
        let even = |value: f32| vec![value; usual.len()];

        self.ruggedness = match coarse {
            _ if let Some(cap) = &outline.caprock => {
                // A cap protects only gentle ground.
                zip(
                    [&self.mask(cap), &self.mask(&outline.grade)],
                    |[cap, grade]| max(smoothstep(0.6, -0.1, cap), smoothstep(0.12, 0.25, grade)),
                )
            }
            _ if regime.plain_slope == 0.0 => even(1.0),
            // Whatever stands out of the fans is rugged.
            Some(coarse) if outline.apron.is_some() && !self.sees_sketch() => {
                zip([&self.mask(&coarse.sediment)], |[depth_m]| {
                    smoothstep(0.03, -0.03, depth_m / cell_m)
                })
            }
            _ => zip(
                [&self.mask(&outline.ruggedness), &self.mood],
                #[inline(always)]
                |[rugged, mood]| {
                    smoothstep(-PLAIN_BORDER, PLAIN_BORDER, rugged * exp2(0.3 * mood) - 1.0)
                },
            ),
        };

        self.on_cap = match (coarse, &self.datum) {
            (Some(coarse), Some(datum)) if regime.beds.cap != Cap::None => {
                let height = resampled(&coarse.height, self.window, Edge::Slope);
                zip(
                    [&height, &self.mask(&coarse.banks), datum],
                    |[z, banks, datum]| {
                        smoothstep(0.0, 0.3, (z - banks - datum) / regime.beds.thickness_m)
                    },
                )
            }
            _ => even(0.0),
        };

        let level_activity = match regime.known_m {
            0.0 => smoothstep(1.0, 2.2, self.kept_cells),
            known_m => smoothstep(0.55, 0.22, cell_m / known_m),
        };
        // Fine levels are too slight to harm a crater, and give it its texture.
        let sparing = 0.9 * smoothstep(3.0 * SKETCH_CELLS, SKETCH_CELLS, self.kept_cells);
        let shelf_m = 0.02 * outline.kept_m;
        self.activity = zip(
            [&self.sketch, usual, &self.mask(&outline.spared)],
            |[z, usual, spared]| {
                let is_dry = smoothstep(-shelf_m, 0.0, z - regime.sea_level_m);
                let has_slope = smoothstep(LEVEL_SLOPES[0], LEVEL_SLOPES[1], usual);
                level_activity * is_dry * has_slope * unit(1.0 - sparing * spared)
            },
        );

        if let Some(rivers) = &self.rivers {
            update(
                &mut self.activity,
                [&rivers.beyond],
                |activity, [beyond]| activity * smoothstep(-0.3, 0.7, beyond),
            );
        }
        let had_ice = f32::from(regime.trough_m > 0.0);
        self.cold = zip([&self.sketch], |[z]| {
            had_ice * smoothstep(-SNOWLINE_BAND_M, SNOWLINE_BAND_M, z - outline.snowline_m)
        });
    }

    /// How steep the land may stand, and how far from its old surface.
    fn find_slopes(&mut self, grade: &[f32], usual: &[f32], hardness: &[f32]) {
        let regime = self.regime;
        self.hillside = zip(
            [usual, &self.strength, hardness, grade],
            #[inline(always)]
            |[usual, strength, hardness, grade]| {
                let slope = max(
                    usual * exp2(0.5 * regime.slope_variety * strength),
                    1.1 * grade,
                );
                slope * lerp(1.0, HARD_SLOPE, hardness) + 1e-5
            },
        );
        self.incision = zip(
            [usual, &self.ruggedness, &self.mood, hardness],
            #[inline(always)]
            |[usual, rugged, mood, hardness]| {
                let here =
                    lerp(regime.plain_incision, 1.0, rugged) * lerp(1.0, HARD_INCISION, hardness);
                usual * regime.incision * here * exp2(0.5 * regime.incision_variety * mood)
            },
        );

        let maturity_m = regime.maturity_m + 20.0 * self.cell_m * self.vastness;
        self.freedom_m = zip(
            [usual, &self.ruggedness, hardness],
            |[usual, rugged, hardness]| {
                let soft = 1.0 - hardness;
                maturity_m * usual * rugged * rugged * soft * soft * soft
            },
        );
    }

    /// How far apart its streams are, how they wind, and how much feeds them.
    fn find_streams(&mut self, usual: &[f32]) {
        let (regime, cell_m) = (self.regime, self.cell_m);
        let gully_m = max(
            min(regime.gully_m, GULLY_CELLS[0] * cell_m),
            GULLY_CELLS[1] * cell_m * self.vastness,
        );
        let (most_slope, gully_gain) = (regime.most_slope, regime.gully_gain);
        self.gully_m = zip(
            [&self.ruggedness, &self.mood, usual, &self.on_cap],
            #[inline(always)]
            move |[rugged, mood, usual, on_cap]| {
                let by_slope = pow(usual / most_slope + 0.05, gully_gain);
                let by_place = lerp(PLAIN_GULLIES, 1.0, rugged) * lerp(1.0, CAP_GULLIES, on_cap);
                gully_m * by_slope * by_place * exp2(-0.5 * SPACING_VARIETY * mood)
            },
        );

        self.cutting = zip(
            [&self.noise(CUTTING_CELLS, 2, 0.4, Draw::Cutting)],
            #[inline(always)]
            |[luck]| exp2(CUTTING_VARIETY * (luck - 0.15)),
        );
        update(&mut self.gully_m, [&self.cutting], |gully_m, [cutting]| {
            gully_m / cutting
        });

        let mut winding = 2.0 * regime.winding * smoothstep(1.5, 3.6, self.kept_cells);
        winding *= min(WINDING_CELLS * cell_m / regime.valley_m, 1.0).sqrt();
        if self.window.grid.cells() == 2 * PREVIEW_CELLS {
            winding *= FINE_WINDING;
        }
        self.winding = zip([&self.ruggedness, &self.activity], |[rugged, activity]| {
            winding * activity * lerp(0.7 * regime.plain_texture, 1.0, rugged)
        });

        if let Some(rivers) = &self.rivers {
            // Its valley must not wander off from it.
            update(&mut self.winding, [&rivers.beyond], |winding, [beyond]| {
                winding * smoothstep(rivers::HELD_CELLS[0], rivers::HELD_CELLS[1] - 1.0, beyond)
            });
        }
        let inside = Tile {
            window: self.window,
        }
        .inside();
        self.runoff_m2 = zip(
            [&self.mask(&self.outline.rain), &inside, &self.on_cap],
            |[rain, inside, on_cap]| {
                let kept = lerp(OUTSIDE_RUNOFF, 1.0, inside) * lerp(1.0, CAP_RUNOFF, on_cap);
                cell_m * cell_m * lerp(RAIN[0], RAIN[1], max(rain, 0.0)) * kept
            },
        );
    }

    /// A coarser field on this block, mirrored past the world's edge.
    pub fn mask(&self, field: &Field) -> Plane {
        resampled(field, self.window, Edge::Mirror)
    }

    pub fn seed(&self, draw: Draw) -> u32 {
        reseed(self.level_seed, draw as u32)
    }

    /// This level's own noise, from about -1 to 1.
    pub fn noise(&self, feature_cells: f32, octaves: u32, hurst: f64, draw: Draw) -> Plane {
        noise(
            self.window,
            feature_cells * self.cell_m,
            octaves,
            hurst,
            self.seed(draw),
        )
    }

    /// Two unrelated planes of it, for pushes east and south.
    pub fn pushes(&self, feature_cells: f32, hurst: f64, draw: Draw) -> [Plane; 2] {
        [0, 1].map(|axis| {
            noise(
                self.window,
                feature_cells * self.cell_m,
                2,
                hurst,
                reseed(self.seed(draw), axis),
            )
        })
    }

    /// The height once the beds stand out of it.
    pub fn with_beds(&self, land: &Land<Plane>) -> Plane {
        let mut height = land.height.clone();
        if let (Some(datum), Some(facies)) = (&self.datum, &self.facies) {
            let planes = [&land.banks[..], datum, facies];
            update(&mut height, planes, |z, [banks, datum, facies]| {
                z + self
                    .outline
                    .strata
                    .shift_m(z - banks - datum, 0.3 * self.cell_m, facies)
            });
        }
        height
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
