//! From the last level to the node's outputs.

use rayon::prelude::*;

use super::land::Land;
use super::outline::Outline;
use super::plane::{resampled, slopes, update, zip};
use crate::field::math::{max, smoothstep, unit};
use crate::field::{Edge, Field, Grid, Window};

/// Land is wholly worn at this share of the breadth that is kept.
const FULL_WEAR: f32 = 0.25;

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
    let banks = land.banks.to_vec();
    let mut height = zip([&land.height.to_vec(), &banks], |[z, banks]| z - banks);
    let mut rock = land.rock.to_vec();

    let mut bed = vec![0.0; height.len()];
    if outline.regime.beds.strength > 0.0 {
        let datum = broad(&outline.datum, Edge::Slope);
        let facies = broad(&outline.facies, Edge::Mirror);
        let half_cell_m = 0.5 * source.grid.spacing_m() as f32;
        let shore_m = 0.04 * outline.kept_m;
        let slopes = slopes(source, &height);
        let samples = (&mut height, &mut rock, &mut bed, slopes, datum, facies);
        samples
            .into_par_iter()
            .for_each(|(z, rock, bed, slope, datum, facies)| {
                let horizon = outline
                    .strata
                    .around(*z - datum, slope * half_cell_m, facies);
                // Beds stand out only above the shore.
                *z += horizon.shift_m * smoothstep(0.0, shore_m, *z - outline.regime.sea_level_m);
                *rock = max(*rock, horizon.hardness * smoothstep(0.05, 0.2, slope));
                *bed = horizon.bed;
            });
    }
    update(&mut height, [&banks], |z, [banks]| z + banks);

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
        deposits: mask(&land.deposits),
        rock: mask(&field(rock)),
        bed: mask(&field(bed)),
        ice: mask(&land.ice),
    }
}
