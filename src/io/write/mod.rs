//! Writing maps, meshes and points. Maps are pulled a few rows at a time, so their size is not
//! limited by memory.

mod float_images;
mod format;
mod geo_tags;
pub mod gltf;
mod map;
pub mod obj;
pub mod picture;
mod plain;
pub mod png;
pub mod points;
mod sidecar;

use std::io::{self, BufWriter, Write};

use crate::platform::fs::File;

pub use format::Format;
pub use map::{OutputMap, Pixel, SampleSource};
pub use sidecar::{Sidecar, put_without_stale_sidecars};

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
