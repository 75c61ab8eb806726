//! A closed line on the ground: what is inside it, and how far the rest is from it.

use super::corridor::Corridor;
use super::course::{self, Station, distance_m};
use super::trace;
use crate::field::{Field, Window};

pub struct Outline {
    /// The last is the first again.
    stations: Vec<Station>,
}

impl Outline {
    /// `None` until there are three points. A `rounded` one is a spline through them.
    pub fn new(points_m: &[[f64; 2]], rounded: bool) -> Option<Self> {
        /// A rounded outline has about this many sides, besides one for each point.
        const SIDES: f64 = 160.0;

        let station = |position_m: [f64; 2]| Station {
            position_m,
            ..Station::default()
        };
        let closed = points_m.iter().chain(points_m.first()).copied();
        let mut stations: Vec<Station> = closed.map(station).collect();
        if rounded {
            let knots = trace::spline(points_m, true);
            let side_m = trace::length_m(&knots) / (SIDES + 2.0 * points_m.len() as f64);
            stations = knots.iter().map(|knot| station(knot.position_m)).collect();
            stations = course::thinned(&stations, side_m);
        }
        (points_m.len() >= 3).then_some(Self { stations })
    }

    pub fn positions_m(&self) -> impl Iterator<Item = [f64; 2]> {
        self.stations.iter().map(|station| station.position_m)
    }

    pub fn length_m(&self) -> f64 {
        let sides = self.stations.windows(2);
        sides
            .map(|side| distance_m(side[0].position_m, side[1].position_m))
            .sum()
    }

    /// 1 inside and 0 outside. Where it crosses itself, all that it winds round is inside.
    pub fn inside(&self, window: Window) -> Field {
        let corner_m = |pick: fn(f64, f64) -> f64| {
            let corners = self
                .positions_m()
                .reduce(|a, b| [pick(a[0], b[0]), pick(a[1], b[1])]);
            corners.unwrap_or_default()
        };
        let copies = window.copies_of(corner_m(f64::min), corner_m(f64::max));

        Field::from_rows(window, |row, out| {
            for shift_m in &copies {
                let north_m = window.north_m(row) - shift_m[1];
                // Where each side crosses the row, and whether it heads north.
                let mut crossings: Vec<(f64, i32)> = Vec::new();
                for side in self.stations.windows(2) {
                    let [from, to] = [side[0].position_m, side[1].position_m];
                    if (from[1] <= north_m) != (to[1] <= north_m) {
                        let t = (north_m - from[1]) / (to[1] - from[1]);
                        let east_m = from[0] + t * (to[0] - from[0]) + shift_m[0];
                        crossings.push((east_m, if to[1] > from[1] { 1 } else { -1 }));
                    }
                }
                crossings.sort_by(|a, b| a.0.total_cmp(&b.0));

                let mut ahead = crossings.into_iter().peekable();
                let mut winding = 0;
                for (column, out) in out.iter_mut().enumerate() {
                    while let Some((_, way)) = ahead.next_if(|next| next.0 <= window.east_m(column))
                    {
                        winding += way;
                    }
                    if winding != 0 {
                        *out = 1.0;
                    }
                }
            }
        })
    }

    /// How far each sample is outside it, up to `limit_m`. It is 0 inside.
    pub fn distances_m(&self, window: Window, limit_m: f32) -> Field {
        let lines = [&self.stations[..]];
        let corridor = Corridor::new(&lines, limit_m);
        let [away_m] = corridor.draw([&Field::constant(window, limit_m)], |[away_m], near| {
            *away_m = near.beyond_m;
        });
        Field::zip([&away_m, &self.inside(window)], |[away_m, inside]| {
            away_m * (1.0 - inside)
        })
    }
}
