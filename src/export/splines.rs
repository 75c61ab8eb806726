//! A package's rivers and roads, as lines for an engine's spline tools.

use serde::Serialize;

use crate::ops::Choice;
use crate::ops::course::{Course, CourseKind, Mark, Station};

pub const SPLINES_FILE: &str = "splines.json";

/// Straight lines between the points that are written stay this close to the true line and width.
const TOLERANCE_M: f64 = 0.1;

#[derive(Serialize)]
struct Spline {
    kind: &'static str,
    points: Vec<Point>,
}

#[derive(Serialize)]
struct Point {
    east_m: f64,
    north_m: f64,
    /// Of the water or the roadway.
    height_m: f64,
    width_m: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    depth_m: Option<f64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    bridge: bool,
}

fn numbers(station: &Station) -> [f64; 4] {
    let [east_m, north_m] = station.position_m;
    [
        east_m,
        north_m,
        station.level_m.into(),
        station.width_m.into(),
    ]
}

/// Whether one straight piece can stand for all of these stations, which are about evenly spaced.
fn is_straight(stations: &[Station]) -> bool {
    let [first, last] = [0, stations.len() - 1].map(|index| numbers(&stations[index]));
    let is_bridge = |station: &Station| station.mark == Mark::Bridge;
    stations
        .iter()
        .enumerate()
        .take(stations.len() - 1)
        .all(|(index, station)| {
            let t = index as f64 / (stations.len() - 1) as f64;
            let is_near = |part: usize| {
                (first[part] + t * (last[part] - first[part]) - numbers(station)[part]).abs()
                    <= TOLERANCE_M
            };
            (0..4).all(is_near) && is_bridge(station) == is_bridge(&stations[0])
        })
}

fn spline(course: &Course) -> Spline {
    let stations = &course.stations;
    let mut kept = vec![0];
    for next in 2..stations.len() {
        if !is_straight(&stations[kept[kept.len() - 1]..=next]) {
            kept.push(next - 1);
        }
    }
    kept.push(stations.len() - 1);

    let millimetres = |metres: f64| (1000.0 * metres).round() / 1000.0;
    let point = |index: usize| {
        let station = &stations[index];
        let [east_m, north_m, height_m, width_m] = numbers(station).map(millimetres);
        Point {
            east_m,
            north_m,
            height_m,
            width_m,
            depth_m: (course.kind != CourseKind::Road).then(|| millimetres(station.depth_m.into())),
            bridge: station.mark == Mark::Bridge,
        }
    };
    Spline {
        kind: course.kind.name(),
        points: kept.into_iter().map(point).collect(),
    }
}

/// JSON, with one spline a line.
pub fn text(courses: &[Course]) -> String {
    let line =
        |course: &Course| serde_json::to_string(&spline(course)).expect("a spline is plain data");
    let lines: Vec<String> = courses.iter().map(line).collect();
    format!("{{\"splines\": [\n{}\n]}}\n", lines.join(",\n"))
}
