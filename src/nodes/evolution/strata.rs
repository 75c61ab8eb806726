//! The beds under one world. They change from place to place, as real ones thicken and pinch out.

use serde::{Deserialize, Serialize};

use crate::field::math::{lerp, reseed};
use crate::ops::beds::{Beds, Column, Horizon};

#[derive(Serialize, Deserialize)]
pub struct Strata {
    columns: [Column; 2],
}

impl Strata {
    pub fn new(beds: Beds, seed: u32) -> Self {
        Self {
            columns: [0, 1].map(|index| Column::new(beds, reseed(seed, index))),
        }
    }

    /// The shift alone, and more roughly, for the levels that only steer by it.
    pub fn shift_m(&self, rise_m: f32, spread_m: f32, facies: f32) -> f32 {
        let of = |column: &Column| {
            let [above, below] = [0.55, -0.55].map(|side| column.at(rise_m + side * spread_m));
            0.5 * (above.shift_m + below.shift_m)
        };
        self.between(facies, of, lerp)
    }

    /// As [`Column::around`], `facies` of the way from one column to the other.
    pub fn around(&self, rise_m: f32, spread_m: f32, facies: f32) -> Horizon {
        let mix = |one: Horizon, other: Horizon, share: f32| Horizon {
            shift_m: lerp(one.shift_m, other.shift_m, share),
            hardness: lerp(one.hardness, other.hardness, share),
            bed: lerp(one.bed, other.bed, share),
        };
        self.between(facies, |column| column.around(rise_m, spread_m), mix)
    }

    /// Most places lie in one column, and need not read the other.
    #[inline]
    fn between<T>(
        &self,
        facies: f32,
        of: impl Fn(&Column) -> T,
        mix: impl Fn(T, T, f32) -> T,
    ) -> T {
        if facies <= 0.0 || facies >= 1.0 {
            return of(&self.columns[usize::from(facies >= 1.0)]);
        }
        mix(of(&self.columns[0]), of(&self.columns[1]), facies)
    }
}
