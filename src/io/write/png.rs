//! PNG, compressed in parallel bands.
//!
//! What is left of terrain after prediction is noise with the odd flat run. Searching it for
//! repeats finds almost none, so only runs are matched, which is several times quicker and no
//! larger.

use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;
use zlib_rs::adler32::{adler32, adler32_combine};
use zlib_rs::{Deflate, DeflateConfig, DeflateFlush, Strategy};

use super::{OutputMap, Pixel};
use crate::field::simd::vectorized;

const PAETH: u8 = 4;
const ZLIB_HEADER: [u8; 2] = [0x78, 0x01];
const LAST_EMPTY_BLOCK: [u8; 2] = [0x03, 0x00];

struct Band {
    deflated: Vec<u8>,
    checksum: u32,
    length: usize,
}

pub fn write(map: &OutputMap<'_>, out: &mut dyn Write) -> io::Result<()> {
    let (Pixel::Bytes(channels) | Pixel::Floats(channels)) = map.pixel;
    let mut encoder = png::Encoder::new(out, map.width as u32, map.height as u32);
    encoder.set_depth(if map.pixel == Pixel::Bytes(channels) {
        png::BitDepth::Eight
    } else {
        png::BitDepth::Sixteen
    });
    encoder.set_color(
        [
            png::ColorType::Grayscale,
            png::ColorType::GrayscaleAlpha,
            png::ColorType::Rgb,
            png::ColorType::Rgba,
        ][channels - 1],
    );
    let mut writer = encoder.write_header()?;
    writer.write_chunk(png::chunk::IDAT, &ZLIB_HEADER)?;
    let mut checksum = 1;
    for batch in map
        .bands()
        .collect::<Vec<_>>()
        .chunks(8 * rayon::current_num_threads())
    {
        for band in batch
            .par_iter()
            .map(|rows| compress(map, rows.clone()))
            .collect::<io::Result<Vec<Band>>>()?
        {
            checksum = adler32_combine(checksum, band.checksum, band.length as u64);
            writer.write_chunk(png::chunk::IDAT, &band.deflated)?;
        }
    }
    writer.write_chunk(
        png::chunk::IDAT,
        &[&LAST_EMPTY_BLOCK[..], &checksum.to_be_bytes()].concat(),
    )?;
    Ok(writer.finish()?)
}

fn compress(map: &OutputMap<'_>, rows: Range<usize>) -> io::Result<Band> {
    let with_above = rows.start.saturating_sub(1)..rows.end;
    let bytes = match map.pixel {
        Pixel::Bytes(_) => map.bytes(with_above.clone())?,
        Pixel::Floats(_) => map.codes(with_above.clone(), u16::to_be_bytes)?,
    };
    let row_bytes = bytes.len() / with_above.len();
    let blank = vec![0; row_bytes];
    let line = |row: usize| &bytes[(row - with_above.start) * row_bytes..][..row_bytes];
    let mut filtered = vec![PAETH; rows.len() * (row_bytes + 1)];
    for (row, out) in rows.zip(filtered.chunks_mut(row_bytes + 1)) {
        let above = row.checked_sub(1).map_or(&blank[..], line);
        vectorized!(paeth(
            line(row),
            above,
            row_bytes / map.width,
            &mut out[1..]
        ));
    }
    let config = DeflateConfig {
        level: 1,
        window_bits: -15,
        mem_level: 9,
        strategy: Strategy::Rle,
        ..DeflateConfig::default()
    };
    let mut deflate = Deflate::new_with_config(config);
    let mut deflated = vec![0; zlib_rs::compress_bound(filtered.len()) + 64];
    // A flush ends on a byte boundary without ending the stream, so bands can be joined.
    deflate
        .compress(&filtered, &mut deflated, DeflateFlush::SyncFlush)
        .map_err(|cause| io::Error::other(cause.as_str()))?;
    deflated.truncate(deflate.total_out() as usize);
    Ok(Band {
        deflated,
        checksum: adler32(1, &filtered),
        length: filtered.len(),
    })
}

#[inline(always)]
fn paeth(line: &[u8], above: &[u8], pixel_bytes: usize, out: &mut [u8]) {
    for at in 0..pixel_bytes {
        out[at] = line[at].wrapping_sub(above[at]);
    }
    let neighbours = line.iter().zip(&above[pixel_bytes..]).zip(above);
    for ((out, &value), ((&left, &up), &corner)) in out[pixel_bytes..]
        .iter_mut()
        .zip(&line[pixel_bytes..])
        .zip(neighbours)
    {
        let to_up = i16::from(up) - i16::from(corner);
        let to_left = i16::from(left) - i16::from(corner);
        let miss_left = to_up.abs();
        let miss_up = to_left.abs();
        let miss_corner = (to_up + to_left).abs();
        let other = if miss_up <= miss_corner { up } else { corner };
        *out = value.wrapping_sub(if miss_left <= miss_up.min(miss_corner) {
            left
        } else {
            other
        });
    }
}
