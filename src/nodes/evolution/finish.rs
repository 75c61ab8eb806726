//! From the last level to the node's outputs.

use super::land::Land;
use super::outline::Outline;
use super::plane::{noise, resampled, slopes, update, zip};
use crate::field::math::{max, reseed, smoothstep, unit};
use crate::field::{Edge, Field, Grid, Window};
use crate::ops::beds::Cap;

/// Land is wholly worn at this share of the breadth that is kept.
const FULL_WEAR: f32 = 0.25;

/// The depth of the largest wash on a plateau, against the thickness of its beds.
const WASH_DEPTH: f32 = 0.06;
/// And the height of its bumps, against that.
const PLATEAU_BUMPS: f32 = 0.035;

/// All but the height are from 0 to 1.
pub struct Finished {
    pub height: Field,
    pub flow: Field,
    pub wear: Field,
    pub deposits: Field,
    pub rock: Field,
    pub bed: Field,
    pub ice: Field,
}

/// The window of `level` that [`finish`] reads.
pub fn finish_source(window: Window, level: Grid) -> Window {
    window.source_on(level).grown(1)
}

pub fn finish(outline: &Outline, land: &Land, window: Window) -> Finished {
    let source = land.height.window();
    let broad = |field: &Field, edge: Edge| resampled(field, source, edge);
    let mut height = land.height.to_vec();
    let mut rock = land.rock.to_vec();

    let mut bed = vec![0.0; height.len()];
    let datum = broad(&outline.datum, Edge::Slope);
    let beds = outline.regime.beds;
    let wash_m = if beds.cap == Cap::None {
        0.0
    } else {
        WASH_DEPTH * beds.strength * beds.thickness_m
    };
    let mut washes = land.washes.to_vec();
    if wash_m > 0.0 {
        let bumps = noise(
            source,
            0.4 * beds.thickness_m,
            9,
            0.85,
            reseed(outline.regime.seed, 5),
        );
        update(&mut washes, [&bumps], |wash, [bump]| {
            wash + PLATEAU_BUMPS * bump
        });
    }
    let half_cell_m = 0.5 * source.grid.spacing_m() as f32;
    for (at, slope) in slopes(source, &height).into_iter().enumerate() {
        let horizon = outline
            .column
            .around(height[at] - datum[at], slope * half_cell_m);
        // Streams leave shallow washes across a plateau.
        let is_top = smoothstep(-0.1, 0.1, (height[at] - datum[at]) / beds.thickness_m);
        height[at] += horizon.shift_m - wash_m * washes[at] * is_top;
        rock[at] = max(rock[at], horizon.hardness * smoothstep(0.05, 0.2, slope));
        bed[at] = horizon.bed;
    }

    let regime = &outline.regime;
    let grade = broad(&outline.grade, Edge::Mirror);
    let wear = zip(
        [&height, &broad(&outline.sketch, Edge::Slope), &grade],
        |[z, sketch, grade]| {
            let full_m = FULL_WEAR * outline.kept_m * (grade + regime.least_slope) + 1e-3;
            unit((sketch - z) / full_m)
        },
    );

    let mask = |field: &Field| field.resampled(window).map(unit);
    let field = |plane: Vec<f32>| Field::new(source, plane);
    Finished {
        height: field(height).resampled(window),
        flow: mask(&land.flow),
        wear: mask(&field(wear)),
        deposits: mask(&land.floors),
        rock: mask(&field(rock)),
        bed: mask(&field(bed)),
        ice: mask(&land.ice),
    }
}
