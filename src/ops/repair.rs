//! Mending imported heights.

use super::blur::convolve;
use crate::field::{Edge, Field};

/// Fills each NaN smoothly from the samples around it: a membrane, solved from coarse to fine.
pub fn fill_voids(samples: &mut [f32], width: usize) {
    const PASSES: usize = 24;
    let height = samples.len() / width;
    let voids: Vec<usize> = (0..samples.len())
        .filter(|&at| samples[at].is_nan())
        .collect();
    if voids.is_empty() || voids.len() == samples.len() {
        voids.iter().for_each(|&at| samples[at] = 0.0);
        return;
    }
    let half_width = width.div_ceil(2);
    let block_mean = |at: usize| {
        let x = 2 * (at % half_width);
        let y = 2 * (at / half_width);
        let block = (y..(y + 2).min(height))
            .flat_map(|y| &samples[y * width + x..y * width + (x + 2).min(width)]);
        let (sum, count) = block
            .filter(|value| !value.is_nan())
            .fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
        sum / count
    };
    let mut coarse: Vec<f32> = (0..half_width * height.div_ceil(2))
        .map(block_mean)
        .collect();
    fill_voids(&mut coarse, half_width);
    voids
        .iter()
        .for_each(|&at| samples[at] = coarse[at / width / 2 * half_width + at % width / 2]);
    for _ in 0..PASSES {
        for &at in &voids {
            let x = at % width;
            let y = at / width;
            let sides = [
                at - x.min(1),
                at + usize::from(x + 1 < width),
                at - width * y.min(1),
                at + width * usize::from(y + 1 < height),
            ];
            samples[at] = sides.iter().map(|&side| samples[side]).sum::<f32>() / 4.0;
        }
    }
}

/// Smooths away the steps of a coarsely quantised height, moving no sample by more than half a
/// step.
pub fn deterrace(height: &Field, step: f32) -> Field {
    let window = height.window();
    [8, 8, 4, 4, 2, 2, 1, 1]
        .into_iter()
        .fold(height.clone(), |smooth, reach: usize| {
            let tent: Vec<f32> = (0..=reach)
                .map(|at| (reach + 1 - at) as f32 / ((reach + 1) * (reach + 1)) as f32)
                .collect();
            let blurred = convolve(
                &smooth.extended(window.grown(reach), Edge::Slope),
                &tent,
                &tent,
            );
            Field::zip([&blurred, height], |[blurred, given]| {
                blurred.clamp(given - step / 2.0, given + step / 2.0)
            })
        })
}
