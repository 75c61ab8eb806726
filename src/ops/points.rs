//! Things that stand on the land: plants and rocks.

use std::sync::Arc;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::choice;
use crate::field::Window;

const POINTS_PER_JOB: usize = 1 << 14;

choice! {
    #[derive(Serialize, Deserialize)]
    pub enum Species {
        Conifer = "conifer",
        Broadleaf = "broadleaf",
        Bush = "bush",
        Rock = "rock",
        Pine = "pine",
        Birch = "birch",
        Cypress = "cypress",
        Juniper = "juniper",
        Acacia = "acacia",
        Palm = "palm",
        Kapok = "kapok",
        Cactus = "cactus",
        Sage = "sage",
        Fern = "fern",
    }
}

impl Species {
    /// Of a grown one.
    pub fn height_m(self) -> f32 {
        match self {
            Self::Kapok => 26.0,
            Self::Conifer => 21.0,
            Self::Pine => 18.0,
            Self::Broadleaf | Self::Birch => 16.0,
            Self::Cypress | Self::Palm => 14.0,
            Self::Acacia => 8.0,
            Self::Juniper | Self::Cactus => 5.0,
            Self::Bush => 2.2,
            Self::Rock => 1.2,
            Self::Sage | Self::Fern => 1.0,
        }
    }

    pub fn is_tree(self) -> bool {
        !matches!(
            self,
            Self::Bush | Self::Rock | Self::Cactus | Self::Sage | Self::Fern
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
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

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Points(pub Arc<[Point]>);

/// Whether a position lies in the cell south-east of one of the window's samples. Windows that
/// share no sample share no point.
pub fn owns(window: &Window, position_m: [f64; 2]) -> bool {
    let cell = window.grid.locate(position_m);
    let inside = |axis: usize| {
        window.grid.endless || (0.0..f64::from(window.grid.samples[axis] - 1)).contains(&cell[axis])
    };
    (0..2).all(|axis| {
        inside(axis)
            && (f64::from(window.first()[axis])..f64::from(window.last()[axis] + 1))
                .contains(&cell[axis])
    })
}

impl Points {
    pub fn within(&self, window: Window) -> Self {
        let is_owned = |point: &Point| owns(&window, point.position_m);
        let points = || self.0.par_iter().with_min_len(POINTS_PER_JOB);
        if points().all(is_owned) {
            return self.clone();
        }
        let owned: Vec<Point> = points().copied().filter(is_owned).collect();
        Self(owned.into())
    }
}
