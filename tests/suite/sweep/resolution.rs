//! The preview is the build: a coarse grid shows what a node does as a fine one does.

use orograph::internals::eval::Quality;
use orograph::internals::field::{Field, Window};
use orograph::internals::node::Value;
use orograph::internals::ops::blur;

use super::subject::{Subject, assert_none, subjects, whole};
use crate::support::{mean, rms_difference, samples};

/// The columns of the two grids. Every third sample of the fine one lies on the coarse one.
const COARSE: u32 = 385;
const FINE: u32 = 1153;

/// The most that the grids may disagree, as a share of the node's whole effect. Two effects that
/// differ by this much still correlate at 0.99.
const ALLOWED: f64 = 0.15;

/// Outputs of released versions that disagree by more, with the share measured and a ceiling. Their
/// results cannot change, so a later version must mend them, and may not be listed here.
const KNOWN: &[(&str, f64, f64)] = &[
    ("erosion 1 flow", 0.63, 0.65),
    ("erosion 1 wear", 0.26, 0.28),
    ("erosion 1 deposits", 0.18, 0.2),
    ("rivers 1 height", 1.35, 1.4),
    ("snow 1 snow", 0.16, 0.18),
    ("flow 1 flow", 0.59, 0.62),
    ("slope_mask 1 mask", 0.23, 0.25),
    ("lightmap 1 shadow", 0.23, 0.25),
    ("scatter 1 density", 0.19, 0.21),
];

/// What a node does, for each output: the change to its input where it has the same meaning, and
/// otherwise the output itself.
fn effects(subject: &Subject, window: Window) -> Vec<Vec<Field>> {
    let input = subject.input(window);
    let mut effects = Vec::new();
    for (index, output) in subject.outputs(window, Quality::Final).iter().enumerate() {
        let is_height = matches!(output, Value::Height(_) | Value::Water(_));
        let changed = input
            .as_ref()
            .filter(|input| input.kind() == output.kind() && (index == 0 || is_height));

        let mut planes: Vec<Field> = output.planes().into_iter().cloned().collect();
        for (plane, before) in planes
            .iter_mut()
            .zip(changed.iter().flat_map(|input| input.planes()))
        {
            *plane = Field::zip([plane, before], |[after, before]| after - before);
        }
        effects.push(planes);
    }
    effects
}

/// The RMS difference between two grids' effects, over the effect's standard deviation.
fn disagreement(coarse: &[Field], fine: &[Field]) -> f64 {
    let mut squared_difference = 0.0;
    let mut variance = 0.0;
    for (coarse, fine) in coarse.iter().zip(fine) {
        // Detail that only the fine grid holds is allowed, so both are softened by one coarse cell.
        let reduced = blur::alone(fine, 3.0).resampled(coarse.window());
        squared_difference += rms_difference(&blur::alone(coarse, 1.0), &reduced).powi(2);

        let values = samples(&reduced);
        let average = mean(&values);
        variance += mean(
            &values
                .iter()
                .map(|value| (value - average).powi(2))
                .collect::<Vec<f64>>(),
        );
    }

    /// Differences this small are rounding, in an effect that is the same everywhere.
    const ROUNDING: f64 = 1e-3;
    if squared_difference.sqrt() < ROUNDING {
        0.0
    } else {
        (squared_difference / variance).sqrt()
    }
}

#[test]
fn a_coarse_grid_shows_the_effect_that_a_fine_one_has() {
    let mut faults = Vec::new();
    for subject in subjects().filter(|subject| subject.spec.differs_by_resolution.is_none()) {
        // Some nodes do nothing at their defaults, so the worse of two settings counts.
        let mut worst = vec![0.0_f64; subject.spec.outputs.len()];
        for trial in [&subject, &subject.variants()[0]] {
            let [coarse, fine] = [COARSE, FINE].map(|columns| effects(trial, whole(columns)));
            for (index, share) in worst.iter_mut().enumerate() {
                *share = share.max(disagreement(&coarse[index], &fine[index]));
            }
        }

        for (output, share) in subject.spec.outputs.iter().zip(worst) {
            let name = format!("{} {}", subject.name(), output.name);
            match KNOWN.iter().find(|(known, ..)| *known == name) {
                Some(&(_, listed, ceiling)) if !(ALLOWED..=ceiling).contains(&share) => {
                    faults.push(format!("{name}: {share:.2}, and it is listed at {listed}"));
                }
                None if share > ALLOWED => faults.push(format!("{name}: {share:.2} of its effect")),
                _ => {}
            }
        }
    }
    assert_none(&faults);
}
