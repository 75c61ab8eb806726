//! Reading heightmaps and images, knowing the format by content where it can.

mod asc;
mod error;
mod exr;
mod geo;
mod geo_tags;
mod hgt;
mod picture;
mod raster;
mod raw;
mod side_files;
mod ter;
pub mod texture_set;
mod tiff;

use std::io::Read;
use std::path::Path;

pub use error::{DecodeError, ReadError};
pub use picture::{Encoding, PICTURE_EXTENSIONS, texture_pixels};
pub use raster::{Raster, Unit};
pub use raw::RawLayout;
pub use side_files::{headers, side_files};

use super::{MAX_FILE_BYTES, atomic, path};

/// What the user says about a file, where the file does not say it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    pub encoding: Encoding,
    pub raw: Option<RawLayout>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            encoding: Encoding::Auto,
            raw: None,
        }
    }
}

pub const EXTENSIONS: &[&str] = &[
    "png", "bmp", "tga", "jpg", "jpeg", "exr", "tif", "tiff", "hgt", "hgts", "asc", "ter", "raw",
    "r8", "r16", "r32", "bil", "flt", "gz",
];

pub fn open(path: &Path, options: Options) -> Result<Raster, ReadError> {
    let bytes = atomic::read(path, MAX_FILE_BYTES)?;
    decode(&bytes, path, options).map_err(|cause| ReadError::Content {
        path: path.to_owned(),
        cause,
    })
}

/// `path` gives the file's name and where any side files are.
pub fn decode(bytes: &[u8], path: &Path, options: Options) -> Result<Raster, DecodeError> {
    let extension = path::extension(path);
    let mut raster = match (bytes, extension.as_str()) {
        ([], _) => Err(DecodeError::Empty),
        ([0x1f, 0x8b, 8, ..], "gz") => {
            return decode(&gunzip(bytes)?, &path.with_extension(""), options);
        }
        _ if options.raw.is_some() => raw::decode(bytes, path, options.raw),
        ([b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..], _) => {
            guarded(|| tiff::decode(bytes))
        }
        ([0x76, 0x2f, 0x31, 1, ..], _) => guarded(|| exr::decode(bytes)),
        _ if bytes.starts_with(ter::MAGIC) => ter::decode(bytes),
        _ if picture::format_of(bytes, &extension).is_some() => {
            guarded(|| picture::decode(bytes, &extension))
        }
        _ if extension == "asc" || asc::looks_like(bytes) => asc::decode(bytes, path),
        _ if bytes.starts_with(b"version https://git-lfs") => Err(DecodeError::LfsPointer),
        ([b'P', b'K', 3, 4, ..], _) => Err(DecodeError::Archive),
        (_, "hgt" | "hgts") => hgt::decode(bytes, path),
        (_, "png" | "bmp" | "jpg" | "jpeg" | "exr" | "tif" | "tiff" | "ter") => {
            Err(DecodeError::WrongBeginning {
                extension: extension.clone(),
            })
        }
        _ => raw::decode(bytes, path, None),
    }?;
    picture::apply_encoding(&mut raster, options.encoding)?;
    raster.mark_voids()?;
    Ok(raster)
}

/// A decoder that panics on a broken file must not take the program with it.
fn guarded(
    decode: impl FnOnce() -> Result<Raster, DecodeError> + std::panic::UnwindSafe,
) -> Result<Raster, DecodeError> {
    std::panic::catch_unwind(decode).unwrap_or(Err(DecodeError::Damaged))
}

fn gunzip(bytes: &[u8]) -> Result<Vec<u8>, DecodeError> {
    const LIMIT: u64 = 1 << 30;
    let mut unpacked = Vec::new();
    flate2::read::MultiGzDecoder::new(bytes)
        .take(LIMIT)
        .read_to_end(&mut unpacked)
        .map_err(|cause| DecodeError::undecodable("gzip", cause))?;
    if unpacked.len() as u64 == LIMIT {
        Err(DecodeError::UnpacksTooLarge)
    } else {
        Ok(unpacked)
    }
}
