//! The broad facts of the sketch, found once over the whole world.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::overview::Overview;
use super::plane::{Plane, noise, update, zip};
use super::regime::Regime;
use super::rivers::Rivers;
use super::strata::Strata;
use super::{basins, caprock, cones, plains, sketch};
use crate::field::Field;
use crate::field::math::{lerp, max, min, reseed, smoothstep};
use crate::ops::beds::{Beds, Cap};
use crate::ops::course::Course;

/// Cells along the world's longer side. A draft is this level and no more.
pub const OUTLINE_CELLS: u32 = 128;

/// A closed hollow is a crater, and is spared, from about these shares of what is kept deep.
const CRATER_DEPTHS: [f32; 2] = [0.14, 0.26];

/// The inputs, on the outline's grid.
pub struct Sketch {
    pub height: Field,
    /// From 0 to 1, and the same of the next.
    pub rain: Field,
    pub hardness: Field,
    /// The rivers and roads that are on it already.
    pub courses: Arc<[Course]>,
}

#[derive(Serialize, Deserialize)]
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
    pub(super) courses: Arc<[Course]>,
}

impl Outline {
    pub fn new(regime: Regime, input: &Sketch) -> Self {
        // Land with a river on it stays as high as it is, or the river would be left hanging.
        let rivers = Rivers::new(&input.courses, input.height.window());
        let regime = Regime {
            most_sketch_slope: if rivers.is_some() {
                f32::MAX
            } else {
                regime.most_sketch_slope
            },
            ..regime
        };
        let first_look = Overview::new(&regime, input.height.window().grid);
        let formless = match regime.trunk_m {
            0.0 => 0.0,
            _ => sketch::formlessness(&first_look, &input.height),
        };
        let view = &first_look.widened(formless);
        let (mut sketch, flattening) = sketch::prepare(view, &input.height);

        let as_drawn = sketch.clone();
        let cones = cones::build(view, &mut sketch);
        let basins = basins::open(view, &mut sketch);
        let relief = view.relief(&sketch);
        let grade = plains::grade(view, &sketch);
        let ruggedness = match &cones {
            // Cones that dwarf the regime's valleys are old enough to have ravines of their own size.
            Some(cones) => zip([&cones.flanks], |[flank]| {
                lerp(2.0, 1.0 - view.gentleness(), flank)
            }),
            None => basins.ruggedness,
        };

        let depth = sketch::basin_depths(view, &sketch, rivers.as_ref());
        update(&mut sketch, [&depth], |z, [depth]| {
            z + regime.basin_fill * depth
        });

        let caprock = caprock::find(view, &mut sketch);
        let mut apron = plains::apron(view, &sketch, &basins.ranges_m);
        let mut start = match &apron {
            Some(apron) => plains::rock_under(view, &sketch, apron),
            None => zip([&sketch, &view.relief(&sketch)], |[z, relief]| {
                z + regime.sharpening * relief
            }),
        };

        let planes = [&mut sketch, &mut start].into_iter().chain(&mut apron);
        sketch::keep_coast(view, &as_drawn, planes);

        let spared = match cones {
            Some(cones) => view.blur(&cones.craters, 0.3),
            None => spared(view, &depth, &relief),
        };
        let datum = datum(view, &sketch);
        let beds = fitted_beds(view, &sketch, &datum);
        let kept = view.inside(&sketch);
        let snowline_m = max(view.quantile(&sketch, 1.0 / 3.0), kept.range().at(0.4));
        Self {
            regime: Regime {
                beds,
                maturity_m: regime.maturity_m + formless * trunk_maturity_m(view),
                ..regime
            },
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
            courses: input.courses.clone(),
            rain: input.rain.clone(),
            hardness: input.hardness.clone(),
            strata: Strata::new(beds, reseed(regime.seed, 1)),
        }
    }

    pub fn bytes(&self) -> usize {
        let always = [
            &self.sketch,
            &self.start,
            &self.grade,
            &self.ruggedness,
            &self.spared,
            &self.datum,
            &self.facies,
            &self.rain,
            &self.hardness,
        ];
        let fields = always.into_iter().chain(&self.apron).chain(&self.caprock);
        fields.map(Field::bytes).sum()
    }
}

/// It fades in a vast world, where it would add deep gullies that no preview can show.
fn trunk_maturity_m(view: &Overview<'_>) -> f32 {
    let regime = view.regime;
    regime.trunk_maturity_m * smoothstep(1.8, 1.0, view.kept_m / max(regime.trunk_m, 1e-3))
}

/// Only a small, steep crater needs sparing, since a wide basin is part of the broad shape.
fn spared(view: &Overview<'_>, depth: &[f32], relief: &[f32]) -> Plane {
    let keeps_craters = f32::from(view.regime.keeps_craters);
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

    let dip = Field::from_positions(window, |position_m| {
        let [east_m, north_m] = window.grid.ramp_m(position_m);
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
