//! TIFF and GeoTIFF.

use std::io::Cursor;

use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use super::geo_tags::{Metadata, Place, Tiff, foot_in};
use super::raster::checked_size;
use super::{DecodeError, Raster, Unit, geo};

/// The first band or the first three, and for unsigned integers their largest value.
type Bands = (Vec<Vec<f32>>, Option<u32>);

/// How samples become values.
#[derive(Clone, Copy)]
struct SampleRules {
    void: Option<f64>,
    /// The last band is alpha, and 0 there marks a void.
    has_alpha: bool,
    /// The decoder turns "white is zero" samples upside down, which heights must not be.
    is_inverted: bool,
}

fn failed(cause: tiff::TiffError) -> DecodeError {
    let error = DecodeError::undecodable("TIFF", &cause);
    match cause {
        tiff::TiffError::UnsupportedError(_) => DecodeError::Unsupported {
            what: error.to_string(),
            remedy: "as plain samples, with LZW, deflate or no compression",
        },
        _ => error,
    }
}

/// Refuses a TIFF whose bands [`decode`] would not give as red, green and blue, or as grey.
pub fn check_plain_pixels(bytes: &[u8]) -> Result<(), DecodeError> {
    let Ok(mut tiff) = Decoder::new(Cursor::new(bytes)) else {
        return Ok(());
    };
    let mut tag = |tag: Tag| tiff.get_tag_unsigned::<u16>(tag).unwrap_or(1);
    let is_planar = tag(Tag::PlanarConfiguration) == 2 && tag(Tag::SamplesPerPixel) > 1;
    if is_planar || tag(Tag::PhotometricInterpretation) > 2 {
        return Err(DecodeError::Unsupported {
            what: "its colours are not stored as plain RGB pixels".to_owned(),
            remedy: "as a PNG",
        });
    }
    Ok(())
}

pub fn decode(bytes: &[u8]) -> Result<Raster, DecodeError> {
    let mut tiff = Decoder::new(Cursor::new(bytes)).map_err(failed)?;
    let (width, height) = tiff.dimensions().map_err(failed)?;
    let bands: u64 = tiff.get_tag_unsigned(Tag::SamplesPerPixel).unwrap_or(1);
    checked_size(
        width.into(),
        u64::from(height) * bands.div_ceil(4),
        bytes.len(),
    )?;
    let size = (width as usize, height as usize);
    let mut limits = Limits::default();
    // A tile may overhang the image, but not by much.
    limits.decoding_buffer_size = (size.0 * size.1 * 8 * bands as usize).max(64 << 20);
    limits.intermediate_buffer_size = limits.decoding_buffer_size;
    tiff = tiff.with_limits(limits);
    let place = Place::read(&mut tiff, height);
    let void = tiff
        .get_tag_ascii_string(Tag::GdalNodata)
        .ok()
        .and_then(|text| text.trim().parse::<f64>().ok());
    let metadata = Metadata::read(&mut tiff);
    let is_placed = place.is_some();
    let rules = SampleRules {
        void,
        has_alpha: is_placed
            && tiff
                .get_tag_u16_vec(Tag::ExtraSamples)
                .is_ok_and(|extra| matches!(extra[..], [1 | 2])),
        is_inverted: is_placed
            && tiff
                .get_tag_unsigned::<u16>(Tag::PhotometricInterpretation)
                .is_ok_and(|kind| kind == 0),
    };
    let (mut channels, steps) = read_bands(&mut tiff, size, rules)?;
    let is_colour = channels.len() == 3 && steps == Some(255);
    let (unit, scale, offset) = match steps {
        _ if !is_colour && (is_placed || metadata.number("scale").is_some()) => {
            let foot_m = metadata
                .text("unittype")
                .and_then(foot_in)
                .or(place.as_ref().and_then(|place| place.vertical_m));
            let stated = |role: &str, usual: f64| {
                metadata.number(role).unwrap_or(usual) * foot_m.unwrap_or(1.0)
            };
            (Unit::Metres, stated("scale", 1.0), stated("offset", 0.0))
        }
        Some(steps) => (Unit::Steps(steps), 1.0 / f64::from(steps), 0.0),
        None => (Unit::Float, 1.0, 0.0),
    };
    if (scale, offset) != (1.0, 0.0) {
        for value in channels.iter_mut().flatten() {
            *value = (f64::from(*value) * scale + offset) as f32;
        }
    }
    if place.as_ref().is_some_and(|place| place.south_first) {
        for channel in channels.iter_mut() {
            *channel = channel.chunks(size.0).rev().flatten().copied().collect()
        }
    }
    let notes = place
        .iter()
        .filter_map(|place| place.note.map(str::to_owned))
        .collect();
    Ok(Raster {
        cell_m: place.and_then(|place| geo::usable(place.cell_m)),
        notes,
        ..Raster::new(size, channels, unit)
    })
}

/// A sparse file leaves out the tiles or strips that are all void, so it is read piece by piece.
fn read_bands(
    tiff: &mut Tiff<'_>,
    (width, height): (usize, usize),
    rules: SampleRules,
) -> Result<Bands, DecodeError> {
    let lengths = tiff
        .get_tag_u64_vec(Tag::TileByteCounts)
        .or_else(|_| tiff.get_tag_u64_vec(Tag::StripByteCounts))
        .unwrap_or_default();
    if !lengths.contains(&0) {
        return Ok(bands(
            tiff.read_image().map_err(failed)?,
            width * height,
            rules,
        ));
    }
    let [piece_width, piece_height] =
        <[u32; 2]>::from(tiff.chunk_dimensions()).map(|side| side.max(1) as usize);
    let across = width.div_ceil(piece_width);
    let mut heights = vec![f32::NAN; width * height];
    let mut steps = None;
    for index in (0..lengths.len().min(across * height.div_ceil(piece_height)))
        .filter(|&index| lengths[index] > 0)
    {
        let left = index % across * piece_width;
        let top = index / across * piece_height;
        let columns = piece_width.min(width - left);
        let rows = piece_height.min(height - top);
        let piece = bands(
            tiff.read_chunk(index as u32).map_err(failed)?,
            columns * rows,
            rules,
        );
        for (row, values) in piece.0[0].chunks(columns).enumerate() {
            heights[(top + row) * width + left..][..columns].copy_from_slice(values);
        }
        steps = piece.1;
    }
    Ok((vec![heights], steps))
}

fn bands(samples: DecodingResult, pixels: usize, rules: SampleRules) -> Bands {
    macro_rules! split {
        ($samples:expr, $steps:expr) => {{
            let (samples, steps): (_, Option<u32>) = ($samples, $steps);
            let bands = (samples.len() / pixels).max(1);
            let read = |value: f64, alpha: f64| {
                let value = if rules.is_inverted {
                    steps.map_or(1.0, f64::from) - value
                } else {
                    value
                } as f32;
                let is_clear = rules.has_alpha && bands > 1 && alpha == 0.0;
                if is_clear || rules.void.is_some_and(|void| void as f32 == value) {
                    f32::NAN
                } else {
                    value
                }
            };
            let band = |band: usize| {
                let values = samples
                    .chunks_exact(bands)
                    .map(|pixel| read(pixel[band] as f64, pixel[bands - 1] as f64));
                values
                    .chain(std::iter::repeat(f32::NAN))
                    .take(pixels)
                    .collect()
            };
            (
                (0..if bands >= 3 { 3 } else { 1 }).map(band).collect(),
                steps,
            )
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
        DecodingResult::F16(samples) => split!(
            samples.iter().map(|half| half.to_f32()).collect::<Vec<_>>(),
            None
        ),
        DecodingResult::F32(samples) => split!(samples, None),
        DecodingResult::F64(samples) => split!(samples, None),
    }
}
