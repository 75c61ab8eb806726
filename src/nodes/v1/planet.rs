//! Noise on a sphere, stored equirectangular.

use crate::field::math::{bearing, lerp, max, reseed, smoothstep};
use crate::field::{Field, Window};
use crate::ops::noise::solid::Positions;

#[derive(Clone, Copy, Debug)]
pub struct Planet {
    /// Lattice cells a radius.
    pub frequency: f32,
    pub ocean: f32,
    pub mountains: f32,
    pub octaves: u32,
    pub seed: u32,
}

impl Planet {
    /// From about -1 to 1, with the shore at 0.
    pub fn field(&self, window: Window) -> Field {
        let [columns, rows] = window.grid.samples.map(|count| count as i32 - 1);
        // The last column is the first again, to the bit.
        let longitude = |column: usize| {
            bearing(
                360.0 * f64::from((window.x + column as i32).rem_euclid(columns))
                    / f64::from(columns),
            )
        };
        let longitudes: Vec<[f64; 2]> = (0..window.width).map(longitude).collect();
        let resolved = (0..self.octaves)
            .take_while(|&octave| {
                self.frequency * (1 << octave) as f32 * std::f32::consts::TAU < columns as f32
            })
            .count()
            .max(1) as u32;
        Field::from_rows(window, |row, out| {
            let row = window.y + row as i32;
            let [ring, up] = bearing(180.0 * f64::from(row) / f64::from(rows));
            let ring = if row == 0 || row == rows { 0.0 } else { ring };
            let mut points = Positions::collect(
                longitudes
                    .iter()
                    .map(|[sin, cos]| [ring * cos, ring * sin, up].map(|part| part as f32 + 0.0)),
            );
            let pushes = [0, 1, 2].map(|axis| {
                points.octaves(
                    [1.3 * self.frequency; 3],
                    3,
                    0.5,
                    reseed(self.seed, axis),
                    |noise| noise,
                )
            });
            for (axis, push) in points.0.iter_mut().zip(pushes) {
                axis.iter_mut()
                    .zip(push)
                    .for_each(|(at, push)| *at += 0.22 * push / self.frequency);
            }
            let land = points.octaves(
                [self.frequency; 3],
                resolved,
                0.56,
                reseed(self.seed, 3),
                |noise| noise,
            );
            let folds = points.octaves(
                [2.0 * self.frequency; 3],
                resolved.max(2) - 1,
                0.52,
                reseed(self.seed, 4),
                |noise| noise.abs() - 0.16,
            );
            for ((out, land), fold) in out.iter_mut().zip(land).zip(folds) {
                let inland = land - 0.65 * (self.ocean - 0.5);
                let ranges = max(0.1 - fold, 0.0) * 3.0;
                *out = if inland < 0.0 {
                    1.6 * inland
                } else {
                    lerp(
                        1.5 * inland,
                        0.4 * inland + ranges * ranges * smoothstep(0.0, 0.2, inland),
                        self.mountains,
                    )
                };
            }
        })
    }
}
