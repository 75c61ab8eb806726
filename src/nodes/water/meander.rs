//! Bends that grow, creep downstream and are cut off (Howard and Knutson).
//!
//! A bank wears at a rate set by the river's curvature there and by that some way upstream. Lengths
//! here are in the river's widths.

use crate::field::Field;
use crate::field::math::{reseed, smoothstep};
use crate::ops::course::{distance_m, left_of, moved};
use crate::ops::trace::{self, Knot, Load};

const SPACING: f64 = 0.8;
/// The weight of the curvature upstream against -1 for that in place, and how far up it is felt.
/// Together they make bends about twelve widths long.
const UPSTREAM_WEIGHT: f64 = 2.5;
const MEMORY: f64 = 1.25;
/// The largest step that is stable at this spacing.
const RATE: f64 = 0.26;
/// A bend tighter than this wears its bank no faster.
const SHARPEST: f64 = 0.55;
/// The steps that a river takes when it meanders fully.
const MOST_STEPS: f32 = 230.0;
const STEPS_BETWEEN_CUTS: u32 = 4;
/// A neck narrower than this is cut through. Loops are sought from the first to the second number
/// of knots long.
const NECK: f64 = 1.5;
const LOOP_KNOTS: [usize; 2] = [8, 90];

pub struct Meander<'a, T> {
    /// From 0 to 1: where the river may go.
    pub freedom: &'a Field,
    pub width_m: &'a dyn Fn(T) -> f64,
    /// From 0 to 1.
    pub amount: f32,
    pub seed: u32,
}

impl<T: Load> Meander<'_, T> {
    /// The river once it has wandered, and the loops that it has left. Its ends stay.
    pub fn run(&self, knots: &[Knot<T>]) -> (Vec<Knot<T>>, Vec<Vec<Knot<T>>>) {
        let is_free = |knot: &Knot<T>| self.freedom.anywhere(knot.position_m) > 0.2;
        if self.amount == 0.0 || knots.iter().filter(|knot| is_free(knot)).count() < LOOP_KNOTS[0] {
            return (knots.to_vec(), Vec::new());
        }

        let spacing_m = |load: T| SPACING * (self.width_m)(load);
        let mut river = trace::respaced(knots, spacing_m);
        let first_bends = (0..river.len()).map(|index| {
            let along = index as f32 * SPACING as f32;
            let swing = trace::wobble(self.seed, along / 5.0)
                + trace::wobble(reseed(self.seed, 1), along / 11.0);
            f64::from(0.6 * self.amount.sqrt() * swing)
        });
        let mut widths_m = self.widths_m(&river);
        self.shift(&mut river, &widths_m, first_bends.collect());

        let mut loops = Vec::new();
        for step in 0..(MOST_STEPS * self.amount) as u32 {
            let wear = wear(&river, &widths_m);
            self.shift(&mut river, &widths_m, wear);
            if step % STEPS_BETWEEN_CUTS == 0 {
                self.cut_necks(&mut river, &mut loops);
                river = trace::respaced(&river, spacing_m);
                widths_m = self.widths_m(&river);
            }
        }
        (river, loops)
    }

    fn widths_m(&self, river: &[Knot<T>]) -> Vec<f64> {
        river.iter().map(|knot| (self.width_m)(knot.load)).collect()
    }

    /// Moves each knot to its left, as far as the ground on that side lets it.
    fn shift(&self, river: &mut [Knot<T>], widths_m: &[f64], shifts: Vec<f64>) {
        /// The river is held within this many knots of its ends.
        const HELD_KNOTS: f32 = 6.0;

        let sides: Vec<[f64; 2]> = (0..river.len())
            .map(|index| left_of(trace::heading_at(river, index)))
            .collect();
        let last = river.len() - 1;
        for (index, (knot, shift)) in river.iter_mut().zip(shifts).enumerate() {
            let width_m = widths_m[index];
            let bank_m = moved(knot.position_m, sides[index], width_m.copysign(shift));
            let from_end = index.min(last - index) as f32;
            let freedom = self.freedom.anywhere(bank_m) * smoothstep(0.0, HELD_KNOTS, from_end);
            knot.position_m = moved(
                knot.position_m,
                sides[index],
                f64::from(freedom) * shift * width_m,
            );
        }
    }

    fn cut_necks(&self, river: &mut Vec<Knot<T>>, loops: &mut Vec<Vec<Knot<T>>>) {
        let mut index = 0;
        while index + LOOP_KNOTS[0] < river.len() {
            let here = river[index];
            let width_m = (self.width_m)(here.load);
            let mut other = index + LOOP_KNOTS[0];
            while other < river.len().min(index + LOOP_KNOTS[1]) {
                let gap = distance_m(here.position_m, river[other].position_m) / width_m - NECK;
                if gap < 0.0 {
                    loops.push(river.drain(index + 1..other).collect());
                    break;
                }
                // No knot before this one can be near enough.
                other += ((0.7 * gap / SPACING) as usize).max(1);
            }
            index += 1;
        }
    }
}

/// How far each knot would move to its left.
fn wear<T: Load>(river: &[Knot<T>], widths_m: &[f64]) -> Vec<f64> {
    let kept = libm::exp(-SPACING / MEMORY);
    let mut upstream = 0.0;
    let mut wear = Vec::with_capacity(river.len());
    for (index, width_m) in widths_m.iter().enumerate() {
        let bend = trace::curvature_at(river, index) * width_m;
        let felt = bend.clamp(-SHARPEST, SHARPEST);
        // The mean of the sum before and after this knot centres it on the knot.
        let before = upstream;
        upstream = kept * upstream + (1.0 - kept) * felt;
        wear.push(RATE * (bend - UPSTREAM_WEIGHT * 0.5 * (before + upstream)));
    }
    wear
}
