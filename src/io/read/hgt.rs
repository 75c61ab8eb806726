//! SRTM tiles: big-endian metres over one degree, whose place is in the file's name.

use std::path::Path;

use super::{DecodeError, Raster, Unit, geo};
use crate::io::path;

pub fn decode(bytes: &[u8], path: &Path) -> Result<Raster, DecodeError> {
    let height = |bytes: [u8; 2]| {
        Some(i16::from_be_bytes(bytes))
            .filter(|&metres| metres != i16::MIN)
            .map_or(f32::NAN, f32::from)
    };
    let (samples, spare): (Vec<f32>, usize) = match path::extension(path).as_str() {
        "hgts" => (
            bytes
                .as_chunks()
                .0
                .iter()
                .map(|&bytes| f32::from_be_bytes(bytes))
                .collect(),
            bytes.len() % 4,
        ),
        _ => (
            bytes
                .as_chunks()
                .0
                .iter()
                .map(|&bytes| height(bytes))
                .collect(),
            bytes.len() % 2,
        ),
    };
    let size = match samples.len() {
        count if spare == 0 && count == 1801 * 3601 => (1801, 3601),
        count if spare == 0 && count > 1 && count.isqrt().pow(2) == count => {
            (count.isqrt(), count.isqrt())
        }
        _ => return Err(DecodeError::NotATile { bytes: bytes.len() }),
    };
    let mut raster = Raster::new(size, vec![samples], Unit::Metres);
    match south_latitude(&path.file_name().unwrap_or_default().to_string_lossy()) {
        Some(south) => {
            raster.cell_m = geo::usable(geo::cell_m(
                [size.0, size.1].map(|count| 1.0 / (count - 1) as f64),
                south + 0.5,
            ))
        }
        None => raster
            .notes
            .push("its name gives no place (like N44W072), so its cell size is unknown".to_owned()),
    }
    Ok(raster)
}

fn south_latitude(name: &str) -> Option<f64> {
    name.to_ascii_uppercase()
        .as_bytes()
        .windows(4)
        .find_map(|letters| match *letters {
            [
                side @ (b'N' | b'S'),
                tens @ b'0'..=b'9',
                ones @ b'0'..=b'9',
                b'E' | b'W' | b'_',
            ] => Some(
                f64::from((tens - b'0') * 10 + (ones - b'0'))
                    * if side == b'N' { 1.0 } else { -1.0 },
            ),
            _ => None,
        })
}
