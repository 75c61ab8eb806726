//! The broad facts of the sketch, found once over the whole world.

use super::plane::{Plane, blurred, noise, slopes, update, zip};
use super::regime::Regime;
use crate::field::math::{lerp, max, min, pow, reseed, smoothstep};
use crate::field::{Edge, Field, Window};
use crate::ops::beds::{Cap, Column};
use crate::ops::hydrology::{Drainage, Routing};

/// Cells along the world's longer side. A draft is this level and no more.
pub const OUTLINE_CELLS: u32 = 128;

/// The sketch is kept at no finer than this share of the world, or a vast world's valleys would
/// never join into rivers. In a small world, it is kept at no broader than the second share.
const KEPT_SHARES: [f32; 2] = [1.0 / 40.0, 1.0 / 8.0];
/// Without fidelity, the sketch is blurred by this share of what is kept.
const SKETCH_BLUR: f32 = 0.15;
/// A slope's changes are smaller than the slope, by about this much on rugged land.
const CURVATURE_TO_SLOPE: f32 = 2.5;

/// A basin's fill has this share of the land's broad slope, and of the height of the ranges near it.
const FILL_TILT: f32 = 0.25;
const APRON: f32 = 0.45;
/// The depth of fill that wholly buries the ground, as a share of what is kept.
const FILL_BORDER: f32 = 0.03;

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
    /// The sketch's slope, or how rugged it is, over about what is kept.
    pub(super) grade: Field,
    /// Above 1 in rugged land, and below it on a plain.
    pub(super) ruggedness: Field,
    /// From 0 to 1: how far the ground around a crater is left alone.
    pub(super) spared: Field,
    /// The height that the beds are measured from.
    pub(super) datum: Field,
    pub(super) rain: Field,
    pub(super) hardness: Field,
    pub(super) column: Column,
}

impl Outline {
    pub fn new(regime: Regime, input: &Sketch) -> Self {
        let whole = input.height.window();
        let extent_m = whole.grid.extent_m() as f32;
        let kept_m = regime
            .valley_m
            .clamp(KEPT_SHARES[0] * extent_m, KEPT_SHARES[1] * extent_m);
        let kept_cells = kept_m / whole.grid.spacing_m() as f32;

        // Past the edge the land keeps its slope, so that blurring does not level it there.
        let window = whole.grown((3.0 * kept_cells) as usize);
        let blur = |plane: &[f32], share: f32| blurred(window, plane, share * kept_cells);
        let inside = |plane: Plane| Field::new(window, plane).crop(whole);

        let mut sketch = input.height.extended(window, Edge::Slope).to_vec();
        let softened = blur(&sketch, SKETCH_BLUR);
        update(&mut sketch, [&softened], |z, [soft]| {
            lerp(soft, z, regime.fidelity)
        });
        let flattening = flatten(
            &regime,
            kept_m,
            &mut sketch,
            &inside(slopes(window, &softened)),
            &input.height,
        );

        let relief = zip([&sketch, &blur(&sketch, 0.7)], |[z, broad]| z - broad);
        let rugged = zip(
            [&slopes(window, &sketch), &slopes(window, &relief)],
            |[slope, change]| lerp(slope, CURVATURE_TO_SLOPE * change, regime.by_curvature),
        );
        let grade = blur(&rugged, 0.7);
        let ruggedness = plains(&regime, kept_m, &mut sketch, &grade, blur, inside);

        let depth = basin_depths(&regime, window, whole, &sketch);
        update(&mut sketch, [&depth], |z, [depth]| {
            z + regime.basin_fill * depth
        });
        let keeps_craters = f32::from(regime.basin_fill == 0.0) * regime.fidelity;
        // Only a small, steep one needs sparing, since a wide basin is part of the broad shape.
        let craters = zip(
            [&depth, &blur(&depth, 1.5), &relief],
            |[depth, around, relief]| {
                smoothstep(
                    CRATER_DEPTHS[0],
                    CRATER_DEPTHS[1],
                    min(depth - 3.0 * around, -2.0 * relief) / kept_m,
                ) * keeps_craters
            },
        );
        let spared = zip([&blur(&craters, 0.8)], |[crater]| {
            0.9 * smoothstep(0.0, 0.08, crater)
        });

        let datum = datum(&regime, window, &sketch, kept_cells);
        let start = zip([&sketch, &blur(&sketch, 0.7)], |[z, broad]| {
            z + regime.sharpening * (z - broad)
        });
        let sketch = inside(sketch);
        Self {
            snowline_m: regime
                .snowline_m
                .unwrap_or_else(|| max(quantile(&sketch, 1.0 / 3.0), sketch.range().at(0.4))),
            regime,
            kept_m,
            flattening,
            sketch,
            start: inside(start),
            grade: inside(grade),
            ruggedness: inside(ruggedness),
            spared: inside(spared),
            datum: inside(datum),
            rain: input.rain.clone(),
            hardness: input.hardness.clone(),
            column: Column::new(regime.beds, reseed(regime.seed, 1)),
        }
    }

    pub fn bytes(&self) -> usize {
        8 * self.sketch.bytes()
    }
}

/// How much gentler land is over the breadth that is kept, than over one of its own valleys.
fn gentleness(regime: &Regime, kept_m: f32) -> f32 {
    pow(min(regime.valley_m / kept_m, 1.0), 0.8)
}

/// The value that `share` of the samples lie below.
fn quantile(field: &Field, share: f32) -> f32 {
    let mut values = field.to_vec();
    let index = (share * (values.len() - 1) as f32) as usize;
    *values.select_nth_unstable_by(index, f32::total_cmp).1
}

/// Lowers a sketch that is too steep for its kind, towards the sea or its own lowest ground.
/// Returns what its relief is multiplied by.
fn flatten(regime: &Regime, kept_m: f32, sketch: &mut [f32], slopes: &Field, input: &Field) -> f32 {
    let median = quantile(slopes, 0.5);
    let most_slope = regime.most_sketch_slope * gentleness(regime, kept_m);
    if median <= most_slope {
        return 1.0;
    }

    let flattening = most_slope / median;
    let base_m = max(input.range().low, regime.sea_level_m);
    update(sketch, [], |z, []| lerp(base_m, z, flattening));
    flattening
}

/// How far each sample lies below the spill point of its basin.
fn basin_depths(regime: &Regime, window: Window, whole: Window, sketch: &[f32]) -> Plane {
    let inside = Field::new(window, sketch.to_vec()).crop(whole).to_vec();
    let routing = Routing {
        sea_level_m: regime.sea_level_m,
        wander: 0.0,
        seed: 0,
    };
    let filled = Drainage::new(&inside, whole, routing).filled;

    let depth = Field::new(whole, zip([&filled, &inside], |[filled, z]| filled - z));
    depth.extended(window, Edge::Mirror).to_vec()
}

/// Returns how rugged the land is, against the border of a plain. If the sketch has too few plains,
/// its low ground is buried to make them.
fn plains(
    regime: &Regime,
    kept_m: f32,
    sketch: &mut [f32],
    grade: &[f32],
    blur: impl Fn(&[f32], f32) -> Plane,
    inside: impl Fn(Plane) -> Field,
) -> Plane {
    /// Far enough above 1 that no patch of soft rock makes a plain of it.
    const WHOLLY_RUGGED: f32 = 10.0;

    if regime.plain_slope == 0.0 {
        return vec![WHOLLY_RUGGED; grade.len()];
    }

    let plain_slope = regime.plain_slope * gentleness(regime, kept_m);
    let mut ruggedness = zip([grade], |[grade]| grade / plain_slope);
    let need = smoothstep(
        1.0,
        1.5,
        quantile(&inside(ruggedness.clone()), regime.least_plain),
    );
    if need == 0.0 {
        return ruggedness;
    }

    // The fill tilts a little as the land does, and rises in aprons towards the ranges.
    let mut fill = zip([&blur(sketch, 3.0)], |[broad]| FILL_TILT * broad);
    let rise = zip([sketch, &fill], |[z, fill]| z - fill);
    let level_m = quantile(&inside(rise.clone()), 0.8 * need * regime.least_plain);
    let ranges = blur(&zip([&rise], |[rise]| max(rise - level_m, 0.0)), 1.0);
    update(&mut fill, [&ranges], |fill, [range]| {
        fill + level_m + need * APRON * range
    });

    update(&mut ruggedness, [sketch, &fill], |ruggedness, [z, fill]| {
        min(
            ruggedness,
            max(1.0 + (z - fill) / (FILL_BORDER * kept_m), 0.0),
        )
    });
    update(sketch, [&fill], |z, [fill]| max(z, fill));
    ruggedness
}

fn datum(regime: &Regime, window: Window, sketch: &[f32], kept_cells: f32) -> Plane {
    /// Beds are folded by this share of their thickness, over this many valleys.
    const FOLD_HEIGHT: f32 = 0.2;
    const FOLD_VALLEYS: f32 = 8.0;

    let beds = regime.beds;
    if let Cap::Level { top_m, .. } = beds.cap {
        return vec![top_m; sketch.len()];
    }
    if beds.cap == Cap::OnHighGround {
        // A sheet drawn over the high ground, which sags only a little into the valleys.
        let mut sheet = sketch.to_vec();
        for _ in 0..12 {
            sheet = zip(
                [&blurred(window, &sheet, kept_cells), sketch],
                |[sheet, z]| max(sheet, z),
            );
        }
        return blurred(window, &sheet, kept_cells);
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
