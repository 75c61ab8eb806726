//! The heights that 16-bit codes stand for.

use crate::field::{Field, Range};

/// A range that every tile can agree on without seeing the others: the survey's, with room for finer detail.
pub fn with_margin(survey: &Field) -> Range {
    let range = survey.range();
    let steps = survey.rows().flat_map(|row| row.windows(2)).map(|pair| (pair[1] - pair[0]).abs());
    let margin = 0.01 * range.span() + steps.fold(0.0, f32::max).min(0.025 * range.span());
    // Land that lies flat at its lowest or highest, as a plain at 0 does, has no detail there to make room for.
    let is_flat = |level: f32| survey.rows().flatten().filter(|&&z| z == level).count() > survey.window().count() / 50;
    let [below, above] = [range.low, range.high].map(|level| if is_flat(level) { 0.0 } else { margin });
    rounded(Range { low: range.low - below, high: range.high + above })
}

/// Outwards to numbers that are easy to type.
pub fn rounded(range: Range) -> Range {
    let (low, high) = (f64::from(range.low), f64::from(range.high));
    if high - low < 1e-3 {
        return Range { low: low.floor() as f32, high: (low.floor() + (1e-4 * low.abs()).ceil().max(1.0)) as f32 };
    }
    let step = libm::exp10(libm::log10((high - low) / 100.0).floor());
    Range { low: ((low / step).floor() * step) as f32 + 0.0, high: ((high / step).ceil() * step) as f32 }
}
