//! The lie of the land at each sample: how steep it is, what it faces, and whether it stands out.

use serde::{Deserialize, Serialize};

use crate::field::math::{bearing, length, lerp, unit};
use crate::field::{Edge, Field, Window};
use crate::ops::blur::{self, Blur};
use crate::ops::slope;

/// The sizes of a rib, a spur and a ridge.
const SCALES: [Smoothing; 3] = [Smoothing(11.0), Smoothing(55.0), Smoothing(280.0)];
/// Plants and soil answer to the whole hillside by this share, and to each facet of it by the rest.
const HILLSIDE: f32 = 0.45;

/// A Gaussian blur of this many metres, on a level so coarse that it costs next to nothing.
#[derive(Clone, Copy)]
pub struct Smoothing(pub f64);

impl Smoothing {
    fn level(self, window: Window) -> Window {
        window.source_on(window.grid.within_reach(self.0, 2))
    }

    fn blur(self) -> Blur {
        Blur::Gaussian { sigma_m: self.0 }
    }

    /// The window that [`Self::apply`] reads to fill `window`.
    pub fn source(self, window: Window) -> Window {
        self.blur().source(self.level(window))
    }

    pub fn apply(self, read: &dyn Fn(Window) -> Field, window: Window) -> Field {
        self.blur()
            .apply(&read(self.source(window)), self.level(window))
            .resampled(window)
    }
}

/// The slopes of the whole world, on the survey.
#[derive(Serialize, Deserialize)]
pub struct Grade {
    pub slopes: Field,
    /// Their mean round about.
    pub usual: Field,
}

impl Grade {
    pub fn new(height: &Field) -> Self {
        /// The distance over which land counts as rugged or gentle.
        const RUGGEDNESS_M: f64 = 200.0;

        let window = height.window();
        let slopes = slope::steepness(&height.extended(window.grown(1), Edge::Slope));
        Self {
            usual: blur::alone(&slopes, RUGGEDNESS_M / window.grid.spacing_m()),
            slopes,
        }
    }
}

pub struct Lie {
    pub height: Field,
    /// Rise over run.
    pub slope: Field,
    /// The usual slope round about.
    pub grade: Field,
    /// 0 on level ground, and towards 1 and -1 as a slope turns to and from the midday sun.
    pub sun: Field,
    /// From -1 in a hollow to 1 on a crest, against the ruggedness of the land round about: at the
    /// size of a rib, of a spur and of a ridge.
    pub relief: [Field; 3],
}

impl Lie {
    /// The windows of the height that [`Self::new`] reads.
    pub fn sources(window: Window) -> impl Iterator<Item = Window> {
        SCALES
            .into_iter()
            .map(move |scale| scale.source(window.grown(1)))
            .chain([window.grown(1)])
    }

    /// `noon_deg` is the bearing of the midday sun.
    pub fn new(
        read: &dyn Fn(Window) -> Field,
        window: Window,
        grade: &Grade,
        noon_deg: f64,
    ) -> Self {
        let noon = bearing(noon_deg).map(|part| part as f32);
        let around = window.grown(1);
        let height = read(around);
        let [fine, middle, broad] = SCALES.map(|scale| scale.apply(read, around));
        let hillside = Field::zip([&height, &middle], |[z, middle]| lerp(z, middle, HILLSIDE));
        let [slope, sun] = slope::from_gradient(&hillside, |east, north| {
            [length(east, north), sunniness([east, north], noon)]
        });

        let [height, fine, middle, broad] =
            [height, fine, middle, broad].map(|field| field.crop(window));
        let grade = grade.usual.spread_over(window, Edge::Mirror);
        let relief = Field::zip_into(
            [&height, &fine, &middle, &broad, &grade],
            #[inline(always)]
            |[z, fine, middle, broad, grade]| {
                let usual = 0.016 + 0.2 * grade.abs();
                [
                    limited((z - fine) / (usual * SCALES[0].0 as f32)),
                    limited((fine - middle) / (usual * SCALES[1].0 as f32)),
                    limited((middle - broad) / (1.2 * usual * SCALES[2].0 as f32)),
                ]
            },
        );
        Self {
            height,
            slope,
            grade,
            sun,
            relief,
        }
    }
}

#[inline(always)]
fn limited(value: f32) -> f32 {
    value / (1.0 + value * value).sqrt()
}

/// A slope against that at which ground turns to cliff. In land that is steep all over, soil and
/// plants have found a way to hold on, so `usual` is raised by the grade.
#[inline(always)]
pub fn steepness(slope: f32, grade: f32, usual: f32) -> f32 {
    slope / (0.6 * usual + 0.54 * grade.abs())
}

#[inline(always)]
fn sunniness([east, north]: [f32; 2], noon: [f32; 2]) -> f32 {
    limited(-2.0 * (east * noon[0] + north * noon[1]))
}

/// From 0 on a crest to 1 in a flooded hollow.
#[inline(always)]
pub fn wetness(seepage: f32, floor: f32, [rib, spur, ridge]: [f32; 3]) -> f32 {
    unit(0.12 + 0.55 * seepage + 0.25 * floor - 0.1 * rib - 0.16 * spur - 0.1 * ridge)
}
