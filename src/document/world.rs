//! The `[world]` table.

use super::table::Table;
use super::{Problem, ProblemKind};
use crate::field::{Grid, Wrap};
use crate::node::{Owner, Setting, SettingError, SettingFault, ValueError, did_you_mean};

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
    pub wrap: Wrap,
}

impl Default for World {
    fn default() -> Self {
        Self {
            size_m: [10_000.0; 2],
            columns: 2049,
            rows: None,
            seed: 1,
            wrap: Wrap::None,
        }
    }
}

impl World {
    /// The grid that a build samples.
    pub fn grid(&self) -> Grid {
        let grid = match self.rows {
            Some(rows) => Grid::new(self.size_m, [self.columns, rows]),
            None => Grid::with_columns(self.size_m, self.columns),
        };
        grid.wrapping(self.wrap)
    }

    /// This world with one setting changed.
    pub fn with(mut self, key: &str, value: &Setting) -> Result<Self, SettingError> {
        let bad = |cause: ValueError| SettingFault::bad(key, cause).of(Owner::World);
        match key.to_lowercase().as_str() {
            "size" => self.size_m = read_size(value).map_err(bad)?,
            "seed" => self.seed = read_seed(value).map_err(bad)?,
            "wrap" => self.wrap = read_wrap(value).map_err(bad)?,
            "resolution" => {
                let [columns, rows] = read_resolution(value).map_err(bad)?;
                self.columns = columns;
                self.rows = value.pair().is_some().then_some(rows);
            }
            _ => {
                let hint = did_you_mean(key, ["size", "resolution", "seed", "wrap"]);
                return Err(SettingFault::Unknown {
                    key: key.to_owned(),
                    hint,
                }
                .of(Owner::World));
            }
        }
        Ok(self)
    }

    /// What is faulty takes its default, and is reported.
    pub(super) fn read(table: &Table, problems: &mut Vec<Problem>) -> Self {
        let mut world = Self::default();
        for (key, value) in &table.values {
            match world.with(key, value) {
                Ok(changed) => world = changed,
                Err(error) => problems.push(Problem::new(table.line(key), error)),
            }
        }

        if world.grid().samples[1] > MAX_RESOLUTION {
            let kind = ProblemKind::TooManyRows {
                limit: MAX_RESOLUTION,
            };
            problems.push(Problem::new(table.line("resolution"), kind));
            world.rows = Some(MAX_RESOLUTION);
        }
        world
    }
}

/// One number for both axes, or one for each.
fn per_axis(value: &Setting) -> Option<[f64; 2]> {
    value.pair().or(value.number().map(|number| [number; 2]))
}

fn read_size(value: &Setting) -> Result<[f64; 2], ValueError> {
    let fits = |size: &[f64; 2]| size.iter().all(|side| (1.0..=MAX_SIZE_M).contains(side));
    let Some([east, north]) = per_axis(value).filter(fits) else {
        let expected = format!("metres from 1 to {MAX_SIZE_M}, or [east_west, north_south]");
        return Err(value.is_not(expected));
    };

    if east.max(north) > MAX_ASPECT * east.min(north) {
        return Err(value.is_not(format!("at most {MAX_ASPECT} times as long as it is wide")));
    }
    Ok([east, north])
}

fn read_resolution(value: &Setting) -> Result<[u32; 2], ValueError> {
    let is_count =
        |count: &f64| count.fract() == 0.0 && (2.0..=f64::from(MAX_RESOLUTION)).contains(count);
    match per_axis(value) {
        Some(counts) if counts.iter().all(is_count) => Ok(counts.map(|count| count as u32)),
        _ => {
            let expected = format!("a whole number from 2 to {MAX_RESOLUTION}, or [columns, rows]");
            Err(value.is_not(expected))
        }
    }
}

fn read_seed(value: &Setting) -> Result<i64, ValueError> {
    let canonical = match value {
        Setting::Number(number) => Setting::from(*number),
        _ => value.clone(),
    };
    match canonical {
        Setting::Integer(seed) => Ok(seed),
        _ => Err(value.is_not("a whole number")),
    }
}

fn read_wrap(value: &Setting) -> Result<Wrap, ValueError> {
    let text = value.text().unwrap_or_default().trim();
    let named = Wrap::ALL
        .into_iter()
        .find(|wrap| wrap.name().eq_ignore_ascii_case(text));
    named.ok_or_else(|| value.is_not(format!("one of {}", Wrap::ALL.map(Wrap::name).join(", "))))
}
