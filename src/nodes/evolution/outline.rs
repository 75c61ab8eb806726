//! The broad facts of the sketch, found once over the whole world.

use super::overview::Overview;
use super::plane::{Plane, noise, slopes, update, zip};
use super::regime::Regime;
use super::strata::Strata;
use super::{caprock, cones, plains};
use crate::field::math::{lerp, max, min, reseed, smoothstep, unit};
use crate::field::{Edge, Field};
use crate::ops::beds::{Beds, Cap};
use crate::ops::hydrology::ponds::DRY;
use crate::ops::hydrology::{Drainage, Routing};

/// Cells along the world's longer side. A draft is this level and no more.
pub const OUTLINE_CELLS: u32 = 128;

/// Without fidelity, the sketch is blurred by this share of what is kept.
const SKETCH_BLUR: f32 = 0.15;
/// A slope's changes are smaller than the slope, by about this much on rugged land.
const CURVATURE_TO_SLOPE: f32 = 2.5;

/// A closed hollow is a crater, and is spared, from about these shares of what is kept deep.
const CRATER_DEPTHS: [f32; 2] = [0.14, 0.26];

/// The inputs, on the outline's grid.
pub struct Sketch {
    pub height: Field,
    /// From 0 to 1, and the same of the next.
    pub rain: Field,
    pub hardness: Field,
}

pub struct Outline {
    pub regime: Regime,
    /// Forms broader than this are the sketch's.
    pub kept_m: f32,
    /// What the input's relief is multiplied by.
    pub flattening: f32,
    pub snowline_m: f32,
    /// What the land must be like when it is blurred.
    pub sketch: Field,
    /// The land before it is worn.
    pub(super) start: Field,
    /// The fans that bury the foot of the ranges.
    pub(super) apron: Option<Field>,
    /// Above 0 where a thin, hard bed caps the land.
    pub(super) caprock: Option<Field>,
    /// The sketch's slope, or how rugged it is, over about what is kept.
    pub(super) grade: Field,
    /// Above 1 in rugged land, and below it on a plain.
    pub(super) ruggedness: Field,
    /// From 0 to 1: how far the ground around a crater is left alone.
    pub(super) spared: Field,
    /// The height that the beds are measured from.
    pub(super) datum: Field,
    /// Which of their columns lies here, from 0 to 1.
    pub(super) facies: Field,
    pub(super) rain: Field,
    pub(super) hardness: Field,
    pub(super) strata: Strata,
}

impl Outline {
    pub fn new(regime: Regime, input: &Sketch) -> Self {
        let view = &Overview::new(&regime, input.height.window().grid);
        let mut sketch = input.height.extended(view.window, Edge::Slope).to_vec();
        let softened = view.blur(&sketch, SKETCH_BLUR);
        update(&mut sketch, [&softened], |z, [soft]| {
            lerp(soft, z, regime.fidelity)
        });

        settle_lumps(view, &mut sketch);

        // A sketch that is too steep for its kind is lowered, towards the sea or its lowest ground.
        let median = view.quantile(&slopes(view.window, &softened), 0.5);
        let most_slope = regime.most_sketch_slope * view.gentleness();
        let flattening = if median > most_slope {
            most_slope / median
        } else {
            1.0
        };
        if flattening < 1.0 {
            let base_m = max(input.height.range().low, regime.sea_level_m);
            update(&mut sketch, [], |z, []| lerp(base_m, z, flattening));
        }

        let as_drawn = sketch.clone();
        let cones = cones::build(view, &mut sketch);
        let relief = view.relief(&sketch);
        let rugged = zip(
            [&slopes(view.window, &sketch), &slopes(view.window, &relief)],
            |[slope, change]| lerp(slope, CURVATURE_TO_SLOPE * change, regime.by_curvature),
        );
        let grade = view.blur(&rugged, 0.7);
        let ruggedness = match &cones {
            // Cones that dwarf the regime's valleys are old enough to have ravines of their own size.
            Some(cones) => zip([&cones.flanks], |[flank]| {
                lerp(2.0, 1.0 - view.gentleness(), flank)
            }),
            None => plains::find(view, &mut sketch, &grade),
        };

        let depth = basin_depths(view, &sketch);
        update(&mut sketch, [&depth], |z, [depth]| {
            z + regime.basin_fill * depth
        });

        let caprock = caprock::find(view, &mut sketch);
        let mut apron = (regime.apron_slope > 0.0).then(|| plains::apron(view, &sketch));
        let mut start = match &apron {
            Some(apron) => plains::rock_under(view, &sketch, apron),
            None => zip([&sketch, &view.relief(&sketch)], |[z, relief]| {
                z + regime.sharpening * relief
            }),
        };

        for plane in [&mut sketch, &mut start].into_iter().chain(&mut apron) {
            keep_coast(view, &as_drawn, plane);
        }

        let spared = match cones {
            Some(cones) => view.blur(&cones.craters, 0.3),
            None => spared(view, &depth, &relief),
        };
        let datum = datum(view, &sketch);
        let beds = fitted_beds(view, &sketch, &datum);
        let kept = view.inside(&sketch);
        let snowline_m = max(view.quantile(&sketch, 1.0 / 3.0), kept.range().at(0.4));
        Self {
            regime: Regime { beds, ..regime },
            kept_m: view.kept_m,
            flattening,
            snowline_m: regime.snowline_m.unwrap_or(snowline_m),
            sketch: kept,
            start: view.inside(&start),
            apron: apron.map(|apron| view.inside(&apron)),
            caprock: caprock.map(|cap| view.inside(&cap)),
            grade: view.inside(&grade),
            ruggedness: view.inside(&ruggedness),
            spared: view.inside(&spared),
            datum: view.inside(&datum),
            facies: view.inside(&facies(view)),
            rain: input.rain.clone(),
            hardness: input.hardness.clone(),
            strata: Strata::new(beds, reseed(regime.seed, 1)),
        }
    }

    pub fn bytes(&self) -> usize {
        11 * self.sketch.bytes()
    }
}

/// Young land keeps its sketch's surface between its valleys, where noise would show as lumps.
fn settle_lumps(view: &Overview<'_>, sketch: &mut [f32]) {
    /// The share of a sketch's slope that is in its smallest forms: 0.04 to 0.12 in a blurred
    /// survey, and about 0.24 in a fractal.
    const NOISY: [f32; 2] = [0.14, 0.22];
    /// The blur that takes them off, against a valley.
    const SETTLING: f32 = 0.8;

    let regime = view.regime;
    let is_young = smoothstep(1.5, 0.7, regime.maturity_m / regime.valley_m);
    // In a vast world, broad valleys wear the surface away.
    let is_small = smoothstep(4.0, 2.5, view.kept_m / regime.valley_m);
    let mut need = is_young * is_small * f32::from(regime.fidelity == 0.0);
    if need == 0.0 {
        return;
    }

    let lumps = zip([&*sketch, &view.blur(sketch, 0.3)], |[z, around]| {
        z - around
    });
    let [whole, small] =
        [&*sketch, &lumps].map(|plane| view.quantile(&slopes(view.window, plane), 0.5));
    need *= smoothstep(NOISY[0], NOISY[1], small / (whole + 1e-6));
    let settled = view.blur(sketch, SETTLING * min(regime.valley_m / view.kept_m, 1.0));
    update(sketch, [&settled], |z, [settled]| z + need * (settled - z));
}

/// Fades out what has been done to the sketch, towards the sea.
fn keep_coast(view: &Overview<'_>, as_drawn: &[f32], plane: &mut [f32]) {
    /// Over this share of the land's height.
    const COAST: f32 = 0.25;

    let sea_level_m = view.regime.sea_level_m;
    if sea_level_m == DRY {
        return;
    }
    let band_m = COAST * max(view.quantile(as_drawn, 1.0) - sea_level_m, 1.0);
    update(plane, [as_drawn], |z, [drawn]| {
        lerp(drawn, z, unit((drawn - sea_level_m) / band_m))
    });
}

/// How far each sample lies below the spill point of its basin.
fn basin_depths(view: &Overview<'_>, sketch: &[f32]) -> Plane {
    let whole = view.window.grid.whole();
    let inside = view.inside(sketch).to_vec();
    let routing = Routing {
        sea_level_m: view.regime.sea_level_m,
        wander: 0.0,
        seed: 0,
    };
    let filled = Drainage::new(&inside, whole, routing).filled;

    let depth = Field::new(whole, zip([&filled, &inside], |[filled, z]| filled - z));
    depth.extended(view.window, Edge::Mirror).to_vec()
}

/// Only a small, steep crater needs sparing, since a wide basin is part of the broad shape.
fn spared(view: &Overview<'_>, depth: &[f32], relief: &[f32]) -> Plane {
    let regime = view.regime;
    let keeps_craters =
        f32::from(regime.basin_fill == 0.0) * max(regime.fidelity, f32::from(regime.lava_m > 0.0));
    let craters = zip(
        [depth, &view.blur(depth, 1.5), relief],
        |[depth, around, relief]| {
            let own = min(depth - 3.0 * around, -2.0 * relief) / view.kept_m;
            keeps_craters * smoothstep(CRATER_DEPTHS[0], CRATER_DEPTHS[1], own)
        },
    );
    zip([&view.blur(&craters, 0.8)], |[crater]| {
        smoothstep(0.0, 0.08, crater)
    })
}

/// Under a cap, beds are thin enough for the sketch's valleys to cut through the first of them.
fn fitted_beds(view: &Overview<'_>, sketch: &[f32], datum: &[f32]) -> Beds {
    let beds = view.regime.beds;
    if beds.cap != Cap::OnHighGround {
        return beds;
    }
    let depth_m = view.quantile(&zip([datum, sketch], |[datum, z]| datum - z), 0.95);
    Beds {
        thickness_m: min(beds.thickness_m, max(depth_m, 0.05 * beds.thickness_m)),
        ..beds
    }
}

fn facies(view: &Overview<'_>) -> Plane {
    let patches = noise(
        view.window,
        6.0 * view.kept_m,
        2,
        0.8,
        reseed(view.regime.seed, 11),
    );
    zip([&patches], |[patch]| smoothstep(-0.5, 0.5, patch))
}

fn datum(view: &Overview<'_>, sketch: &[f32]) -> Plane {
    /// Beds are folded by this share of their thickness, over this many valleys.
    const FOLD_HEIGHT: f32 = 0.2;
    const FOLD_VALLEYS: f32 = 8.0;

    let (regime, window) = (view.regime, view.window);
    let beds = regime.beds;
    if let Cap::Level { top_m, .. } = beds.cap {
        return vec![top_m; sketch.len()];
    }
    if beds.cap == Cap::OnHighGround {
        // A sheet drawn over the high ground, which sags only a little into the valleys.
        let mut sheet = sketch.to_vec();
        for _ in 0..12 {
            sheet = zip([&view.blur(&sheet, 1.0), sketch], |[sheet, z]| {
                max(sheet, z)
            });
        }
        return view.blur(&sheet, 1.0);
    }

    let dip = Field::from_positions(window, |[east_m, north_m]| {
        -(beds.dip[0] * east_m as f32 + beds.dip[1] * north_m as f32)
    });
    let folds = noise(
        window,
        FOLD_VALLEYS * regime.valley_m,
        2,
        1.0,
        reseed(regime.seed, 2),
    );
    zip([&dip.to_vec(), &folds], |[dip, fold]| {
        dip + FOLD_HEIGHT * beds.thickness_m * fold
    })
}
