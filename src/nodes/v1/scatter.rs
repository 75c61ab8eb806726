//! Plants and rocks on a jittered grid that is hashed from position, so each stays put when the
//! window moves.

use rayon::prelude::*;

use crate::field::math::{hash, random};
use crate::field::{Field, Window};
use crate::ops::points::{Point, Species, owns};

#[derive(Clone, Copy, Debug)]
pub struct Scatter {
    pub spacing_m: f64,
    /// How common each species is, in the order of [`SPECIES`].
    pub shares: [f32; 4],
    pub scale: f32,
    /// How much sizes differ, from 0 to 1.
    pub variety: f32,
    pub seed: u32,
}

/// Each species that this version places, and the height of a typical one.
const SPECIES: [(Species, f32); 4] = [
    (Species::Conifer, 19.0),
    (Species::Broadleaf, 14.0),
    (Species::Bush, 2.0),
    (Species::Rock, 1.4),
];

const MAX_CANDIDATES: f64 = 4e7;

#[derive(Debug, thiserror::Error)]
#[error("this spacing would place up to {:.0} million things at once; raise \"spacing\"", .0 / 1e6)]
pub struct TooDense(f64);

impl Scatter {
    /// `height` holds the window with one cell of margin; `chance` gives the odds of keeping a
    /// candidate at a position.
    pub fn place(
        &self,
        window: Window,
        height: &Field,
        chance: impl Fn([f64; 2]) -> f32 + Sync,
    ) -> Result<Vec<Point>, TooDense> {
        let (low, high) = window.grown(1).bounds_m();
        let candidates =
            (high[0] - low[0]) * (high[1] - low[1]) / (self.spacing_m * self.spacing_m);
        if candidates > MAX_CANDIDATES {
            return Err(TooDense(candidates));
        }
        let [columns, rows] = [0, 1].map(|axis| {
            (low[axis] / self.spacing_m).floor() as i32
                ..=(high[axis] / self.spacing_m).floor() as i32
        });
        let total: f32 = self.shares.iter().sum();
        let candidate = |x: i32, y: i32| {
            let draw = |index: u32| random(hash(self.seed, x, y), index);
            let position_m = [(x, 0), (y, 1)].map(|(cell, index)| {
                (f64::from(cell) + 0.05 + 0.9 * f64::from(draw(index))) * self.spacing_m
            });
            if !owns(&window, position_m) || draw(2) >= chance(position_m) {
                return None;
            }
            let mut left = draw(3) * total;
            let (species, height_m) = SPECIES[self.shares.iter().position(|share| {
                left -= share;
                left < 0.0
            })?];
            let size_m =
                height_m * self.scale * (1.0 + self.variety * (draw(4) + draw(5) - 1.0) * 0.8);
            Some(Point {
                position_m,
                ground_m: height.at_position(position_m),
                species,
                size_m,
                turn_deg: 360.0 * draw(6),
            })
        };
        Ok(rows
            .into_par_iter()
            .flat_map_iter(|y| columns.clone().filter_map(move |x| candidate(x, y)))
            .collect())
    }
}
