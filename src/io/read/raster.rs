//! A file's samples, before they are placed in a world.

use super::DecodeError;
use crate::field::Range;
use crate::io::geo::{Crs, Location};

/// About 23,000 samples a side.
pub const MAX_SAMPLES: u64 = 1 << 29;
/// No format read here packs more samples into a byte, so a header that claims more is lying.
const MAX_SAMPLES_PER_BYTE: u64 = 20_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    Metres,
    /// Floats of no stated unit, taken as they are.
    Float,
    /// Integers of no stated unit, scaled to 0..1 from this many steps.
    Steps(u32),
}

#[derive(Clone, Debug)]
pub struct Raster {
    pub width: usize,
    pub height: usize,
    /// One channel, or red, green and blue; north row first. A void is NaN.
    pub channels: Vec<Vec<f32>>,
    /// From 0 to 1, if it is a picture that has one.
    pub alpha: Option<Vec<f32>>,
    pub unit: Unit,
    /// The metres in the unit that the file itself holds its heights in.
    pub stored_unit_m: f64,
    pub location: Option<Location>,
    /// Whether the file holds its rows in the other order.
    pub(super) was_south_first: bool,
    /// On the ground, east-west and north-south.
    pub cell_m: Option<[f64; 2]>,
    /// What was inferred rather than read, to be said aloud.
    pub notes: Vec<String>,
}

/// Checks a header's size before any memory is taken for it.
pub fn checked_size(
    width: u64,
    height: u64,
    file_bytes: usize,
) -> Result<(usize, usize), DecodeError> {
    match width.saturating_mul(height) {
        0 => Err(DecodeError::NoSamples { width, height }),
        samples if samples > MAX_SAMPLES => Err(DecodeError::TooManySamples {
            width,
            height,
            limit: MAX_SAMPLES,
        }),
        samples if samples / MAX_SAMPLES_PER_BYTE > file_bytes as u64 => {
            Err(DecodeError::TooFewBytes {
                width,
                height,
                bytes: file_bytes,
            })
        }
        _ => Ok((width as usize, height as usize)),
    }
}

impl Raster {
    pub fn new((width, height): (usize, usize), mut channels: Vec<Vec<f32>>, unit: Unit) -> Self {
        if channels.iter().all(|channel| *channel == channels[0]) {
            channels.truncate(1);
        }
        Self {
            width,
            height,
            channels,
            alpha: None,
            unit,
            stored_unit_m: 1.0,
            location: None,
            was_south_first: false,
            cell_m: None,
            notes: Vec::new(),
        }
    }

    /// The heights: the only channel, or red.
    pub fn heights(&self) -> &[f32] {
        &self.channels[0]
    }

    pub fn crs(&self) -> Option<&Crs> {
        self.location.as_ref()?.crs.as_ref()
    }

    pub fn range(&self) -> Range {
        Range::of(self.heights())
    }

    pub fn void_count(&self) -> usize {
        self.heights().iter().filter(|value| value.is_nan()).count()
    }

    /// What the user must know of a file that states no unit, if they give it no range.
    pub fn unit_note(&self) -> Option<String> {
        let reading = match self.unit {
            Unit::Metres => return None,
            Unit::Steps(_) => "read as 0 to 1 m".to_owned(),
            Unit::Float => format!(
                "read as they are, {} to {} m",
                self.range().low,
                self.range().high
            ),
        };
        Some(format!(
            "it states no unit, so its heights {reading}; set \"range\" to scale them"
        ))
    }

    /// Turns codes that have no unit into 0 to 1.
    pub(super) fn divide_codes(&mut self) {
        if let Unit::Steps(steps) = self.unit {
            for value in self.channels.iter_mut().flatten() {
                *value /= steps as f32;
            }
        }
    }

    pub(super) fn flip_rows(&mut self) {
        self.was_south_first = true;
        for channel in self.channels.iter_mut().chain(&mut self.alpha) {
            *channel = channel
                .chunks(self.width)
                .rev()
                .flatten()
                .copied()
                .collect();
        }
    }

    /// Makes a void of each sample at which a mask of the same size is 0.
    pub(super) fn hide(&mut self, mask: &[f32]) {
        for channel in &mut self.channels {
            for (value, _) in channel
                .iter_mut()
                .zip(mask)
                .filter(|(_, shown)| **shown == 0.0)
            {
                *value = f32::NAN;
            }
        }
    }

    /// Makes 0 and 1 stand for the ends of a range in metres. A file that states its unit keeps it.
    pub fn apply_range(&mut self, [low, high]: [f64; 2]) {
        if self.unit == Unit::Metres {
            self.notes
                .push("the file is in metres, so the range is not applied to it".to_owned());
            return;
        }
        // Going back to the whole code first makes a range of 0 to 65535 give whole numbers.
        let fraction = |value: f32| match self.unit {
            Unit::Steps(steps) if steps <= 65_535 => {
                (f64::from(value) * f64::from(steps)).round() / f64::from(steps)
            }
            _ => f64::from(value),
        };
        self.channels[0] = self
            .heights()
            .iter()
            .map(|&value| (low + fraction(value) * (high - low)) as f32)
            .collect();
        self.unit = Unit::Metres;
    }

    /// Turns into voids what cannot be a height: infinities, and a customary fill value far from
    /// all the rest.
    pub(super) fn mark_voids(&mut self) -> Result<(), DecodeError> {
        const FILL_VALUES: [f32; 8] = [
            -999_999.0, -99_999.0, -32_768.0, -32_767.0, -9999.0, 32_767.0, 65_535.0, 99_999.0,
        ];
        const GAP_M: f32 = 2000.0;
        for value in self
            .channels
            .iter_mut()
            .flatten()
            .filter(|value| value.abs() > 1e15)
        {
            *value = f32::NAN;
        }
        for fill in FILL_VALUES {
            let range = self.range();
            let heights = &mut self.channels[0];
            let apart =
                |value: &f32| *value == fill || value.is_nan() || (value - fill).abs() > GAP_M;
            if (range.low == fill) != (range.high == fill) && heights.iter().all(apart) {
                for value in heights.iter_mut().filter(|value| **value == fill) {
                    *value = f32::NAN;
                }
                self.notes.push(format!(
                    "took the value {fill} to mark voids, though the file does not say so"
                ));
            }
        }
        if self.range().low > self.range().high {
            Err(DecodeError::AllVoid)
        } else {
            Ok(())
        }
    }
}
