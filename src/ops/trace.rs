//! Lines of many short steps, which carry numbers along with them.

use super::course::{distance_m, heading};
use crate::field::math::{lerp, random, smoothstep, split};
use crate::field::resample::cubic_weights;

/// What a line carries, which can be had between two of its knots.
pub trait Load: Copy {
    fn towards(self, other: Self, t: f32) -> Self;
}

impl Load for f32 {
    fn towards(self, other: Self, t: f32) -> Self {
        lerp(self, other, t)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Knot<T> {
    pub position_m: [f64; 2],
    pub load: T,
}

impl<T: Load> Knot<T> {
    fn towards(self, other: Self, t: f64) -> Self {
        let [from, to] = [self.position_m, other.position_m];
        Self {
            position_m: [0, 1].map(|axis| from[axis] + t * (to[axis] - from[axis])),
            load: self.load.towards(other.load, t as f32),
        }
    }
}

/// A Catmull-Rom spline. Each knot carries its place as a fractional index of the points.
pub fn spline(points_m: &[[f64; 2]], is_closed: bool) -> Vec<Knot<f32>> {
    /// Enough for a smooth curve, and fewer in a line of very many points.
    const STEPS: usize = 48;
    const MOST_KNOTS: usize = 8192;

    let count = points_m.len();
    let point = |index: isize| match is_closed {
        true => points_m[index.rem_euclid(count as isize) as usize],
        false => points_m[index.clamp(0, count as isize - 1) as usize],
    };
    let spans = if is_closed {
        count
    } else {
        count.saturating_sub(1)
    };
    let steps = (MOST_KNOTS / count.max(1)).clamp(1, STEPS);

    let mut knots = Vec::new();
    for step in (0..=spans * steps).take_while(|_| count > 0) {
        let span = (step / steps) as isize;
        let t = (step % steps) as f32 / steps as f32;
        let mut position_m = point(span);
        for (index, weight) in (span - 1..).zip(cubic_weights(t)) {
            for axis in 0..2 {
                position_m[axis] += f64::from(weight) * (point(index)[axis] - point(span)[axis]);
            }
        }
        knots.push(Knot {
            position_m,
            load: span as f32 + t,
        });
    }
    knots
}

pub fn length_m<T>(knots: &[Knot<T>]) -> f64 {
    let steps = knots.windows(2);
    steps
        .map(|pair| distance_m(pair[0].position_m, pair[1].position_m))
        .sum()
}

/// The same line and ends, with knots about as far apart as `spacing_m` says for their load.
pub fn respaced<T: Load>(knots: &[Knot<T>], spacing_m: impl Fn(T) -> f64) -> Vec<Knot<T>> {
    if knots.len() < 2 {
        return knots.to_vec();
    }
    // Each knot's distance from the start, in spacings.
    let mut places = vec![0.0];
    for pair in knots.windows(2) {
        let step = distance_m(pair[0].position_m, pair[1].position_m) / spacing_m(pair[0].load);
        places.push(places[places.len() - 1] + step);
    }
    let total = places[places.len() - 1];
    let count = (total.round() as usize).max(1);

    let mut spaced = vec![knots[0]];
    let mut before = 0;
    for index in 1..count {
        let place = total * index as f64 / count as f64;
        while places[before + 1] < place {
            before += 1;
        }
        let t = (place - places[before]) / (places[before + 1] - places[before]);
        spaced.push(knots[before].towards(knots[before + 1], t));
    }
    spaced.push(knots[knots.len() - 1]);
    spaced
}

/// Rounds the corners. The ends stay where they are.
pub fn smooth<T>(knots: &mut [Knot<T>], passes: usize) {
    for axis in 0..2 {
        let mut values: Vec<f64> = knots.iter().map(|knot| knot.position_m[axis]).collect();
        soften(&mut values, passes);
        for (knot, value) in knots.iter_mut().zip(values) {
            knot.position_m[axis] = value;
        }
    }
}

/// [`smooth`], with each knot moving by its own share from 0 to 1.
pub fn relax<T>(knots: &mut [Knot<T>], shares: &[f64], passes: usize) {
    for _ in 0..passes {
        let mut before_m = knots[0].position_m;
        for index in 1..knots.len() - 1 {
            let [own_m, after_m] = [index, index + 1].map(|at| knots[at].position_m);
            let pull = |axis: usize| (before_m[axis] - own_m[axis]) + (after_m[axis] - own_m[axis]);
            knots[index].position_m =
                [0, 1].map(|axis| own_m[axis] + 0.25 * shares[index] * pull(axis));
            before_m = own_m;
        }
    }
}

/// Blurs a series by √(passes / 2) of its steps. The ends stay as they are.
pub fn soften(values: &mut [f64], passes: usize) {
    for _ in 0..passes {
        let mut before = values.first().copied().unwrap_or_default();
        for index in 1..values.len().saturating_sub(1) {
            let own = values[index];
            values[index] += 0.25 * ((before - own) + (values[index + 1] - own));
            before = own;
        }
    }
}

/// The way that the line runs at a knot.
pub fn heading_at<T>(knots: &[Knot<T>], index: usize) -> [f64; 2] {
    heading(
        knots[index.saturating_sub(1)].position_m,
        knots[(index + 1).min(knots.len() - 1)].position_m,
    )
}

/// One over the radius of the bend at a knot, positive to the left. It is 0 at the ends.
pub fn curvature_at<T>(knots: &[Knot<T>], index: usize) -> f64 {
    if index == 0 || index + 1 >= knots.len() {
        return 0.0;
    }
    let [before, here, after] = [index - 1, index, index + 1].map(|at| knots[at].position_m);
    let (arriving, leaving) = (heading(before, here), heading(here, after));
    let turn = distance_m(arriving, leaving);
    let side = arriving[0] * leaving[1] - arriving[1] * leaving[0];
    let step_m = 0.5 * (distance_m(before, here) + distance_m(here, after));
    turn.copysign(side) / step_m.max(1e-9)
}

/// Noise of about -1 to 1 along a line.
pub fn wobble(seed: u32, along: f32) -> f32 {
    let (whole, part) = split(along);
    let [before, after] = [whole, whole + 1].map(|index| random(seed, index as u32));
    2.0 * lerp(before, after, smoothstep(0.0, 1.0, part)) - 1.0
}
