//! A column of unequal beds, and the slopes that they hold.
//!
//! A hard bed retreats at the pace of the soft one beneath it, so the land keeps its plan and only
//! its profile changes: cliff, talus, and a bench on the next hard bed. The land is therefore
//! evolved as if of one rock, and each height mapped to its place in that profile.

use serde::{Deserialize, Serialize};

use crate::field::math::{lerp, max, random, split};

/// The column repeats after this many hard beds.
const UNITS: u32 = 7;
const TABLE_STEPS: usize = 1024;
/// The slope of each part of a unit, against that of land with no beds.
const CLIFF: f32 = 6.0;
const LEDGE: f32 = 0.6;
const TALUS: f32 = 2.2;
const FOOTSLOPE: f32 = 1.2;
const BENCH: f32 = 0.22;
/// And of the cap's own top, near its rim.
const PLATEAU: f32 = 0.2;
/// And of the plain below the last tier.
const PLAIN: f32 = 0.06;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Beds {
    /// How far hard beds stand out as cliffs, from 0 to 1.
    pub strength: f32,
    /// About the height from the top of one cliff to the top of the next.
    pub thickness_m: f32,
    /// Their fall for each metre east and north.
    pub dip: [f32; 2],
    pub cap: Cap,
}

/// A hard bed with nothing left above it, to which the others are parallel.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Cap {
    None,
    OnHighGround,
    /// The first of `tiers` cliffs, below which is a plain.
    Level {
        top_m: f32,
        tiers: u32,
    },
}

impl Beds {
    pub const NONE: Self = Self {
        strength: 0.0,
        thickness_m: 300.0,
        dip: [0.0; 2],
        cap: Cap::None,
    };
}

/// One height in the column.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Horizon {
    /// How far the beds move it up.
    pub shift_m: f32,
    /// 1 on a cliff.
    pub hardness: f32,
    /// From 0 to 1, and the same all through one bed.
    pub bed: f32,
}

/// One unit from the top down, as the span of each part in land with no beds, and its slope. The
/// spans sum to 1, and so do the heights that they make.
fn profile(cliff_share: f32, ledge_share: f32) -> [(f32, f32); 6] {
    /// The share of the cliff that is above its ledge, and that of the debris which stands as talus.
    const ABOVE_LEDGE: f32 = 0.4;
    const AS_TALUS: f32 = 0.55;

    let cliff = cliff_share / CLIFF;
    let ledge = ledge_share / LEDGE;
    let rest_height = 1.0 - cliff_share - ledge_share;
    let debris_run = AS_TALUS / TALUS + (1.0 - AS_TALUS) / FOOTSLOPE;
    let debris_height = (rest_height / BENCH - (1.0 - cliff - ledge)) / (1.0 / BENCH - debris_run);
    [
        (ABOVE_LEDGE * cliff, CLIFF),
        (ledge, LEDGE),
        ((1.0 - ABOVE_LEDGE) * cliff, CLIFF),
        (AS_TALUS * debris_height / TALUS, TALUS),
        ((1.0 - AS_TALUS) * debris_height / FOOTSLOPE, FOOTSLOPE),
        ((rest_height - debris_height) / BENCH, BENCH),
    ]
}

#[derive(Serialize, Deserialize)]
pub struct Column {
    beds: Beds,
    period_m: f32,
    mean_shift_m: f32,
    /// Downwards from the top of a hard bed, through one period.
    table: Vec<Horizon>,
}

impl Column {
    pub fn new(beds: Beds, seed: u32) -> Self {
        let units = if let Cap::Level { tiers, .. } = beds.cap {
            tiers
        } else {
            UNITS
        };
        // A cap stands as a sheer rim, and the massive bed below it holds a bench and an inner gorge.
        let is_massive = |unit: u32| unit < 2 && beds.cap != Cap::None;
        let weight = |unit: u32| {
            if is_massive(unit) {
                [1.0, 1.4][unit as usize]
            } else {
                lerp(0.35, 1.7, random(seed, 2 * unit))
            }
        };
        let per_weight_m = match beds.cap {
            Cap::OnHighGround => beds.thickness_m,
            _ => beds.thickness_m * units as f32 / (0..units).map(weight).sum::<f32>(),
        };

        // Each part's span in the land without beds, and its slope.
        let mut parts: Vec<(f32, f32)> = Vec::new();
        for unit in 0..units {
            let thickness_m = per_weight_m * weight(unit);
            let least = if is_massive(unit) { 0.33 } else { 0.15 };
            let cliff_share = lerp(least, 0.55, random(seed, 2 * unit + 1));
            // Some cliffs are sheer, and some are split by a ledge.
            let ledge_share = max(lerp(-0.06, 0.04, random(seed, 50 + unit)), 0.0);
            parts.extend(
                profile(cliff_share, ledge_share).map(|(span, slope)| (span * thickness_m, slope)),
            );
        }

        let period_m: f32 = parts.iter().map(|(span_m, _)| span_m).sum();
        let mut table = Vec::new();
        let mut top_m = 0.0;
        let mut shift_m = 0.0;
        for (index, &(span_m, slope)) in (0..).zip(&parts) {
            // A bench is the top of the next bed, strewn with what is left of this one.
            let bed = random(
                seed,
                100 + index - u32::from(slope == FOOTSLOPE) - 2 * u32::from(slope == BENCH),
            );
            while let depth_m = table.len() as f32 * period_m / TABLE_STEPS as f32
                && depth_m < top_m + span_m
            {
                let shift_m = shift_m - (slope - 1.0) * (depth_m - top_m);
                table.push(Horizon {
                    shift_m,
                    hardness: f32::from(u8::from(slope == CLIFF)),
                    bed,
                });
            }
            top_m += span_m;
            shift_m -= (slope - 1.0) * span_m;
        }
        table.resize(TABLE_STEPS + 1, table[0]);
        table[TABLE_STEPS] = table[0];
        let total_m: f32 = table.iter().map(|horizon| horizon.shift_m).sum();
        Self {
            beds,
            period_m,
            mean_shift_m: beds.strength * total_m / table.len() as f32,
            table,
        }
    }

    /// What the beds move land by, on average over all heights.
    pub fn mean_shift_m(&self) -> f32 {
        self.mean_shift_m
    }

    /// `rise_m` is above the datum, in the land without beds.
    #[inline]
    pub fn at(&self, rise_m: f32) -> Horizon {
        if self.beds.cap != Cap::None && rise_m >= 0.0 {
            // Less is left of the rock above it, the higher that stood. A level cap is all but bare.
            let deepest_m = match self.beds.cap {
                Cap::Level { top_m, .. } => 0.2 * top_m,
                _ => 3.0 * self.beds.thickness_m,
            };
            let left_m = PLATEAU * rise_m / (1.0 + rise_m / deepest_m);
            let shift_m = self.beds.strength * (left_m - rise_m);
            return Horizon {
                shift_m,
                hardness: 0.0,
                ..self.table[0]
            };
        }

        if matches!(self.beds.cap, Cap::Level { .. }) && rise_m <= -self.period_m {
            let shift_m = self.beds.strength * (PLAIN - 1.0) * (rise_m + self.period_m);
            return Horizon {
                shift_m,
                ..self.table[TABLE_STEPS - 1]
            };
        }

        let periods = max(-rise_m / self.period_m, -1e6).min(1e6);
        let (step, between) = split(split(periods).1 * TABLE_STEPS as f32);
        let step = (step as usize).min(TABLE_STEPS - 1);
        let [above, below] = [self.table[step], self.table[step + 1]];
        Horizon {
            shift_m: self.beds.strength * lerp(above.shift_m, below.shift_m, between),
            hardness: self.beds.strength * above.hardness,
            bed: above.bed,
        }
    }

    /// The mean over `spread_m` either side, so that a cliff narrower than a cell is not jagged.
    pub fn around(&self, rise_m: f32, spread_m: f32) -> Horizon {
        const TAPS: [f32; 5] = [-0.8, -0.4, 0.0, 0.4, 0.8];

        let mut mean = Horizon::default();
        for tap in TAPS {
            let horizon = self.at(rise_m + tap * spread_m);
            mean.shift_m += horizon.shift_m / TAPS.len() as f32;
            mean.hardness += horizon.hardness / TAPS.len() as f32;
            mean.bed += horizon.bed / TAPS.len() as f32;
        }
        mean
    }
}
