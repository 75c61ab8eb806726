//! Volcanoes for a sketch that has none. Each stands on high ground, and its flanks bury the older
//! land around it.

use super::overview::Overview;
use super::plane::{Plane, noise, patch};
use crate::field::Grid;
use crate::field::math::{length, lerp, max, min, pow, random, reseed, smooth_max, smoothstep};

/// A sketch has smooth flanks already if its slope changes, over what is kept, by less than about
/// these shares of itself. A survey of a volcano gives 0.13, and a fractal 0.5 or more.
const SMOOTH_FLANKS: [f32; 2] = [0.22, 0.35];
/// The largest cone's radius, in the regime's valleys and at least in the breadth that is kept.
const RADIUS_VALLEYS: f32 = 20.0;
const RADIUS_KEPT: f32 = 7.0;
/// Its height against that, and how many radii out its flanks end.
const HEIGHT: f32 = 0.36;
const REACH: f32 = 1.6;
/// How sharply the flanks steepen towards the summit.
const CONCAVITY: f32 = 3.5;
/// Cones stand this many times the sum of their radii apart.
const SPACING: f32 = 1.2;
/// The least and the most radius of a crater, against its cone's.
const CRATERS: [f32; 2] = [0.06, 0.13];

#[derive(Clone, Copy)]
struct Cone {
    /// A sample, and its column and row.
    summit: usize,
    place: [f32; 2],
    /// In cells.
    radius: f32,
}

impl Cone {
    /// Itself, and in a world that repeats, as it stands in each of the worlds round about.
    fn copies(self, grid: Grid) -> impl Iterator<Item = Self> {
        let shifts = move |axis: usize| {
            let period = grid.period(axis).unwrap_or(0);
            (-period.signum()..=period.signum()).map(move |world| (world * period) as f32)
        };
        shifts(1).flat_map(move |south| {
            shifts(0).map(move |east| Self {
                place: [self.place[0] + east, self.place[1] + south],
                ..self
            })
        })
    }
}

/// How much of each sample is a flank, and how much is a crater, from 0 to 1.
pub struct Cones {
    pub flanks: Plane,
    pub craters: Plane,
}

/// `None` if none are needed.
pub fn build(view: &Overview<'_>, sketch: &mut [f32]) -> Option<Cones> {
    let (regime, window) = (view.regime, view.window);
    if !regime.builds_cones {
        return None;
    }
    let [slope, change] = [&*sketch, &view.relief(sketch)].map(|plane| view.median_slope(plane));
    let need = smoothstep(SMOOTH_FLANKS[0], SMOOTH_FLANKS[1], change / (slope + 1e-6));
    if need == 0.0 {
        return None;
    }

    let largest_m = max(RADIUS_VALLEYS * regime.valley_m, RADIUS_KEPT * view.kept_m);
    let largest_m = min(largest_m, 0.85 * window.grid.extent_m() as f32);
    let base = view.blur(sketch, 0.4 * largest_m / view.kept_m);
    let lobes = noise(window, 0.7 * largest_m, 2, 1.5, reseed(regime.seed, 8));

    let mut surface = vec![f32::MIN; sketch.len()];
    let mut flanks = vec![0.0; sketch.len()];
    let cones = (0..).zip(place(view, sketch, largest_m));
    for (index, cone) in
        cones.flat_map(|(index, cone)| cone.copies(window.grid).map(move |cone| (index, cone)))
    {
        let radius_m = cone.radius * view.cell_m;
        // A crater must be about as broad as what is kept, or it would be worn away.
        let crater = lerp(CRATERS[0], CRATERS[1], random(regime.seed, 400 + index));
        let crater = max(crater, min(0.8 * view.kept_m / radius_m, 0.2));

        let [columns, rows] = patch(window, cone.place, [REACH * cone.radius; 2]);
        for row in rows {
            for column in columns.clone() {
                let at = row * window.width + column;
                let out =
                    length(column as f32 - cone.place[0], row as f32 - cone.place[1]) / cone.radius;
                let out = out * (1.0 + 0.3 * min(out, 1.0) * lobes[at]);
                let flank = pow(max(1.0 - max(out, crater) / REACH, 0.0), CONCAVITY);
                let bowl = 1.3 * crater * smoothstep(crater, 0.2 * crater, out);

                // Its foot follows the old land, and dips under it at last.
                let foot_m = lerp(base[cone.summit], base[at], smoothstep(0.0, 0.8, out))
                    - 0.025 * radius_m * out * out;
                let height_m = foot_m + need * HEIGHT * radius_m * (flank - bowl);
                if height_m > surface[at] {
                    surface[at] = height_m;
                    flanks[at] = smoothstep(crater, 1.6 * crater, out);
                }
            }
        }
    }

    // The old land is worn down, and shows between the cones.
    let mut craters = vec![0.0; sketch.len()];
    let worn = view.blur(sketch, 0.6);
    for at in 0..sketch.len() {
        let old = lerp(sketch[at], worn[at], need);
        let cone = max(surface[at], old - largest_m);
        let buried = need
            * smoothstep(-0.02, 0.02, (cone - 0.5 * (base[at] + old)) / largest_m)
            * f32::from(surface[at] > f32::MIN);
        sketch[at] = lerp(smooth_max(old, cone, 0.1 * view.cell_m), cone, buried);
        craters[at] = buried * (1.0 - flanks[at]);
        flanks[at] *= buried;
    }
    Some(Cones { flanks, craters })
}

/// From the highest ground down, wherever there is still room.
fn place(view: &Overview<'_>, sketch: &[f32], largest_m: f32) -> Vec<Cone> {
    let window = view.window;
    let ground = view.blur(sketch, 0.15 * largest_m / view.kept_m);
    let largest = largest_m / view.cell_m;

    // Summits keep away from the world's edge.
    let middle = [window.width, window.height].map(|count| 0.5 * (count - 1) as f32);
    let reach = window
        .grid
        .samples
        .map(|count| max(0.5 * count as f32 - 0.3 * largest, 1.0));
    let [columns, rows] = patch(window, middle, reach);
    let mut summits: Vec<usize> = rows
        .flat_map(|row| {
            columns
                .clone()
                .map(move |column| row * window.width + column)
        })
        .collect();
    summits.sort_by(|&a, &b| ground[b].total_cmp(&ground[a]));
    summits.truncate(summits.len().div_ceil(2));

    let mut cones: Vec<Cone> = Vec::new();
    for summit in summits {
        let luck = random(view.regime.seed, 200 + cones.len() as u32);
        let radius = largest
            * if cones.is_empty() {
                1.0
            } else {
                lerp(0.2, 1.1, luck * luck)
            };
        let place = [
            (summit % window.width) as f32,
            (summit / window.width) as f32,
        ];
        let is_clear = |other: Cone| {
            length(place[0] - other.place[0], place[1] - other.place[1])
                > SPACING * (radius + other.radius)
        };
        if cones
            .iter()
            .flat_map(|cone| cone.copies(window.grid))
            .all(is_clear)
        {
            cones.push(Cone {
                summit,
                place,
                radius,
            });
        }
    }
    cones
}
