//! The line that a user has drawn, with the heights and widths of its points.

use crate::node::Waypoint;
use crate::nodes::prelude::*;
use crate::ops::course::Station;
use crate::ops::trace::{self, Knot};

/// A line has about this many stations at most, however long it is.
const MOST_STATIONS: f64 = 8000.0;

/// Its knots carry their place, as a fractional index of the points.
pub struct Drawn<'a> {
    pub points: &'a [Waypoint],
    pub is_closed: bool,
    /// For a point with no width of its own.
    pub width_m: f32,
}

impl<'a> Drawn<'a> {
    /// `None` until there are two points.
    pub fn new(points: &'a [Waypoint], closed: bool, width_m: f32) -> Option<Self> {
        (points.len() >= 2).then_some(Self {
            points,
            is_closed: closed && points.len() > 2,
            width_m,
        })
    }

    pub fn spline(&self) -> Vec<Knot<f32>> {
        let positions: Vec<[f64; 2]> = self.points.iter().map(|point| point.position_m).collect();
        trace::spline(&positions, self.is_closed)
    }

    /// Evenly spaced, or more widely if there would be too many.
    pub fn spaced(knots: &[Knot<f32>], spacing_m: f64) -> Vec<Knot<f32>> {
        let spacing_m = spacing_m
            .max(trace::length_m(knots) / MOST_STATIONS)
            .max(1e-3);
        trace::respaced(knots, |_| spacing_m)
    }

    /// A closed line comes back to its first point.
    pub fn point(&self, index: usize) -> &Waypoint {
        &self.points[index % self.points.len()]
    }

    /// Eases from each point's value to the next one's.
    pub fn between(&self, place: f32, value: impl Fn(&Waypoint) -> f32) -> f32 {
        let [before, after] = [0, 1].map(|step| value(self.point(place as usize + step)));
        lerp(before, after, smoothstep(0.0, 1.0, place.fract()))
    }

    pub fn width_at(&self, place: f32) -> f32 {
        self.between(place, |point| {
            point.width_m.map_or(self.width_m, |width_m| width_m as f32)
        })
    }

    /// For each knot, the height of the point that it is the nearest to, if that has one.
    pub fn pins(&self, knots: &[Knot<f32>]) -> Vec<Option<f32>> {
        let mut pins = vec![None; knots.len()];
        for index in 0..self.points.len() + usize::from(self.is_closed) {
            let after = knots
                .partition_point(|knot| knot.load < index as f32)
                .min(knots.len() - 1);
            let apart = |at: usize| (knots[at].load - index as f32).abs();
            let nearest = if after > 0 && apart(after - 1) < apart(after) {
                after - 1
            } else {
                after
            };
            pins[nearest] = self
                .point(index)
                .height_m
                .map(|z| z as f32)
                .or(pins[nearest]);
        }
        pins
    }

    /// Stations whose level is what each point rises by: up to its own height from `ground`, or
    /// else `usual_m`.
    pub fn rises(&self, ground: &Field, usual_m: f32, spacing_m: f64) -> Vec<Station> {
        let rise_m = |point: &Waypoint| match point.height_m {
            Some(height_m) => height_m as f32 - ground.anywhere(point.position_m),
            None => usual_m,
        };
        let station = |knot: &Knot<f32>| Station {
            position_m: knot.position_m,
            level_m: self.between(knot.load, rise_m),
            width_m: self.width_at(knot.load),
            ..Station::default()
        };
        Self::spaced(&self.spline(), spacing_m)
            .iter()
            .map(station)
            .collect()
    }
}
