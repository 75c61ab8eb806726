//! Reading heightmaps and images, knowing the format by content where it can.

mod asc;
mod exr;
mod geo;
mod geo_tags;
mod hgt;
mod picture;
mod raster;
mod raw;
mod ter;
mod tiff;

use std::io::Read;
use std::path::Path;

pub use picture::{Encoding, texture_pixels};
pub use raster::{Raster, Unit};
pub use raw::RawLayout;

use super::{MAX_FILE_BYTES, atomic, path};

/// What the user says about a file, where the file does not say it.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub encoding: Encoding,
    pub raw: Option<RawLayout>,
}

impl Default for Options {
    fn default() -> Self {
        Self { encoding: Encoding::Auto, raw: None }
    }
}

pub const EXTENSIONS: &[&str] = &[
    "png", "bmp", "tga", "jpg", "jpeg", "exr", "tif", "tiff", "hgt", "hgts", "asc", "ter", "raw", "r8", "r16", "r32",
    "bil", "flt", "gz",
];

pub fn open(path: &Path, options: Options) -> Result<Raster, String> {
    let bytes = atomic::read(path, MAX_FILE_BYTES)?;
    decode(&bytes, path, options).map_err(|cause| format!("cannot read {}: {cause}", path.display()))
}

/// `path` gives the file's name and where any side files are.
pub fn decode(bytes: &[u8], path: &Path, options: Options) -> Result<Raster, String> {
    let extension = path::extension(path);
    let mut raster = match (bytes, extension.as_str()) {
        ([], _) => Err("the file is empty".to_owned()),
        ([0x1f, 0x8b, 8, ..], "gz") => return decode(&gunzip(bytes)?, &path.with_extension(""), options),
        _ if options.raw.is_some() => raw::decode(bytes, path, options.raw),
        ([b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..], _) => guarded(|| tiff::decode(bytes)),
        ([0x76, 0x2f, 0x31, 1, ..], _) => guarded(|| exr::decode(bytes)),
        _ if bytes.starts_with(ter::MAGIC) => ter::decode(bytes),
        _ if picture::format_of(bytes, &extension).is_some() => guarded(|| picture::decode(bytes, &extension)),
        _ if extension == "asc" || asc::looks_like(bytes) => asc::decode(bytes, path),
        _ if bytes.starts_with(b"version https://git-lfs") => {
            Err("it is a Git LFS pointer; fetch the real file with git lfs pull".to_owned())
        }
        ([b'P', b'K', 3, 4, ..], _) => Err("it is a ZIP archive; unpack it first".to_owned()),
        (_, "hgt" | "hgts") => hgt::decode(bytes, path),
        (_, "png" | "bmp" | "jpg" | "jpeg" | "exr" | "tif" | "tiff" | "ter") => {
            Err(format!("it does not begin as a .{extension} file does"))
        }
        _ => raw::decode(bytes, path, None),
    }?;
    picture::apply_encoding(&mut raster, options.encoding)?;
    raster.mark_voids()?;
    Ok(raster)
}

/// A decoder that panics on a broken file must not take the program with it.
fn guarded(decode: impl FnOnce() -> Result<Raster, String> + std::panic::UnwindSafe) -> Result<Raster, String> {
    std::panic::catch_unwind(decode).unwrap_or_else(|_| Err("the file is damaged".to_owned()))
}

fn gunzip(bytes: &[u8]) -> Result<Vec<u8>, String> {
    const LIMIT: u64 = 1 << 30;
    let mut unpacked = Vec::new();
    flate2::read::MultiGzDecoder::new(bytes)
        .take(LIMIT)
        .read_to_end(&mut unpacked)
        .map_err(|cause| cause.to_string())?;
    if unpacked.len() as u64 == LIMIT {
        Err("it unpacks to more than 1 GiB; unpack it first".to_owned())
    } else {
        Ok(unpacked)
    }
}

/// The text of a small file beside `path` with another extension.
fn side_file(path: &Path, extension: &str) -> Option<String> {
    let read = |extension: &str| atomic::read(&path.with_extension(extension), 1 << 16).ok();
    read(extension).or_else(|| read(&extension.to_uppercase())).map(|bytes| super::text::decode(&bytes))
}
