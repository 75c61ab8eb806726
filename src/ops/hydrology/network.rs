//! Streams as smooth curves, traced once on the survey grid and drawn crisply at any resolution.

use serde::{Deserialize, Serialize};

use super::Drainage;
use crate::field::math::{length, lerp, smoothstep, unit};
use crate::field::{Field, Window};
use crate::ops::noise::{Fade, basis};

/// A point on a stream.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Station {
    /// A fractional column and row of the survey grid.
    pub at: [f32; 2],
    /// The height of the water, which never rises downstream.
    pub level_m: f32,
    pub catchment_m2: f32,
}

impl Station {
    fn towards(self, other: Self, t: f32) -> Self {
        let at = [0, 1].map(|axis| lerp(self.at[axis], other.at[axis], t));
        Self {
            at,
            level_m: lerp(self.level_m, other.level_m, t),
            catchment_m2: lerp(self.catchment_m2, other.catchment_m2, t),
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Network {
    /// Short straight pieces, each from upstream to downstream.
    pub pieces: Vec<[Station; 2]>,
    pub survey_cell_m: [f64; 2],
}

#[derive(Clone, Copy, Debug)]
pub struct Tracing {
    /// A stream starts where this much land drains to it.
    pub source_m2: f32,
    /// How widely streams swing on flat ground, from 0 to 1.
    pub meander: f32,
    /// Ground gentler than this slope counts as flat.
    pub flat_slope: f32,
    pub seed: u32,
}

/// One sample that a stream passes through.
struct Knot {
    station: Station,
    /// Itself at a mouth.
    next: usize,
    /// The largest stream that flows in; itself at a source.
    previous: usize,
}

const PIECES_PER_KNOT: usize = 3;

impl Network {
    /// `ground` covers the drainage's window, `areas` are its catchments in cells, and `levels` the
    /// water's height.
    pub fn trace(
        drainage: &Drainage,
        areas: &[f32],
        levels: &[f32],
        ground: &Field,
        tracing: Tracing,
    ) -> Self {
        let survey_cell_m = drainage.window.grid.cell_m();
        let mut knots = knots(drainage, areas, levels, tracing.source_m2);
        smooth(&mut knots, 3);
        swing(&mut knots, ground, tracing);
        smooth(&mut knots, 1);
        // A quadratic B-spline: from the middle of one link, past the knot, to the middle of the
        // next.
        let on_curve = |index: usize, t: f32| {
            let Knot {
                station,
                next,
                previous,
            } = knots[index];
            let leaving = match knots[next].previous == index {
                true => station.towards(knots[next].station, 0.5),
                false => station,
            };
            knots[previous]
                .station
                .towards(station, 0.5)
                .towards(station, t)
                .towards(station.towards(leaving, t), t)
        };
        let mut pieces = Vec::new();
        for (index, knot) in knots.iter().enumerate() {
            let along = |step: usize| on_curve(index, step as f32 / PIECES_PER_KNOT as f32);
            pieces.extend((0..PIECES_PER_KNOT).map(|step| [along(step), along(step + 1)]));
            if knot.next != index && knots[knot.next].previous != index {
                let joint = on_curve(knot.next, 0.5);
                pieces.push([
                    knot.station,
                    Station {
                        at: joint.at,
                        level_m: joint.level_m.min(knot.station.level_m),
                        ..knot.station
                    },
                ]);
            }
        }
        Self {
            pieces,
            survey_cell_m,
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.pieces.as_slice())
    }

    /// Starting from `planes`, lets `paint` change each sample within `reach_m` of a stream, given
    /// the nearest station of each piece nearby and the distance to it.
    pub fn draw<const N: usize>(
        &self,
        planes: [&Field; N],
        reach_m: impl Fn(Station) -> f32 + Sync,
        paint: impl Fn(&mut [f32; N], Station, f32) + Sync,
    ) -> [Field; N] {
        let window: Window = planes[0].window();
        let cell_m = window.grid.cell_m();
        // Metres east and south of the world's north-west corner.
        let place = |station: Station| {
            [0, 1].map(|axis| f64::from(station.at[axis]) * self.survey_cell_m[axis])
        };
        let span = |piece: &[Station; 2], axis: usize| {
            let ends = piece.map(|station| place(station)[axis]);
            let reach_m = f64::from(reach_m(piece[1]));
            let first = ((ends[0].min(ends[1]) - reach_m) / cell_m[axis]).ceil() as i32;
            let last = ((ends[0].max(ends[1]) + reach_m) / cell_m[axis]).floor() as i32;
            first.max(window.first()[axis])..last.min(window.last()[axis]) + 1
        };
        let mut by_row = vec![Vec::new(); window.height];
        for piece in &self.pieces {
            let columns = span(piece, 0);
            for row in span(piece, 1).filter(|_| !columns.is_empty()) {
                by_row[(row - window.y) as usize].push((piece, columns.clone()));
            }
        }
        Field::costly(window, |row, outs: &mut [&mut [f32]; N]| {
            outs.iter_mut()
                .zip(planes)
                .for_each(|(out, plane)| out.copy_from_slice(plane.row(row)));
            for (piece, columns) in &by_row[row] {
                let start = place(piece[0]);
                let end = place(piece[1]);
                let reach_m = reach_m(piece[1]);
                let [run_x, run_y] = [0, 1].map(|axis| (end[axis] - start[axis]) as f32);
                let y = (f64::from(window.y + row as i32) * cell_m[1] - start[1]) as f32;
                let per_square = 1.0 / (run_x * run_x + run_y * run_y).max(1e-12);
                for column in columns.clone() {
                    let x = (f64::from(column) * cell_m[0] - start[0]) as f32;
                    let at = (column - window.x) as usize;
                    let t = unit((x * run_x + y * run_y) * per_square);
                    let distance_m = length(x - t * run_x, y - t * run_y);
                    if distance_m < reach_m {
                        let mut values: [f32; N] = std::array::from_fn(|plane| outs[plane][at]);
                        paint(&mut values, piece[0].towards(piece[1], t), distance_m);
                        outs.iter_mut()
                            .zip(values)
                            .for_each(|(out, value)| out[at] = value);
                    }
                }
            }
        })
    }
}

/// The samples that carry a stream, each before the one it flows to.
fn knots(drainage: &Drainage, areas: &[f32], levels: &[f32], source_m2: f32) -> Vec<Knot> {
    let window = drainage.window;
    let cell_m2 = window.grid.cell_m().iter().product::<f64>() as f32;
    let wet: Vec<usize> = drainage
        .order
        .iter()
        .map(|&at| at as usize)
        .filter(|&at| areas[at] * cell_m2 >= source_m2.max(4.0 * cell_m2))
        .collect();
    let mut index_of = vec![0; areas.len()];
    wet.iter()
        .enumerate()
        .for_each(|(index, &at)| index_of[at] = index);
    let knot = |(index, &at): (usize, &usize)| {
        let place = [
            window.x + (at % window.width) as i32,
            window.y + (at / window.width) as i32,
        ]
        .map(|index| index as f32);
        let station = Station {
            at: place,
            level_m: levels[at],
            catchment_m2: areas[at] * cell_m2,
        };
        Knot {
            station,
            next: index_of[drainage.receivers[at] as usize],
            previous: index,
        }
    };
    let mut knots: Vec<Knot> = wet.iter().enumerate().map(knot).collect();
    for index in 0..knots.len() {
        let next = knots[index].next;
        let rival = knots[knots[index].next].previous;
        if next != index
            && (rival == next
                || knots[index].station.catchment_m2 > knots[rival].station.catchment_m2)
        {
            knots[next].previous = index;
        }
    }
    knots
}

/// Takes the grid's corners out of the streams. Mouths stay where they are.
fn smooth(knots: &mut [Knot], passes: usize) {
    for _ in 0..passes {
        let places: Vec<[f32; 2]> = knots.iter().map(|knot| knot.station.at).collect();
        for (index, knot) in knots
            .iter_mut()
            .enumerate()
            .filter(|(index, knot)| knot.next != *index)
        {
            knot.station.at = [0, 1].map(|axis| {
                0.5 * places[index][axis]
                    + 0.25 * (places[knot.next][axis] + places[knot.previous][axis])
            });
        }
    }
}

/// Swings streams from side to side as far as flat ground lets them; larger ones in longer bends.
fn swing(knots: &mut [Knot], ground: &Field, tracing: Tracing) {
    let cell_m = ground.window().grid.spacing_m() as f32;
    let height = |at: [f32; 2]| ground.bilinear(at.map(f64::from));
    let mut phases = vec![0.0_f32; knots.len()];
    let mut pushes = vec![[0.0; 2]; knots.len()];
    for (index, knot) in knots
        .iter()
        .enumerate()
        .rev()
        .filter(|(index, knot)| knot.next != *index)
    {
        let here = knot.station;
        let before = knots[knot.previous].station;
        let after = knots[knot.next].station;
        let bend_cells = (0.11 * here.catchment_m2.sqrt() / cell_m).clamp(7.0, 18.0);
        let lattice = basis::Lattice {
            cell: [0; 2],
            seed: tracing.seed,
        };
        let mood = |shift: f32| {
            basis::value(
                lattice,
                Fade::Cubic,
                here.at[0] / 9.0 + shift,
                here.at[1] / 9.0,
            )[0]
        };
        phases[index] =
            phases[knot.next] + std::f32::consts::TAU / bend_cells * (1.0 + 1.2 * mood(0.0));
        let [east, south] = [0, 1].map(|axis| after.at[axis] - before.at[axis]);
        let run = length(east, south).max(1e-3);
        let flatness = smoothstep(
            tracing.flat_slope,
            0.3 * tracing.flat_slope,
            (before.level_m - after.level_m) / (run * cell_m),
        );
        let reach = 0.36
            * tracing.meander
            * bend_cells
            * flatness
            * (1.0 + 1.4 * mood(57.0))
            * libm::sinf(phases[index]);
        let push = |share: f32| [-south, east].map(|part| part / run * reach * share);
        let climbs = |push: [f32; 2]| {
            height([here.at[0] + push[0], here.at[1] + push[1]]) - height(here.at)
                > 0.6 * tracing.flat_slope * cell_m
        };
        pushes[index] = [1.0, 0.75, 0.5, 0.25]
            .map(push)
            .into_iter()
            .find(|&push| !climbs(push))
            .unwrap_or_default();
    }
    knots.iter_mut().zip(pushes).for_each(|(knot, push)| {
        knot.station.at = [0, 1].map(|axis| knot.station.at[axis] + push[axis])
    });
}
