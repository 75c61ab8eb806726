//! Plants and rocks on a jittered grid that is hashed from position, so each stays put when the window moves.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Choice, choice};
use crate::field::math::{hash, random};
use crate::field::{Field, Window};

choice! {
    pub enum Species { Conifer = "conifer", Broadleaf = "broadleaf", Bush = "bush", Rock = "rock" }
}

impl Species {
    /// Of a typical one.
    pub fn height_m(self) -> f32 {
        match self {
            Self::Conifer => 19.0,
            Self::Broadleaf => 14.0,
            Self::Bush => 2.0,
            Self::Rock => 1.4,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    /// East and north of the world's centre.
    pub position_m: [f64; 2],
    pub ground_m: f32,
    pub species: Species,
    /// How tall it stands.
    pub size_m: f32,
    /// Clockwise from north.
    pub turn_deg: f32,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Points(pub Arc<[Point]>);

/// Whether a position lies in the cell south-east of one of the window's samples. Windows that share no sample share no point.
fn owns(window: &Window, position_m: [f64; 2]) -> bool {
    let cell = window.grid.locate(position_m);
    let inside =
        |axis: usize| window.grid.endless || (0.0..f64::from(window.grid.samples[axis] - 1)).contains(&cell[axis]);
    (0..2).all(|axis| {
        inside(axis) && (f64::from(window.first()[axis])..f64::from(window.last()[axis] + 1)).contains(&cell[axis])
    })
}

impl Points {
    pub fn within(&self, window: Window) -> Self {
        Self(self.0.iter().filter(|point| owns(&window, point.position_m)).copied().collect())
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Scatter {
    pub spacing_m: f64,
    /// How common each species is, in the order of [`Species`].
    pub shares: [f32; 4],
    pub scale: f32,
    /// How much sizes differ, from 0 to 1.
    pub variety: f32,
    pub seed: u32,
}

const MAX_CANDIDATES: f64 = 4e7;

impl Scatter {
    /// `height` holds the window with one cell of margin; `chance` gives the odds of keeping a candidate at a position.
    pub fn place(
        &self,
        window: Window,
        height: &Field,
        chance: impl Fn([f64; 2]) -> f32 + Sync,
    ) -> Result<Vec<Point>, String> {
        let (low, high) = window.grown(1).bounds_m();
        let candidates = (high[0] - low[0]) * (high[1] - low[1]) / (self.spacing_m * self.spacing_m);
        if candidates > MAX_CANDIDATES {
            return Err(format!(
                "this spacing would place up to {:.0} million things at once; raise \"spacing\"",
                candidates / 1e6
            ));
        }
        let [columns, rows] = [0, 1]
            .map(|axis| (low[axis] / self.spacing_m).floor() as i32..=(high[axis] / self.spacing_m).floor() as i32);
        let total: f32 = self.shares.iter().sum();
        let candidate = |x: i32, y: i32| {
            let draw = |index: u32| random(hash(self.seed, x, y), index);
            let position_m = [(x, 0), (y, 1)]
                .map(|(cell, index)| (f64::from(cell) + 0.05 + 0.9 * f64::from(draw(index))) * self.spacing_m);
            if !owns(&window, position_m) || draw(2) >= chance(position_m) {
                return None;
            }
            let mut left = draw(3) * total;
            let species = Species::ALL[self.shares.iter().position(|share| {
                left -= share;
                left < 0.0
            })?];
            let size_m = species.height_m() * self.scale * (1.0 + self.variety * (draw(4) + draw(5) - 1.0) * 0.8);
            Some(Point {
                position_m,
                ground_m: height.at_position(position_m),
                species,
                size_m,
                turn_deg: 360.0 * draw(6),
            })
        };
        Ok(rows.into_par_iter().flat_map_iter(|y| columns.clone().filter_map(move |x| candidate(x, y))).collect())
    }
}
