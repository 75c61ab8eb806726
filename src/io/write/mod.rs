//! Writing maps, meshes and points. Maps are pulled a few rows at a time, so their size is not
//! limited by memory.

mod float_images;
mod format;
pub mod gltf;
mod map;
pub mod obj;
pub mod picture;
mod plain;
pub mod png;
pub mod points;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

pub use format::Format;
pub use map::{OutputMap, Pixel, SampleSource};

use super::WriteError;
use super::atomic::Staged;

impl OutputMap<'_> {
    pub fn write(&self, format: Format, file: &File) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(1 << 18, file);
        match format {
            Format::Png => png::write(self, &mut out),
            Format::R16 | Format::Raw | Format::R32 => plain::headerless(self, format, &mut out),
            Format::Asc => plain::asc(self, &mut out),
            Format::Ter => plain::ter(self, &mut out),
            Format::Tiff => float_images::tiff(self, &mut out),
            Format::Exr => float_images::exr(self, &mut out),
            _ => Err(io::Error::other("a map cannot be written in this format")),
        }?;
        out.flush()
    }
}

/// Unreal reads a `.raw` file's size from a JSON file beside it.
pub fn raw_header_path(raw: &Path) -> PathBuf {
    raw.with_extension("json")
}

pub fn raw_header(raw: &Path, width: usize, height: usize) -> Result<Staged, WriteError> {
    let text = serde_json::json!({ "width": width, "height": height, "bbp": 16 }).to_string();
    Staged::with_bytes(&raw_header_path(raw), text.as_bytes())
}
