//! What one level hands to the next.

use crate::field::Field;

#[derive(Clone)]
pub struct Land<T = Field> {
    /// Before any beds stand out of it.
    pub height: T,
    /// The old surface that the valleys are cut into.
    pub surface: T,
    /// In square metres, weighted by rain.
    pub catchment: T,
    /// The depth of a floor's sediment. Beside a floor it is negative and runs on smoothly, so that
    /// the floor's edge is sharp at any resolution.
    pub sediment: T,
    /// The rest are from 0 to 1: where ice wore the land, where water runs, bare rock, and floors.
    pub ice: T,
    pub flow: T,
    pub rock: T,
    pub floors: T,
    /// The flow as a preview has it, which finer levels do not sharpen.
    pub washes: T,
}

impl<T> Land<T> {
    /// The two heights come first.
    pub fn into_planes(self) -> [T; 9] {
        [
            self.height,
            self.surface,
            self.catchment,
            self.sediment,
            self.ice,
            self.flow,
            self.washes,
            self.floors,
            self.rock,
        ]
    }

    pub fn from_planes(
        [
            height,
            surface,
            catchment,
            sediment,
            ice,
            flow,
            washes,
            floors,
            rock,
        ]: [T; 9],
    ) -> Self {
        Self {
            height,
            surface,
            catchment,
            sediment,
            ice,
            flow,
            washes,
            floors,
            rock,
        }
    }
}
