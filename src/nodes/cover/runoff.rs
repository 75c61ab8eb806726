//! What water and falling rock do over the whole world, found once on the survey.

use serde::{Deserialize, Serialize};

use super::lie::{Grade, steepness};
use super::spill::Spill;
use crate::field::math::{exp, lerp, log2, max, min, smoothstep, unit};
use crate::field::{Field, Window};
use crate::ops::blur;
use crate::ops::hydrology::ponds::DRY;

/// The topographic wetness index, log₂ of catchment per metre over slope, of a ridge and of a marsh.
const WETNESS_INDEX: [f32; 2] = [4.0, 18.0];
/// A stream's size is the square root of its catchment. It has a floor from this size on, and floods
/// to this share of its size.
const LEAST_STREAM_M: f32 = 220.0;
const FLOOD_DEPTH: f32 = 0.0009;
/// The width of its bed against its size.
const BED_WIDTH: f32 = 0.022;
/// Ground sheds stones from this steepness to that.
const CLIFFS: [f32; 2] = [0.8, 1.3];
/// How far stones go over level ground, and down a slope of scree.
const ROLLING_M: [f32; 2] = [25.0, 260.0];
/// How far the colour of a rock is carried before others have drowned it.
const CARRIED_M: f32 = 900.0;

/// Each is from 0 to 1.
#[derive(Serialize, Deserialize)]
pub struct Runoff {
    /// How much water seeps through the soil.
    pub seepage: Field,
    /// Ground that its stream floods.
    pub floor: Field,
    /// The stream's own bed.
    pub wash: Field,
    /// The share of the slope above that is cliff.
    pub rockfall: Field,
    slopes: Field,
    spill: Spill,
}

impl Runoff {
    pub fn new(height: &Field, grade: &Grade) -> Self {
        let window = height.window();
        let cell_m = window.grid.spacing_m() as f32;
        let slopes = grade.slopes.clone();
        let spill = Spill::new(height);

        let mut areas = vec![[cell_m * cell_m]; window.count()];
        spill.carry(&mut areas, &vec![1.0; window.count()]);
        let areas = Field::new(window, areas.into_flattened());
        let seepage = Field::zip([&areas, &slopes], |[area_m2, slope]| {
            let index = log2(area_m2 / cell_m / (slope + 0.01));
            unit((index - WETNESS_INDEX[0]) / (WETNESS_INDEX[1] - WETNESS_INDEX[0]))
        });
        let wash = areas.map(|area_m2| {
            let size_m = area_m2.sqrt();
            min(BED_WIDTH * size_m / cell_m, 1.5) * smoothstep(0.5, 2.0, size_m / LEAST_STREAM_M)
        });

        Self {
            seepage: blur::alone(&seepage, 0.8),
            floor: blur::alone(&floors(&spill, height), 1.0),
            wash: blur::alone(&wash, 0.6).map(unit),
            rockfall: rockfall(&spill, &slopes, &grade.usual),
            slopes,
            spill,
        }
    }

    /// The mean colour of what is worn from the land above each sample. Steep ground sheds the most.
    pub fn debris(&self, [red, green, blue]: &[Field; 3]) -> [Field; 3] {
        let window = self.slopes.window();
        let kept = exp(-(window.grid.spacing_m() as f32) / CARRIED_M);
        let shed = Field::zip_into(
            [red, green, blue, &self.slopes],
            |[red, green, blue, slope]| {
                let wear = 0.002 + slope * slope;
                [wear * red, wear * green, wear * blue, wear]
            },
        );

        let mut loads = interleaved(&shed);
        self.spill.carry(&mut loads, &vec![kept; window.count()]);
        [0, 1, 2].map(|channel| blur::alone(&ratio(window, &loads, channel), 0.6))
    }

    pub fn bytes(&self) -> usize {
        /// Its four fields, and as much as seven more in the spill.
        const PLANES: usize = 11;
        PLANES * self.floor.bytes()
    }
}

fn interleaved<const N: usize>(fields: &[Field; N]) -> Vec<[f32; N]> {
    let planes = fields.each_ref().map(Field::to_vec);
    (0..planes[0].len())
        .map(|at| std::array::from_fn(|index| planes[index][at]))
        .collect()
}

/// One of the loads over the last.
fn ratio<const N: usize>(window: Window, loads: &[[f32; N]], index: usize) -> Field {
    Field::new(
        window,
        loads.iter().map(|load| load[index] / load[N - 1]).collect(),
    )
}

fn rockfall(spill: &Spill, slopes: &Field, grade: &Field) -> Field {
    let cell_m = slopes.window().grid.spacing_m() as f32;
    let [cliffs, all, kept] = Field::zip_into([slopes, grade], |[slope, grade]| {
        let reach_m = lerp(ROLLING_M[0], ROLLING_M[1], smoothstep(0.15, 0.55, slope));
        [
            smoothstep(CLIFFS[0], CLIFFS[1], steepness(slope, grade, 0.9)),
            1.0,
            exp(-cell_m / reach_m),
        ]
    });
    let mut loads = interleaved(&[cliffs, all]);
    spill.carry(&mut loads, &kept.to_vec());
    blur::alone(&ratio(slopes.window(), &loads, 0), 0.6)
}

/// Each stream's flood is level across its valley.
fn floors(spill: &Spill, height: &Field) -> Field {
    let window = height.window();
    let cell_m = window.grid.spacing_m() as f32;
    let drainage = &spill.drainage;
    let areas = drainage.areas();

    let mut flood_m = vec![DRY; window.count()];
    for &at in drainage.order.iter().rev() {
        let at = at as usize;
        let size_m = cell_m * areas[at].sqrt();
        let own_m = if size_m > LEAST_STREAM_M {
            drainage.filled[at] + FLOOD_DEPTH * (size_m - LEAST_STREAM_M)
        } else {
            DRY
        };
        flood_m[at] = max(own_m, flood_m[drainage.receivers[at] as usize]);
    }
    Field::zip([&Field::new(window, flood_m), height], |[flood_m, z]| {
        smoothstep(-2.0, 1.5, flood_m - z)
    })
}
