//! Layers of materials over the land.

use std::sync::Arc;

use super::material::Material;
use crate::field::Field;

/// The most layers that any splat has.
pub const MAX_LAYERS: usize = 8;

#[derive(Clone, Debug)]
pub struct Splat {
    /// One for each material; they sum to 1.
    pub weights: Vec<Field>,
    pub materials: Arc<[Material]>,
    /// Linear light.
    pub color: [Field; 3],
}
