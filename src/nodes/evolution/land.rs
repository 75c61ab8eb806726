//! What one level hands to the next.

use super::plane::{Plane, update, zip};
use crate::field::Field;

pub const PLANES: usize = 11;

#[derive(Clone)]
pub struct Land<T = Field> {
    /// Before any beds stand out of it.
    pub height: T,
    /// The old surface that the valleys are cut into.
    pub surface: T,
    /// The part of the height that is in steps with sharp edges, which beds do not reshape.
    pub banks: T,
    /// In square metres, weighted by rain.
    pub catchment: T,
    /// The depth of a floor's sediment. Beside a floor it is negative and runs on smoothly, so that
    /// the floor's edge is sharp at any resolution.
    pub sediment: T,
    /// The rest are from 0 to 1. These three say where ice wore the land, and what lies on it.
    pub ice: T,
    pub lava: T,
    pub scree: T,
    /// And these are the node's masks, which levels finer than a preview only sharpen.
    pub flow: T,
    pub rock: T,
    pub deposits: T,
}

impl<T> Land<T> {
    /// The two heights come first.
    pub fn into_planes(self) -> [T; PLANES] {
        [
            self.height,
            self.surface,
            self.banks,
            self.catchment,
            self.sediment,
            self.ice,
            self.lava,
            self.scree,
            self.flow,
            self.rock,
            self.deposits,
        ]
    }

    pub fn from_planes(planes: [T; PLANES]) -> Self {
        let [
            height,
            surface,
            banks,
            catchment,
            sediment,
            ice,
            lava,
            scree,
            flow,
            rock,
            deposits,
        ] = planes;
        Self {
            height,
            surface,
            banks,
            catchment,
            sediment,
            ice,
            lava,
            scree,
            flow,
            rock,
            deposits,
        }
    }
}

impl Land<Plane> {
    pub fn without_banks(&self) -> Plane {
        zip([&self.height, &self.banks], |[z, banks]| z - banks)
    }

    /// Raises the land and its old surface together, so that no stream finds more to cut.
    pub fn lift(&mut self, rise_m: &[f32]) {
        for plane in [&mut self.height, &mut self.surface] {
            update(plane, [rise_m], |z, [rise_m]| z + rise_m);
        }
    }

    /// Adds a relief whose steps finer levels keep sharp. `shares` says how much of it.
    pub fn add_banks(&mut self, rise_m: &[f32], shares: &[f32]) {
        for plane in [&mut self.height, &mut self.banks] {
            update(plane, [rise_m, shares], |z, [rise_m, share]| {
                z + rise_m * share
            });
        }
    }
}
