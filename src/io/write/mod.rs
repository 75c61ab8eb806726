//! Writing maps, meshes and points. Maps are pulled a few rows at a time, so their size is not limited by memory.

mod float_images;
pub mod gltf;
pub mod obj;
pub mod picture;
mod plain;
pub mod png;
pub mod points;

use std::fs::File;
use std::io::{self, BufWriter, Write};

use crate::field::Range;
use crate::ops::choice;

choice! {
    /// Named by their extensions.
    pub enum Format {
        Png = "png",
        R16 = "r16",
        Raw = "raw",
        R32 = "r32",
        Tiff = "tif",
        Exr = "exr",
        Asc = "asc",
        Ter = "ter",
        Glb = "glb",
        Gltf = "gltf",
        Obj = "obj",
        Csv = "csv",
        Json = "json",
    }
}

impl Format {
    /// The error is worded to follow the path's name.
    pub fn of(path: &std::path::Path) -> Result<Self, String> {
        use crate::ops::Choice;
        let extension = super::path::extension(path);
        Self::named(if extension == "tiff" { "tif" } else { &extension })
            .ok_or_else(|| format!("must end in one of .{}", Self::NAMES.join(", .")))
    }

    pub fn is_mesh(self) -> bool {
        matches!(self, Self::Glb | Self::Gltf | Self::Obj)
    }

    pub fn is_table(self) -> bool {
        matches!(self, Self::Csv | Self::Json)
    }

    /// Whether heights become 16-bit codes over a range.
    pub fn is_coded(self) -> bool {
        matches!(self, Self::Png | Self::R16 | Self::Raw)
    }
}

/// What one sample of a map holds, with its number of channels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pixel {
    Bytes(usize),
    Floats(usize),
}

impl Pixel {
    pub fn bytes(self) -> usize {
        match self {
            Self::Bytes(channels) => channels,
            Self::Floats(channels) => 4 * channels,
        }
    }
}

/// Samples in the machine's byte order, north row first.
pub trait SampleSource: Sync {
    /// Fills `out`, starting `offset` bytes in.
    fn read_at(&self, offset: usize, out: &mut [u8]) -> io::Result<()>;
}

impl SampleSource for &[u8] {
    fn read_at(&self, offset: usize, out: &mut [u8]) -> io::Result<()> {
        out.copy_from_slice(&self[offset..][..out.len()]);
        Ok(())
    }
}

/// A map to be written.
#[derive(Clone, Copy)]
pub struct Map<'a> {
    pub width: usize,
    pub height: usize,
    pub pixel: Pixel,
    pub rows: &'a dyn SampleSource,
    /// What the lowest and highest 16-bit codes stand for.
    pub range: Range,
    pub cell_m: Option<[f64; 2]>,
    /// The position of the first sample.
    pub north_west_m: [f64; 2],
    /// For headerless files only.
    pub south_first: bool,
    pub has_voids: bool,
}

/// What stands for a void in formats that can declare one.
const VOID: f32 = -99_999.0;

impl Map<'_> {
    pub fn bytes(&self, rows: std::ops::Range<usize>) -> io::Result<Vec<u8>> {
        let row_bytes = self.width * self.pixel.bytes();
        let mut bytes = vec![0; rows.len() * row_bytes];
        self.rows.read_at(rows.start * row_bytes, &mut bytes)?;
        Ok(bytes)
    }

    pub fn floats(&self, rows: std::ops::Range<usize>) -> io::Result<Vec<f32>> {
        let row_bytes = self.width * self.pixel.bytes();
        let mut floats = vec![0.0; rows.len() * row_bytes / 4];
        self.rows.read_at(rows.start * row_bytes, bytemuck::cast_slice_mut(&mut floats))?;
        Ok(floats)
    }

    /// Values as 16-bit codes. A void becomes the lowest code.
    fn codes(&self, rows: std::ops::Range<usize>, to_bytes: impl Fn(u16) -> [u8; 2]) -> io::Result<Vec<u8>> {
        use crate::field::math::{max, min, split};
        let floats = self.floats(rows)?;
        let mut codes = vec![[0; 2]; floats.len()];
        let (low, scale) = (self.range.low, (65_535.0 / f64::from(self.range.span())) as f32);
        crate::field::simd::vectorized!(for (code, &value) in codes.iter_mut().zip(&floats) {
            *code = to_bytes(split(min(max((value - low) * scale, 0.0), 65_535.0) + 0.5).0 as u16);
        });
        Ok(codes.into_flattened())
    }

    /// Runs of rows of about a megabyte each.
    pub fn bands(&self) -> impl DoubleEndedIterator<Item = std::ops::Range<usize>> + use<> {
        let (rows, height) = ((1 << 20) / (self.width * self.pixel.bytes()) + 1, self.height);
        (0..height).step_by(rows).map(move |first| first..(first + rows).min(height))
    }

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
pub fn raw_header(raw: &std::path::Path, width: usize, height: usize) -> io::Result<super::atomic::Staged> {
    let text = serde_json::json!({ "width": width, "height": height, "bbp": 16 }).to_string();
    super::atomic::Staged::with_bytes(&raw.with_extension("json"), text.as_bytes())
}
