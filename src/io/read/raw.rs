//! Headerless files. The right layout is the one under which neighbouring samples differ by the
//! fewest bits.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use super::raster::checked_size;
use super::side_files::SideFile;
use super::{DecodeError, Raster, Unit};
use crate::io::path;
use crate::ops::{Choice, choice};

choice! {
    pub enum SampleType {
        U8 = "u8",
        U16Le = "u16le",
        U16Be = "u16be",
        I16Le = "i16le",
        I16Be = "i16be",
        F32Le = "f32le",
        F32Be = "f32be",
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RawLayout {
    sample: SampleType,
    width: usize,
    height: usize,
}

#[derive(Debug, thiserror::Error)]
#[error("it must be like u16le:513x513, with one of {}", SampleType::NAMES.join(", "))]
pub struct LayoutError;

const MAX_ASPECT: usize = 16;

impl SampleType {
    fn bytes(self) -> usize {
        match self {
            Self::U8 => 1,
            Self::F32Le | Self::F32Be => 4,
            _ => 2,
        }
    }

    fn read(self, bytes: &[u8], index: usize) -> f32 {
        let at = &bytes[index * self.bytes()..];
        match self {
            Self::U8 => at[0].into(),
            Self::U16Le => u16::from_le_bytes([at[0], at[1]]).into(),
            Self::U16Be => u16::from_be_bytes([at[0], at[1]]).into(),
            Self::I16Le => i16::from_le_bytes([at[0], at[1]]).into(),
            Self::I16Be => i16::from_be_bytes([at[0], at[1]]).into(),
            Self::F32Le => f32::from_le_bytes([at[0], at[1], at[2], at[3]]),
            Self::F32Be => f32::from_be_bytes([at[0], at[1], at[2], at[3]]),
        }
    }

    /// A sample's place among all the values of its type.
    fn rank(self, bytes: &[u8], index: usize) -> f64 {
        let value = self.read(bytes, index);
        if self.bytes() == 4 {
            f64::from(value.abs().to_bits()).copysign(value.into())
        } else {
            value.into()
        }
    }
}

impl FromStr for RawLayout {
    type Err = LayoutError;

    fn from_str(text: &str) -> Result<Self, LayoutError> {
        let parse = || {
            let (sample, size) = text.trim().split_once(':')?;
            let (width, height) = size.split_once(['x', 'X', '×']).unwrap_or((size, size));
            Some(Self {
                sample: SampleType::named(sample)?,
                width: width.trim().parse().ok()?,
                height: height.trim().parse().ok()?,
            })
        };
        parse().ok_or(LayoutError)
    }
}

impl fmt::Display for RawLayout {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}x{}", self.sample.name(), self.width, self.height)
    }
}

impl RawLayout {
    fn fits(&self, bytes: &[u8]) -> bool {
        self.width
            .checked_mul(self.height)
            .and_then(|count| count.checked_mul(self.sample.bytes()))
            == Some(bytes.len())
    }

    /// The bits it takes to tell a sample from its west and north neighbours, for each byte of the
    /// file.
    fn cost(&self, bytes: &[u8]) -> f64 {
        let count = (self.height - 1) * self.width;
        let probes = bytes.len().min(8192);
        let bits = |probe: usize| {
            // Probes fall on the same bytes under every layout, which makes close costs comparable.
            let at = ((probe as f64 * 0.618_033_988_749_895).fract()
                * (self.width * self.height) as f64) as usize;
            let at = if at < self.width {
                self.width + at % count
            } else {
                at
            };
            let [here, west, north] =
                [at, at - 1, at - self.width].map(|at| self.sample.rank(bytes, at));
            libm::log2(1.0 + (here - west).abs() + (here - north).abs())
        };
        let preference = if self.width == self.height { 0.0 } else { 0.05 };
        ((0..probes).map(bits).sum::<f64>() / probes as f64 + preference)
            / self.sample.bytes() as f64
    }
}

/// The layout in an ESRI `.hdr` file or Unreal's `.json`.
fn stated_beside(path: &Path, bytes: &[u8]) -> Option<RawLayout> {
    let text = SideFile::Header
        .read(path)
        .or_else(|| SideFile::Json.read(path))?
        .to_lowercase();
    let words: Vec<&str> = text
        .split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    let after = |keys: &[&str]| {
        words
            .windows(2)
            .find(|pair| keys.contains(&pair[0]))
            .map(|pair| pair[1])
    };
    let (width, height): (usize, usize) = (
        after(&["ncols", "width"])?.parse().ok()?,
        after(&["nrows", "height"])?.parse().ok()?,
    );
    let big_endian = after(&["byteorder"]).is_some_and(|order| order.starts_with('m'));
    let signed = words.contains(&"signedint");
    let sample = match (
        bytes.len().checked_div(width.checked_mul(height)?)?,
        signed,
        big_endian,
    ) {
        (1, ..) => SampleType::U8,
        (2, false, false) => SampleType::U16Le,
        (2, false, true) => SampleType::U16Be,
        (2, true, false) => SampleType::I16Le,
        (2, true, true) => SampleType::I16Be,
        (4, _, false) => SampleType::F32Le,
        _ => SampleType::F32Be,
    };
    Some(RawLayout {
        sample,
        width,
        height,
    })
    .filter(|layout| layout.fits(bytes))
}

/// The cell size in an ESRI `.hdr` file.
fn cell_beside(path: &Path, rows: usize) -> Option<[f64; 2]> {
    let text = SideFile::Header.read(path)?.to_lowercase();
    let words: Vec<&str> = text.split_whitespace().collect();
    let after = |key: &str| {
        words.windows(2).find(|pair| pair[0] == key)?[1]
            .parse::<f64>()
            .ok()
    };
    let cell = [
        after("xdim").or(after("cellsize"))?,
        after("ydim").or(after("cellsize"))?,
    ];
    let half = cell[1] * rows as f64 / 2.0;
    let middle = after("ulymap")
        .map(|north| north - half)
        .or(after("yllcorner").map(|south| south + half));
    let latitude = middle.filter(|&middle| super::geo::seems_in_degrees(cell[1], middle));
    super::geo::usable(latitude.map_or(cell, |latitude| super::geo::cell_m(cell, latitude)))
}

fn infer(bytes: &[u8], extension: &str) -> Result<RawLayout, DecodeError> {
    let depth = [("r8", 1), ("r16", 2), ("r32", 4), ("flt", 4)]
        .iter()
        .find(|known| known.0 == extension)
        .map(|known| known.1);
    let mut layouts = Vec::new();
    for &sample in SampleType::ALL
        .iter()
        .filter(|sample| depth.is_none_or(|depth| depth == sample.bytes()))
    {
        let count = bytes.len() / sample.bytes();
        let widths =
            (count / MAX_ASPECT).isqrt().max(2)..=(count * MAX_ASPECT).isqrt().min(count / 2);
        layouts.extend(
            widths
                .map(|width| RawLayout {
                    sample,
                    width,
                    height: count / width,
                })
                .filter(|layout| layout.fits(bytes)),
        );
    }
    let costs: Vec<f64> = layouts.iter().map(|layout| layout.cost(bytes)).collect();
    let best = (0..layouts.len()).min_by(|&a, &b| costs[a].total_cmp(&costs[b]));
    let best = best.ok_or(DecodeError::NoGrid { bytes: bytes.len() })?;
    // Under a wrong width, the sample "north" of another is a stranger. The right width must do
    // clearly better than that.
    let layout = layouts[best];
    let cost = costs[best];
    let shuffled = RawLayout {
        width: layout.width * 5 / 8 + 1,
        height: layout.width * layout.height / (layout.width * 5 / 8 + 1),
        ..layout
    };
    if shuffled.height > 1 && (shuffled.cost(bytes) - cost) * layout.sample.bytes() as f64 > 0.4 {
        return Ok(layout);
    }
    // Flat ground and noise look alike under any width, so only the extension and a square length
    // can speak for them.
    let square = layouts
        .iter()
        .find(|layout| layout.width == layout.height)
        .filter(|_| depth.is_some());
    square
        .copied()
        .ok_or(DecodeError::NoLikelyLayout { bytes: bytes.len() })
}

pub fn decode(bytes: &[u8], path: &Path, given: Option<RawLayout>) -> Result<Raster, DecodeError> {
    let stated = given.or_else(|| stated_beside(path, bytes));
    let layout = stated.map_or_else(|| infer(bytes, &path::extension(path)), Ok)?;
    if !layout.fits(bytes) {
        return Err(DecodeError::WrongLayout {
            bytes: bytes.len(),
            layout: layout.to_string(),
        });
    }
    let size = checked_size(layout.width as u64, layout.height as u64, bytes.len())?;
    let cell_m = cell_beside(path, layout.height);
    let (unit, steps) = match layout.sample {
        _ if cell_m.is_some() => (Unit::Metres, 1.0),
        SampleType::U8 => (Unit::Steps(255), 255.0),
        SampleType::U16Le | SampleType::U16Be => (Unit::Steps(65_535), 65_535.0),
        _ => (Unit::Float, 1.0),
    };
    let mut raster = Raster::new(
        size,
        vec![
            (0..size.0 * size.1)
                .map(|at| layout.sample.read(bytes, at) / steps)
                .collect(),
        ],
        unit,
    );
    raster.cell_m = cell_m;
    if stated.is_none() {
        raster.notes.push(format!(
            "it has no header; read it as {layout}, which \"raw\" (--raw) overrides"
        ));
    }
    Ok(raster)
}
