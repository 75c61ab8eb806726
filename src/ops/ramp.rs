//! Gradients that are rich in small steps, as the colours of real ground are.

use super::color::{Gradient, Rgb, luminance, mix};
use crate::field::math::{exp2, random, unit};

const STOPS: usize = 48;

fn position(stop: usize) -> f32 {
    stop as f32 / (STOPS - 1) as f32
}

/// Through `keys`, which are evenly spaced. `unrest`, from 0 to 1, is how far each stop strays from
/// the smooth path between them.
pub fn through(keys: &[Rgb], unrest: f32, seed: u32) -> Gradient {
    let spaced = (0..)
        .zip(keys)
        .map(|(index, &key)| (index as f32 / (keys.len() - 1) as f32, key));
    let smooth = Gradient(spaced.collect());
    let stop = |stop: usize| {
        // A few neighbours share part of each draw, which makes bands of unequal width.
        let draw = |what: u32| {
            let of = |band: usize| random(seed + what, band as u32) - 0.5;
            unrest * (of(stop) + of(STOPS + stop / 3))
        };
        let [red, green, blue] = smooth.at(position(stop) + 0.12 * draw(0));
        let (shade, warmth) = (exp2(0.4 * draw(1)), 0.08 * draw(2));
        let color = [red * (1.0 + warmth), green, blue * (1.0 - warmth)];
        (position(stop), Rgb(color.map(|light| unit(light * shade))))
    };
    Gradient((0..STOPS).map(stop).collect())
}

/// The colours of a photograph from dark to light, each over as much of the ramp as it has of the
/// picture. There must be at least one pixel.
pub fn of_photograph(mut pixels: Vec<[f32; 3]>) -> Gradient {
    /// The darkest and the lightest are shadows and glare, and not colours of the ground.
    const TRIMMED: f32 = 0.015;

    pixels.sort_by(|a, b| luminance(*a).total_cmp(&luminance(*b)));
    let index =
        |share: f32| ((TRIMMED + (1.0 - 2.0 * TRIMMED) * share) * pixels.len() as f32) as usize;
    let stop = |stop: usize| {
        let [first, end] = [stop, stop + 1].map(|edge| index(edge as f32 / STOPS as f32));
        let mut alike = pixels[first..end.max(first + 1)].to_vec();

        // The mean of a red and a green is a mud that the picture does not have, so each stop takes
        // a narrow run of hues, and its neighbours take others.
        alike.sort_by(|a, b| (a[0] - a[1]).total_cmp(&(b[0] - b[1])));
        let start = ((0.2 + 0.5 * random(0, stop as u32)) * alike.len() as f32) as usize;
        let mut mean = [0.0; 3];
        for (count, &pixel) in (1..).zip(&alike[start..][..alike.len().div_ceil(10)]) {
            mean = mix(mean, pixel, 1.0 / count as f32);
        }
        (position(stop), Rgb(mean))
    };
    Gradient((0..STOPS).map(stop).collect())
}
