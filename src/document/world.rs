//! The `[world]` table.

use super::Problem;
use super::table::Table;
use crate::field::Grid;
use crate::node::{Setting, did_you_mean};

/// Samples along one side.
pub const MAX_RESOLUTION: u32 = 1_048_577;
pub const MAX_SIZE_M: f64 = 1e8;
const MAX_ASPECT: f64 = 1000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct World {
    pub size_m: [f64; 2],
    pub columns: u32,
    /// `None` for square cells.
    pub rows: Option<u32>,
    pub seed: i64,
}

impl Default for World {
    fn default() -> Self {
        Self { size_m: [10_000.0; 2], columns: 2049, rows: None, seed: 1 }
    }
}

impl World {
    /// The grid that a build samples.
    pub fn grid(&self) -> Grid {
        self.rows.map_or_else(
            || Grid::with_columns(self.size_m, self.columns),
            |rows| Grid::new(self.size_m, [self.columns, rows]),
        )
    }

    /// This world with one setting changed, or what is wrong, worded to follow "the world".
    pub fn with(mut self, key: &str, value: &Setting) -> Result<Self, String> {
        let both = value.pair().or(value.number().map(|number| [number; 2]));
        let wrong = |expected: &str| Err(format!("has a bad \"{key}\": it must be {expected}, not {}", value.quoted()));
        let is_count = |count: &f64| count.fract() == 0.0 && (2.0..=f64::from(MAX_RESOLUTION)).contains(count);
        match (key.to_lowercase().as_str(), both) {
            ("size", Some(size)) if size.iter().all(|side| (1.0..=MAX_SIZE_M).contains(side)) => {
                if size[0].max(size[1]) > MAX_ASPECT * size[0].min(size[1]) {
                    return wrong(&format!("at most {MAX_ASPECT} times as long as it is wide"));
                }
                self.size_m = size;
            }
            ("size", _) => return wrong(&format!("metres from 1 to {MAX_SIZE_M}, or [east_west, north_south]")),
            ("resolution", Some(counts)) if counts.iter().all(is_count) => {
                (self.columns, self.rows) = (counts[0] as u32, value.pair().map(|_| counts[1] as u32));
            }
            ("resolution", _) => {
                return wrong(&format!("a whole number from 2 to {MAX_RESOLUTION}, or [columns, rows]"));
            }
            ("seed", _) => match value
                .number()
                .map(Setting::from)
                .filter(|_| !matches!(value, Setting::Integer(_)))
                .as_ref()
                .unwrap_or(value)
            {
                Setting::Integer(seed) => self.seed = *seed,
                _ => return wrong("a whole number"),
            },
            _ => return Err(format!("has no setting \"{key}\"{}", did_you_mean(key, ["size", "resolution", "seed"]))),
        }
        Ok(self)
    }

    /// What is faulty takes its default, and is reported.
    pub(super) fn read(table: &Table, problems: &mut Vec<Problem>) -> Self {
        let mut world = Self::default();
        for (key, value) in &table.values {
            match world.with(key, value) {
                Ok(changed) => world = changed,
                Err(reason) => problems.push(Problem::new(table.line(key), format!("the world {reason}"))),
            }
        }
        if world.grid().samples[1] > MAX_RESOLUTION {
            let message =
                format!("the world would have more than the limit of {MAX_RESOLUTION} rows; lower its resolution");
            problems.push(Problem::new(table.line("resolution"), message));
            world.rows = Some(MAX_RESOLUTION);
        }
        world
    }
}
