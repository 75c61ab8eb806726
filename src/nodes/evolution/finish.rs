//! From the last level to the node's outputs.

use super::land::Land;
use super::outline::Outline;
use super::plane::slopes;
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
    let smooth = Field::zip([&land.height, &land.banks], |[z, banks]| z - banks);
    let [smooth, rock, bed] = match outline.regime.beds.strength > 0.0 {
        true => with_beds(outline, &smooth, &land.rock),
        false => [smooth, land.rock.clone(), Field::constant(source, 0.0)],
    };

    let planes = [
        &smooth,
        &land.banks,
        &outline.sketch.spread_over(source, Edge::Slope),
        &outline.grade.spread_over(source, Edge::Mirror),
    ];
    let [height, wear] = Field::zip_into(planes, |[smooth, banks, sketch, grade]| {
        let z = smooth + banks;
        let full_m = FULL_WEAR * outline.kept_m * (grade + outline.regime.least_slope) + 1e-3;
        [z, unit((sketch - z) / full_m)]
    });

    let mask = |field: &Field| field.resampled(window).map(unit);
    Finished {
        height: height.resampled(window),
        flow: mask(&land.flow),
        wear: mask(&wear),
        deposits: mask(&land.deposits),
        rock: mask(&rock),
        bed: mask(&bed),
        ice: mask(&land.ice),
    }
}

/// The height once the beds stand out of it, where it is then rock, and the bed that it lies on.
fn with_beds(outline: &Outline, height: &Field, rock: &Field) -> [Field; 3] {
    let window = height.window();
    let half_cell_m = 0.5 * window.grid.spacing_m() as f32;
    let shore_m = 0.04 * outline.kept_m;
    let planes = [
        height,
        rock,
        &Field::new(window, slopes(window, &height.to_vec())),
        &outline.datum.spread_over(window, Edge::Slope),
        &outline.facies.spread_over(window, Edge::Mirror),
    ];
    Field::zip_into(planes, |[z, rock, slope, datum, facies]| {
        let horizon = outline
            .strata
            .around(z - datum, slope * half_cell_m, facies);
        // Beds stand out only above the shore.
        [
            z + horizon.shift_m * smoothstep(0.0, shore_m, z - outline.regime.sea_level_m),
            max(rock, horizon.hardness * smoothstep(0.05, 0.2, slope)),
            horizon.bed,
        ]
    })
}
