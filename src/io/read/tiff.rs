//! TIFF, and the GeoTIFF tags that give its scale.

use std::io::Cursor;

use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use super::raster::checked_size;
use super::{Raster, Unit, geo};

type Tiff<'a> = Decoder<Cursor<&'a [u8]>>;

const GDAL_METADATA: u16 = 42_112;
const MODEL_TYPE_KEY: u16 = 1024;
const RASTER_TYPE_KEY: u16 = 1025;
const LINEAR_UNIT_KEY: u16 = 3076;
const VERTICAL_UNIT_KEY: u16 = 4099;

fn failed(cause: tiff::TiffError) -> String {
    format!("its TIFF data cannot be read ({cause})")
}

pub fn decode(bytes: &[u8]) -> Result<Raster, String> {
    let mut tiff = Decoder::new(Cursor::new(bytes)).map_err(failed)?;
    let (width, height) = tiff.dimensions().map_err(failed)?;
    let bands: u64 = tiff.get_tag_unsigned(Tag::SamplesPerPixel).unwrap_or(1);
    checked_size(width.into(), u64::from(height) * bands.div_ceil(4), bytes.len())?;
    let size = (width as usize, height as usize);
    let mut limits = Limits::default();
    // A tile may overhang the image, but not by much.
    limits.decoding_buffer_size = (size.0 * size.1 * 8 * bands as usize).max(64 << 20);
    limits.intermediate_buffer_size = limits.decoding_buffer_size;
    tiff = tiff.with_limits(limits);
    let place = Place::read(&mut tiff, height);
    let void = tiff.get_tag_ascii_string(Tag::GdalNodata).ok().and_then(|text| text.trim().parse::<f64>().ok());
    let metadata = tiff.get_tag_ascii_string(Tag::from_u16_exhaustive(GDAL_METADATA)).unwrap_or_default();
    let (mut channels, steps) = channels(tiff.read_image().map_err(failed)?, size.0 * size.1, void);
    let is_colour = channels.len() == 3 && steps == Some(255);
    let (unit, scale, offset) = match (&place, steps) {
        (Some(place), _) if !is_colour => {
            let stated = |role: &str| gdal_number(&metadata, role);
            (
                Unit::Metres,
                stated("scale").unwrap_or(1.0) * place.vertical_m,
                stated("offset").unwrap_or(0.0) * place.vertical_m,
            )
        }
        (_, Some(steps)) => (Unit::Steps(steps), 1.0 / f64::from(steps), 0.0),
        _ => (Unit::Float, 1.0, 0.0),
    };
    if (scale, offset) != (1.0, 0.0) {
        channels.iter_mut().flatten().for_each(|value| *value = (f64::from(*value) * scale + offset) as f32);
    }
    if place.as_ref().is_some_and(|place| place.south_first) {
        channels.iter_mut().for_each(|channel| *channel = channel.chunks(size.0).rev().flatten().copied().collect());
    }
    Ok(Raster { cell_m: place.and_then(|place| geo::usable(place.cell_m)), ..Raster::new(size, channels, unit) })
}

/// The first band or the first three, and for unsigned integers their largest value.
fn channels(samples: DecodingResult, pixels: usize, void: Option<f64>) -> (Vec<Vec<f32>>, Option<u32>) {
    macro_rules! split {
        ($samples:expr, $steps:expr) => {{
            let bands = ($samples.len() / pixels).max(1);
            let read =
                |value: f64| if void.is_some_and(|void| void as f32 == value as f32) { f32::NAN } else { value as f32 };
            let band = |band: usize| {
                $samples
                    .iter()
                    .skip(band)
                    .step_by(bands)
                    .map(|&value| read(value as f64))
                    .chain(std::iter::repeat(f32::NAN))
                    .take(pixels)
                    .collect()
            };
            ((0..if bands >= 3 { 3 } else { 1 }).map(band).collect(), $steps)
        }};
    }
    match samples {
        DecodingResult::U8(samples) => split!(samples, Some(255)),
        DecodingResult::U16(samples) => split!(samples, Some(65_535)),
        DecodingResult::U32(samples) => split!(samples, Some(u32::MAX)),
        DecodingResult::U64(samples) => split!(samples, None),
        DecodingResult::I8(samples) => split!(samples, None),
        DecodingResult::I16(samples) => split!(samples, None),
        DecodingResult::I32(samples) => split!(samples, None),
        DecodingResult::I64(samples) => split!(samples, None),
        DecodingResult::F16(samples) => split!(samples.iter().map(|half| half.to_f32()).collect::<Vec<_>>(), None),
        DecodingResult::F32(samples) => split!(samples, None),
        DecodingResult::F64(samples) => split!(samples, None),
    }
}

/// The number in GDAL's `<Item … role="scale">0.1</Item>`.
fn gdal_number(metadata: &str, role: &str) -> Option<f64> {
    let after = metadata.split_once(&format!("role=\"{role}\""))?.1.split_once('>')?.1;
    after.split_once('<')?.0.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

struct Place {
    cell_m: [f64; 2],
    /// Metres in one unit of height.
    vertical_m: f64,
    south_first: bool,
}

impl Place {
    fn read(tiff: &mut Tiff<'_>, rows: u32) -> Option<Self> {
        let mut numbers = |tag: Tag| tiff.get_tag_f64_vec(tag).unwrap_or_default();
        let (scale, tie, matrix) =
            (numbers(Tag::ModelPixelScaleTag), numbers(Tag::ModelTiepointTag), numbers(Tag::ModelTransformationTag));
        // How far one column goes, how far south one row goes, and where the first row is.
        let (east, south, top) = match (scale.as_slice(), tie.as_slice(), matrix.as_slice()) {
            ([east, south, ..], [_, row, _, _, north, ..], _) => (*east, *south, north + row * south),
            ([east, south, ..], ..) => (*east, *south, 0.0),
            (.., [a, b, _, _, d, e, _, north, ..]) => (libm::hypot(*a, *d), -libm::hypot(*b, *e).copysign(*e), *north),
            _ => return None,
        };
        let directory = tiff.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap_or_default();
        let key = |id: u16| {
            directory
                .as_chunks::<4>()
                .0
                .iter()
                .skip(1)
                .find(|entry| entry[0] == id && entry[1] == 0)
                .map(|entry| entry[3])
        };
        let unit_m = |id: u16| match key(id) {
            Some(9002) => geo::FOOT_M,
            Some(9003) => geo::SURVEY_FOOT_M,
            _ => 1.0,
        };
        let (cell, is_point) = ([east.abs(), south.abs()], key(RASTER_TYPE_KEY) == Some(2));
        let cell_m = match key(MODEL_TYPE_KEY) {
            Some(2) => geo::cell_m(cell, top - south * (f64::from(rows) - f64::from(u8::from(is_point))) / 2.0),
            _ => cell.map(|side| side * unit_m(LINEAR_UNIT_KEY)),
        };
        Some(Self { cell_m, vertical_m: unit_m(VERTICAL_UNIT_KEY), south_first: south < 0.0 })
    }
}
