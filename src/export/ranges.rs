//! The heights that 16-bit codes stand for.
//!
//! An automatic range is the survey's with a margin, which every tile can agree on without seeing
//! the others. If the land passes even that, it is widened to the extremes of the whole land. So it
//! depends on the land and the resolution alone, and never on the tiles.

use std::collections::HashMap;

use super::product::{Coding, Product};
use crate::document::Port;
use crate::field::{Field, Range};

/// As shares of the survey's range: the least margin, and the most that rough land adds to it.
const LEAST_MARGIN: f32 = 0.01;
const ROUGHNESS_MARGIN: f32 = 0.025;
/// Land is flat at its lowest or highest if one sample in this many lies there.
const FLAT_ONE_IN: usize = 50;
/// A range's ends are rounded to the power of ten that cuts it into at least this many steps.
const ROUNDING_STEPS: f64 = 100.0;
/// Land with less relief than this is level, and gets a range of a metre or so.
const LEVEL_M: f64 = 1e-3;

/// What is known of one height.
#[derive(Clone, Copy)]
struct Known {
    /// The lowest and highest that it has been seen to go.
    extremes: Range,
    range: Range,
}

/// The ranges of one batch.
#[derive(Default)]
pub struct Ranges(HashMap<Port, Known>);

impl Ranges {
    pub fn add_survey(&mut self, port: Port, survey: &Field) {
        self.0.insert(
            port,
            Known {
                extremes: survey.range(),
                range: with_margin(survey),
            },
        );
    }

    /// `extremes` are of the whole land, at the build's resolution.
    pub fn widen(&mut self, port: Port, extremes: Range) {
        let known = self
            .0
            .get_mut(&port)
            .expect("every automatic range is surveyed");
        known.extremes = known.extremes.union(extremes);
        if !known.range.contains(extremes) {
            known.range = rounded(known.range.union(extremes)).union(extremes);
        }
    }

    pub fn of_coding(&self, coding: Coding) -> Range {
        match coding {
            Coding::Fixed(range) => range,
            Coding::Automatic(port) => self.0[&port].range,
        }
    }

    /// 0 to 1 for a product that holds no heights.
    pub fn of(&self, product: &Product) -> Range {
        if let (Some(preferred), Some(port)) = (product.preferred_coding, product.automatic_port())
        {
            let range = self.of_coding(preferred);
            if range.contains(self.0[&port].extremes) {
                return range;
            }
        }
        product
            .coding
            .map_or(Range::UNIT, |coding| self.of_coding(coding))
    }
}

/// The survey's range, with room for finer detail.
fn with_margin(survey: &Field) -> Range {
    let range = survey.range();
    let steps = survey
        .rows()
        .flat_map(|row| row.windows(2))
        .map(|pair| (pair[1] - pair[0]).abs());
    let roughness = steps
        .fold(0.0, f32::max)
        .min(ROUGHNESS_MARGIN * range.span());
    let margin = LEAST_MARGIN * range.span() + roughness;

    // Land that lies flat at an end, as a plain at 0 does, has no detail there to make room for.
    let [below, above] = [range.low, range.high].map(|level| {
        let count = survey.rows().flatten().filter(|&&z| z == level).count();
        if count > survey.window().count() / FLAT_ONE_IN {
            0.0
        } else {
            margin
        }
    });
    rounded(Range {
        low: range.low - below,
        high: range.high + above,
    })
}

/// Outwards to numbers that are easy to type.
fn rounded(range: Range) -> Range {
    let low = f64::from(range.low);
    let high = f64::from(range.high);
    if high - low < LEVEL_M {
        // Far from zero, a metre would be lost in the rounding of a float.
        let span = (1e-4 * low.abs()).ceil().max(1.0);
        return Range {
            low: low.floor() as f32,
            high: (low.floor() + span) as f32,
        };
    }

    let step = libm::exp10(libm::log10((high - low) / ROUNDING_STEPS).floor());
    // Adding zero turns -0 into 0.
    Range {
        low: ((low / step).floor() * step) as f32 + 0.0,
        high: ((high / step).ceil() * step) as f32,
    }
}
