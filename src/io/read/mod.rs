//! Reading heightmaps and images, knowing the format by content where it can.

mod asc;
mod beside;
mod channel;
mod error;
mod exr;
mod foreign;
mod geo_tags;
mod header;
mod hgt;
mod layout;
mod mosaic;
mod options;
mod picture;
mod raster;
mod raw;
mod sample;
mod side_files;
mod statement;
mod ter;
pub mod texture_set;
mod tiff;
mod tiff_pieces;

use std::io::Read;
use std::path::{Path, PathBuf};

pub use error::{DecodeError, ReadError};
pub use layout::RawLayout;
pub use options::Options;
pub use picture::{Encoding, PICTURE_EXTENSIONS, texture_pixels};
pub use raster::{Raster, Unit};
pub use side_files::{SideFile, SideFiles, headers, side_files};

use super::{MAX_FILE_BYTES, atomic, path};
use crate::platform::fs;

pub const EXTENSIONS: &[&str] = &[
    "png", "bmp", "tga", "jpg", "jpeg", "exr", "tif", "tiff", "hgt", "hgts", "asc", "ter", "raw",
    "r8", "r16", "r32", "bil", "bip", "bsq", "flt", "gz",
];

/// A file itself, or the heightmaps in a folder by their names. Pictures beside other heightmaps are
/// previews, and are left out.
pub fn files_in(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(path) else {
        return vec![path.to_owned()];
    };
    let is_among =
        |file: &Path, extensions: &[&str]| extensions.contains(&path::extension(file).as_str());
    let is_shown = |entry: &fs::DirEntry| !entry.file_name().to_string_lossy().starts_with('.');
    let mut files: Vec<PathBuf> = entries
        .flatten()
        .filter(is_shown)
        .map(|entry| entry.path())
        .collect();
    files.retain(|file| is_among(file, EXTENSIONS) && fs::is_file(file));
    if !files.iter().all(|file| is_among(file, &PICTURE_EXTENSIONS)) {
        files.retain(|file| !is_among(file, &PICTURE_EXTENSIONS));
    }
    files.sort();
    files
}

/// One or more files and folders, joined by their coordinates.
pub fn open(paths: &[PathBuf], options: &Options) -> Result<Raster, ReadError> {
    let mut files = Vec::new();
    for path in paths {
        let found = files_in(path);
        if found.is_empty() {
            return Err(ReadError::EmptyFolder { path: path.clone() });
        }
        files.extend(found);
    }

    let mut tiles = Vec::new();
    let mut samples = 0;
    for path in &files {
        let decoded = decode(&atomic::read(path, MAX_FILE_BYTES)?, path, options);
        let raster = match decoded {
            // A tile of open sea is still a tile.
            Err(DecodeError::AllVoid) if files.len() > 1 => continue,
            decoded => decoded.map_err(|cause| ReadError::Content {
                path: path.clone(),
                cause,
            })?,
        };
        samples += raster.heights().len();
        mosaic::check_count(samples as f64, path)?;
        tiles.push(mosaic::Tile {
            path: path.clone(),
            raster,
        });
    }
    match tiles.len() {
        0 => Err(ReadError::Content {
            path: paths[0].clone(),
            cause: DecodeError::AllVoid,
        }),
        1 => Ok(tiles.remove(0).raster),
        _ => mosaic::join(tiles),
    }
}

/// `path` gives the file's name and where any side files are.
pub fn decode(bytes: &[u8], path: &Path, options: &Options) -> Result<Raster, DecodeError> {
    let beside = |side: SideFile| side_files::read_beside(path, side);
    decode_with(bytes, path, &SideFiles(&beside), options)
}

/// `name` gives the extension, and the place of an SRTM tile.
pub fn decode_with(
    bytes: &[u8],
    name: &Path,
    sides: &SideFiles<'_>,
    options: &Options,
) -> Result<Raster, DecodeError> {
    let extension = path::extension(name);
    let bare = || raw::decode(bytes, &extension, sides, options);
    let mut raster = match (bytes, extension.as_str()) {
        ([], _) => Err(DecodeError::Empty),
        ([0x1f, 0x8b, 8, ..], "gz") => {
            return decode_with(&gunzip(bytes)?, &name.with_extension(""), sides, options);
        }
        _ if options.raw.is_some() => bare(),
        ([b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..], _) => {
            guarded(|| tiff::decode(bytes, sides, &options.channel))
        }
        ([0x76, 0x2f, 0x31, 1, ..], _) => guarded(|| exr::decode(bytes, &options.channel)),
        _ if bytes.starts_with(ter::MAGIC) => ter::decode(bytes),
        _ if picture::format_of(bytes, &extension).is_some() => {
            guarded(|| picture::decode(bytes, &extension, sides, &options.channel))
        }
        _ if extension == "asc" || asc::looks_like(bytes) => asc::decode(bytes, sides),
        _ if bytes.starts_with(b"version https://git-lfs") => Err(DecodeError::LfsPointer),
        ([b'P', b'K', 3, 4, ..], _) => Err(DecodeError::Archive),
        (_, "hgt" | "hgts") => hgt::decode(bytes, name),
        (_, "png" | "bmp" | "jpg" | "jpeg" | "exr" | "tif" | "tiff" | "ter") => {
            Err(DecodeError::WrongBeginning {
                extension: extension.clone(),
            })
        }
        _ => match foreign::format_of(bytes, &extension) {
            Some(format) if sides.bytes(SideFile::Header).is_none() => {
                Err(DecodeError::Foreign { format })
            }
            _ => bare(),
        },
    }?;
    picture::apply_encoding(&mut raster, options.encoding)?;
    if let Some(mask) = sides.bytes(SideFile::Mask) {
        let hidden = guarded(|| tiff::apply_mask_file(&mask, &mut raster));
        hidden.map_err(|cause| DecodeError::BadSideFile {
            extension: "msk",
            cause: cause.to_string(),
        })?;
    }
    raster.notes.extend(sides.notes_of_empty());
    raster.mark_voids()?;
    Ok(raster)
}

/// A decoder that panics on a broken file must not take the program with it.
fn guarded<T>(decode: impl FnOnce() -> Result<T, DecodeError>) -> Result<T, DecodeError> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(decode))
        .unwrap_or(Err(DecodeError::Damaged))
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
