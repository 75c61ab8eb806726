//! Files of bare samples, with a header beside them or none.

use super::channel::choose_channel;
use super::header::{Header, Interleave};
use super::layout::{RawLayout, infer};
use super::raster::checked_size;
use super::sample::{Number, SampleType};
use super::side_files::{SideFile, SideFiles};
use super::{DecodeError, Options, Raster, Unit};

/// More than any instrument has, which keeps a lying header quick.
const MAX_BANDS: usize = 4096;

/// Where the samples of one band lie among a file's bytes.
struct Band {
    layout: RawLayout,
    start: usize,
    /// From one sample to the next, and from one row to the next.
    strides: [usize; 2],
}

impl Band {
    fn alone(layout: RawLayout) -> Self {
        Self {
            layout,
            start: 0,
            strides: [layout.sample.bytes, layout.width * layout.sample.bytes],
        }
    }

    fn of_header(
        header: &Header,
        [width, height]: [usize; 2],
        index: usize,
        bytes: &[u8],
    ) -> Result<Self, DecodeError> {
        checked_size(width as u64, height as u64, bytes.len())?;
        let data = bytes.get(header.skipped_bytes..).unwrap_or_default();
        let sample_bytes = header
            .sample_bytes
            .unwrap_or(data.len() / (width * height) / header.bands);
        let row = width * sample_bytes;
        let all_rows = header.row_bytes.unwrap_or(0).max(header.bands * row);
        // A size that was edited leaves the padded length behind, so that counts only if it fits.
        let all_rows = if all_rows.checked_mul(height) == Some(data.len()) {
            all_rows
        } else {
            header.bands * row
        };
        let needed = all_rows * height;
        if data.len() < needed || (header.sample_bytes.is_none() && data.len() != needed) {
            return Err(DecodeError::WrongHeader {
                bytes: data.len(),
                width,
                height,
            });
        }

        let (start, strides) = match header.interleave {
            Interleave::Rows => (index * row, [sample_bytes, all_rows]),
            Interleave::Samples => (
                index * sample_bytes,
                [header.bands * sample_bytes, all_rows],
            ),
            Interleave::Bands => (index * row * height, [sample_bytes, row]),
        };
        let sample = sample_type(header, sample_bytes, [width, height], data).ok_or(
            DecodeError::WrongHeader {
                bytes: data.len(),
                width,
                height,
            },
        )?;
        Ok(Self {
            layout: RawLayout {
                sample,
                width,
                height,
            },
            start: header.skipped_bytes + start,
            strides,
        })
    }

    fn samples(&self, bytes: &[u8]) -> Vec<f32> {
        let RawLayout {
            sample,
            width,
            height,
        } = self.layout;
        let mut samples = Vec::with_capacity(width * height);
        for row in 0..height {
            let start = self.start + row * self.strides[1];
            samples.extend(
                (0..width).map(|column| sample.read(&bytes[start + column * self.strides[0]..])),
            );
        }
        samples
    }
}

/// With what the header leaves unsaid taken from the samples.
fn sample_type(
    header: &Header,
    bytes: usize,
    [width, height]: [usize; 2],
    data: &[u8],
) -> Option<SampleType> {
    /// How many fewer bits a byte must take to predict, before the rarer order is believed.
    const CLEARLY_BETTER: f64 = 0.5;
    /// No height is a float so near zero, or a NaN so often. Small integers read as floats are.
    fn seem_integers(floats: SampleType, data: &[u8]) -> bool {
        let values = || {
            data.chunks_exact(floats.bytes)
                .map(|bytes| floats.read(bytes))
        };
        !values().any(f32::is_normal) && values().any(f32::is_subnormal)
    }

    let in_order = |is_big_endian: bool| {
        let floats = SampleType::new(Number::Float, bytes, is_big_endian).filter(|_| bytes >= 4);
        let guessed = || match floats {
            Some(floats) if bytes == 8 || !seem_integers(floats, data) => Number::Float,
            Some(_) => Number::Signed,
            None if header.statement.void.is_some_and(|void| void < 0.0) && bytes > 1 => {
                Number::Signed
            }
            None => Number::Unsigned,
        };
        SampleType::new(header.number.unwrap_or_else(guessed), bytes, is_big_endian)
    };
    if header.is_big_endian.is_some() || height < 2 {
        return in_order(header.is_big_endian == Some(true));
    }
    let [little, big] = [in_order(false)?, in_order(true)?];
    let cost = |sample: SampleType| {
        RawLayout {
            sample,
            width,
            height,
        }
        .cost(data)
    };
    Some(if cost(big) + CLEARLY_BETTER < cost(little) {
        big
    } else {
        little
    })
}

/// Unreal's is JSON, as is much else, so it counts only if it fits.
fn header(bytes: &[u8], sides: &SideFiles<'_>) -> Result<Header, DecodeError> {
    if let Some(text) = sides.text(SideFile::Header) {
        return Header::parse(&text);
    }
    let json = sides
        .text(SideFile::Json)
        .and_then(|text| Header::parse(&text).ok());
    let fits = |header: &Header| {
        header.bands == 1
            && header
                .size
                .is_some_and(|size| Band::of_header(header, size, 0, bytes).is_ok())
    };
    json.filter(fits).map_or_else(|| Header::parse(""), Ok)
}

pub fn decode(
    bytes: &[u8],
    extension: &str,
    sides: &SideFiles<'_>,
    options: &Options,
) -> Result<Raster, DecodeError> {
    let mut header = match options.raw {
        // A layout that is given is the way round a header that is wrong.
        Some(_) => Header {
            bands: 1,
            ..header(bytes, sides).unwrap_or_default()
        },
        None => header(bytes, sides)?,
    };
    if !(1..=MAX_BANDS).contains(&header.bands) {
        return Err(DecodeError::BadKey {
            key: "bands",
            expected: "from 1 to 4096",
        });
    }
    let mut notes = Vec::new();
    header.band_names.resize(header.bands, String::new());
    let index = choose_channel(&options.channel, &header.band_names, &mut notes)?;

    let band = match (options.raw, header.size) {
        (Some(layout), _) if layout.fits(bytes) => Band::alone(layout),
        (Some(layout), _) => {
            return Err(DecodeError::WrongLayout {
                bytes: bytes.len(),
                layout: layout.to_string(),
            });
        }
        (None, Some(size)) => Band::of_header(&header, size, index, bytes)?,
        (None, None) => {
            let layout = infer(bytes, extension)?;
            notes.push(format!(
                "it has no header; read it as {layout}, which \"raw\" (--raw) overrides"
            ));
            Band::alone(layout)
        }
    };
    let size = checked_size(
        band.layout.width as u64,
        band.layout.height as u64,
        bytes.len(),
    )?;

    let is_placed = header.statement.transform.is_some();
    header.statement.scale = header.scales.get(index).copied();
    header.statement.offset = header.offsets.get(index).copied();
    let mut statement = sides.auxiliary(index)?.or(header.statement);
    if is_placed {
        statement = statement.or(sides.projection());
    }
    let steps = band.layout.sample.steps().filter(|&steps| steps <= 65_535);
    let unit = match is_placed || statement.gives_metres() {
        true => Unit::Metres,
        false => steps.map_or(Unit::Float, Unit::Steps),
    };

    let mut raster = Raster::new(size, vec![band.samples(bytes)], unit);
    raster.notes = notes;
    statement.apply(&mut raster);
    raster.divide_codes();
    Ok(raster)
}
