//! The rules by which octaves add up.

use super::fractal::{Fractal, Octave, Style};
use super::patch::{Lanes, POINTS, Sampler, Samples};
use crate::field::math::{lerp, max, min, unit};
use crate::field::simd::vectorized;

/// How far the swiss style pushes later octaves down the slope, in first-octave cells.
const SWISS_WARP: f32 = 0.15;

impl Style {
    /// What an octave contributes, given its noise.
    #[inline(always)]
    pub(super) fn signal(self, noise: f32) -> f32 {
        let ridge = max(1.0 - 2.0 * noise.abs(), 0.0);
        match self {
            Self::Billow => noise.abs(),
            Self::Ridged => ridge * ridge,
            Self::Swiss => ridge,
            _ => noise,
        }
    }
}

/// Sums the octaves over a patch. An octave too fine for the grid fades to `mean_signal`, so the
/// land keeps its level. `roughness`, from 0 to 1, weakens the finer octaves point by point.
pub fn sum(
    fractal: &Fractal,
    octaves: &[Octave],
    mean_signal: f32,
    patch: &mut impl Sampler,
    roughness: Option<&Lanes>,
) -> Lanes {
    let style = fractal.style;
    let offset = fractal.offset;
    let warp_m = SWISS_WARP * fractal.feature_m as f32;
    let mut total = Lanes::ZERO;
    let mut weight = Lanes([1.0; POINTS]);
    let mut slope_x = Lanes::ZERO;
    let mut slope_y = Lanes::ZERO;
    let mut damping = Lanes([1.0; POINTS]);
    let mut noise = Samples::ZERO;
    for (index, octave) in octaves.iter().enumerate() {
        match style {
            _ if octave.presence == 0.0 => {}
            Style::Quilez | Style::Swiss => patch.sample::<true>(fractal, octave, &mut noise),
            _ => patch.sample::<false>(fractal, octave, &mut noise),
        }
        let presence = octave.presence;
        let first = index == 0;
        macro_rules! each {
            ($style:expr, |$at:ident, $amplitude:ident, $signal:ident| $rule:block) => {
                vectorized!(for $at in 0..POINTS {
                    let $amplitude = octave.amplitude * damping.0[$at];
                    let $signal = lerp(mean_signal, $style.signal(noise.value.0[$at]), presence);
                    $rule
                })
            };
        }
        match style {
            Style::Fbm if roughness.is_none() => {
                let amplitude = octave.amplitude * presence;
                vectorized!(
                    total
                        .0
                        .iter_mut()
                        .zip(&noise.value.0)
                        .for_each(|(sum, value)| *sum += amplitude * value)
                );
            }
            Style::Fbm | Style::Billow => each!(style, |at, amplitude, signal| {
                total.0[at] += amplitude * signal
            }),
            Style::Ridged => each!(Style::Ridged, |at, amplitude, signal| {
                let ridge = signal * weight.0[at];
                total.0[at] += amplitude * ridge;
                weight.0[at] = unit(2.0 * ridge);
            }),
            Style::Hetero => each!(Style::Hetero, |at, amplitude, signal| {
                let so_far = if first { 1.0 } else { max(total.0[at], 0.0) };
                total.0[at] += so_far * amplitude * (signal + offset);
            }),
            Style::Hybrid => each!(Style::Hybrid, |at, amplitude, signal| {
                let term = min(weight.0[at], 1.0) * amplitude * (signal + offset);
                total.0[at] += term;
                weight.0[at] = max(term, 0.0);
            }),
            Style::Multiplicative => each!(Style::Multiplicative, |at, amplitude, signal| {
                weight.0[at] *= max(1.0 + amplitude * signal / max(offset, 0.1), 0.0);
                total.0[at] = weight.0[at];
            }),
            Style::Quilez => each!(Style::Quilez, |at, amplitude, signal| {
                let x = slope_x.0[at] + presence * noise.dx.0[at];
                let y = slope_y.0[at] + presence * noise.dy.0[at];
                (slope_x.0[at], slope_y.0[at]) = (x, y);
                total.0[at] += amplitude * signal / (1.0 + x * x + y * y);
            }),
            Style::Swiss => {
                let mut pushes_m = [Lanes::ZERO; 2];
                each!(Style::Swiss, |at, amplitude, signal| {
                    let amplitude = amplitude * weight.0[at];
                    total.0[at] += amplitude * signal;
                    let push = -4.0 * warp_m * presence * amplitude * noise.value.0[at];
                    pushes_m[0].0[at] = push * noise.dx.0[at];
                    pushes_m[1].0[at] = push * noise.dy.0[at];
                    weight.0[at] *= unit(total.0[at]);
                });
                patch.push(&pushes_m[0], &pushes_m[1]);
            }
        }
        if let Some(roughness) = roughness {
            damping
                .0
                .iter_mut()
                .zip(&roughness.0)
                .for_each(|(damping, &rough)| *damping *= lerp(0.4, 1.0, rough));
        }
    }
    total
}
