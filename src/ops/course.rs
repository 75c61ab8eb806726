//! Rivers and roads as lines with heights and widths.

use serde::{Deserialize, Serialize};

use super::choice;

choice! {
    #[derive(Serialize, Deserialize)]
    pub enum CourseKind {
        River = "river",
        /// A bend that its river has cut off.
        Oxbow = "oxbow",
        Road = "road",
    }
}

/// What is out of the ordinary about a stretch of road.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Mark {
    #[default]
    None,
    /// It crosses water, and leaves the ground there alone.
    Bridge,
    /// It cannot keep its limits.
    Trouble,
}

/// A point on a course.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Station {
    /// East and north of the world's centre. A course that crosses a seam runs on past it.
    pub position_m: [f64; 2],
    /// Of the water or the roadway.
    pub level_m: f32,
    pub width_m: f32,
    /// Of the water in mid-stream, as is its speed.
    pub depth_m: f32,
    pub speed_m_per_s: f32,
    pub mark: Mark,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Course {
    pub kind: CourseKind,
    /// A river's run downstream.
    pub stations: Vec<Station>,
}

impl Course {
    pub fn bytes(&self) -> usize {
        size_of_val(self.stations.as_slice())
    }
}

/// The stations of each course of some kinds.
pub fn lines_of<'a>(courses: &'a [Course], kinds: &[CourseKind]) -> Vec<&'a [Station]> {
    let wanted = courses.iter().filter(|course| kinds.contains(&course.kind));
    wanted.map(|course| &course.stations[..]).collect()
}

pub fn distance_m(a: [f64; 2], b: [f64; 2]) -> f64 {
    let [east_m, north_m] = [b[0] - a[0], b[1] - a[1]];
    (east_m * east_m + north_m * north_m).sqrt()
}

/// The unit vector from one position to another, or zero if they are the same.
pub fn heading(from_m: [f64; 2], to_m: [f64; 2]) -> [f64; 2] {
    let length_m = distance_m(from_m, to_m).max(1e-9);
    [0, 1].map(|axis| (to_m[axis] - from_m[axis]) / length_m)
}

/// A position moved along a vector.
pub fn moved(position_m: [f64; 2], along: [f64; 2], metres: f64) -> [f64; 2] {
    [0, 1].map(|axis| position_m[axis] + along[axis] * metres)
}

/// A vector turned a quarter to the left.
pub fn left_of([east, north]: [f64; 2]) -> [f64; 2] {
    [-north, east]
}

/// A vector turned to the left.
pub fn turned(way: [f64; 2], radians: f64) -> [f64; 2] {
    let (sin, cos) = libm::sincos(radians);
    moved(way.map(|part| part * cos), left_of(way), sin)
}

/// The stations that are at least `spacing_m` apart, and the last. Broad shapes need no more.
pub fn thinned(stations: &[Station], spacing_m: f64) -> Vec<Station> {
    let mut kept: Vec<Station> = Vec::new();
    for (index, station) in stations.iter().enumerate() {
        let is_apart =
            |last: &Station| distance_m(last.position_m, station.position_m) >= spacing_m;
        if index + 1 == stations.len() || kept.last().is_none_or(is_apart) {
            kept.push(*station);
        }
    }
    kept
}
