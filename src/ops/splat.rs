//! Layers of materials over the land.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::material::Material;
use crate::field::Field;

/// The most layers that any splat has, with those that it lies over. Godot takes no more.
pub const MAX_LAYERS: usize = 32;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Splat {
    /// One for each material; they sum to 1.
    pub weights: Vec<Field>,
    pub materials: Arc<[Material]>,
    /// Linear light.
    pub color: [Field; 3],
}

impl Splat {
    /// With `under` in the share of each sample that this one's weights and colour leave `uncovered`.
    pub fn over(self, under: &Self, uncovered: &Field) -> Self {
        let shown = |weight: &Field| {
            Field::zip([weight, uncovered], |[weight, uncovered]| {
                weight * uncovered
            })
        };
        Self {
            weights: under
                .weights
                .iter()
                .map(shown)
                .chain(self.weights)
                .collect(),
            materials: [&under.materials[..], &self.materials[..]].concat().into(),
            color: [0, 1, 2].map(|channel| {
                let planes = [&self.color[channel], &under.color[channel], uncovered];
                Field::zip(planes, |[own, under, uncovered]| own + under * uncovered)
            }),
        }
    }
}
