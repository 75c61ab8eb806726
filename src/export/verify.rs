//! A package checks itself: its files are read back by the engine's rule and compared with the land.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use exr::block::reader::ChunksReader;
use serde::{Deserialize, Serialize};

use super::Target;
use crate::field::Field;
use crate::io::write::{Format, Map};
use crate::ops::mesh::rasterize;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Check {
    pub height_error_m: f64,
    /// The lowest and highest sum of the layers' weights.
    pub weight_sum: Option<[f64; 2]>,
    pub clipped_samples: u64,
    pub triangles: u64,
    pub mesh_error_m: Option<f64>,
}

impl Check {
    pub fn joined(self, other: Self) -> Self {
        let sums = self.weight_sum.into_iter().chain(other.weight_sum);
        Self {
            height_error_m: self.height_error_m.max(other.height_error_m),
            weight_sum: sums.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]),
            clipped_samples: self.clipped_samples + other.clipped_samples,
            triangles: self.triangles + other.triangles,
            mesh_error_m: self.mesh_error_m.into_iter().chain(other.mesh_error_m).reduce(f64::max),
        }
    }
}

impl std::fmt::Display for Check {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "heights are within {:.4} m", self.height_error_m)?;
        if let Some(error_m) = self.mesh_error_m {
            write!(out, ", the mesh's {} triangles within {error_m:.3} m", self.triangles)?;
        }
        if let Some([low, high]) = self.weight_sum {
            write!(out, ", weights sum to between {low:.3} and {high:.3}")?;
        }
        write!(out, ", and {} samples are clipped", self.clipped_samples)
    }
}

fn png_rows(path: &Path) -> io::Result<png::Reader<BufReader<File>>> {
    let decoder = png::Decoder::new_with_limits(
        BufReader::with_capacity(1 << 18, File::open(path)?),
        png::Limits { bytes: 1 << 30 },
    );
    Ok(decoder.read_info()?)
}

fn next_row(reader: &mut png::Reader<BufReader<File>>) -> io::Result<&[u8]> {
    Ok(reader.next_row()?.ok_or(io::ErrorKind::UnexpectedEof)?.data())
}

/// Each row of an EXR's red channel, with its index.
fn exr_rows(path: &Path, mut visit: impl FnMut(usize, Vec<f32>) -> io::Result<()>) -> io::Result<()> {
    let chunks = exr::block::read(BufReader::new(File::open(path)?), false).and_then(|reader| reader.all_chunks(false));
    let read = chunks.map_err(io::Error::other)?.decompress_sequential(false, |meta, block| {
        let channels = &meta.headers[0].channels;
        for line in block.lines(channels).filter(|line| channels.list[line.location.channel].name.eq("R")) {
            visit(line.location.position.y(), line.read_samples().collect::<exr::error::Result<_>>()?)?;
        }
        Ok(())
    });
    read.map_err(io::Error::other)
}

/// The largest difference between the heights an engine gets from a file and the land's own.
pub fn height_error_m(path: &Path, format: Format, target: Target, land: &Map<'_>) -> io::Result<f64> {
    // Unreal and Unity divide a code by 65,536, and everything else by 65,535.
    let step_m = f64::from(land.range.span())
        / if matches!(target, Target::Unreal | Target::Unity) { 65_536.0 } else { 65_535.0 };
    let metres = |code: u16| f64::from(land.range.low) + f64::from(code) * step_m;
    let mut largest = 0.0_f64;
    let mut compare = |row: usize, read: &mut dyn Iterator<Item = f64>| -> io::Result<()> {
        largest = land
            .floats(row..row + 1)?
            .into_iter()
            .zip(read)
            .fold(largest, |largest, (z, read)| largest.max((read - f64::from(z)).abs()));
        Ok(())
    };
    match format {
        Format::Exr => exr_rows(path, |row, heights| compare(row, &mut heights.into_iter().map(f64::from)))?,
        Format::Png => {
            let mut reader = png_rows(path)?;
            (0..land.height).try_for_each(|row| {
                compare(
                    row,
                    &mut next_row(&mut reader)?.as_chunks().0.iter().map(|&code| metres(u16::from_be_bytes(code))),
                )
            })?;
        }
        // Unity's first row is its southern one.
        _ => {
            let (mut file, mut line) = (BufReader::new(File::open(path)?), vec![[0; 2]; land.width]);
            for row in (0..land.height).rev() {
                file.read_exact(line.as_flattened_mut())?;
                compare(row, &mut line.iter().map(|&code| metres(u16::from_le_bytes(code))))?;
            }
        }
    }
    Ok(largest)
}

/// The lowest and highest sum over all channels of some 8-bit images.
pub fn weight_sum(paths: &[&Path]) -> io::Result<[f64; 2]> {
    let mut readers = paths.iter().map(|path| png_rows(path)).collect::<io::Result<Vec<_>>>()?;
    let (width, height) = readers[0].info().size();
    let (mut low, mut high) = (u16::MAX, 0);
    for _ in 0..height {
        let mut sums = vec![0_u16; width as usize];
        for reader in &mut readers {
            match next_row(reader)? {
                grey if grey.len() == sums.len() => {
                    sums.iter_mut().zip(grey).for_each(|(sum, &weight)| *sum += u16::from(weight))
                }
                rgba => sums
                    .iter_mut()
                    .zip(rgba.as_chunks::<4>().0)
                    .for_each(|(sum, pixel)| *sum += pixel.iter().map(|&weight| u16::from(weight)).sum::<u16>()),
            }
        }
        (low, high) = sums.iter().fold((low, high), |(low, high), &sum| (low.min(sum), high.max(sum)));
    }
    Ok([low, high].map(|sum| f64::from(sum) / 255.0))
}

/// The same for a control map, in which a sample's two weights count only if it names layers that exist.
pub fn control_sum(path: &Path, layers: usize) -> io::Result<[f64; 2]> {
    let (mut low, mut high) = (u32::MAX, 0);
    exr_rows(path, |_, row| {
        for bits in row.into_iter().map(f32::to_bits) {
            let (blend, exists) = ((bits >> 14) & 255, |layer: u32| u32::from(((layer & 31) as usize) < layers));
            let sum = exists(bits >> 27) * (255 - blend) + exists(bits >> 22) * blend;
            (low, high) = (low.min(sum), high.max(sum));
        }
        Ok(())
    })?;
    Ok([low, high].map(|sum| f64::from(sum) / 255.0))
}

/// The largest difference between a binary glTF's surface and the land. A hole counts as endless.
pub fn mesh_error_m(path: &Path, land: &Field) -> io::Result<f64> {
    let bytes = std::fs::read(path)?;
    let damaged = || io::Error::other("the mesh did not read back");
    let text_length = u32::from_le_bytes(*bytes.get(12..).and_then(<[u8]>::first_chunk).ok_or_else(damaged)?) as usize;
    let root: serde_json::Value = serde_json::from_slice(bytes.get(20..20 + text_length).ok_or_else(damaged)?)?;
    let words = |accessor: &serde_json::Value| {
        let view =
            &root["bufferViews"][root["accessors"][accessor.as_u64()? as usize]["bufferView"].as_u64()? as usize];
        let start = 28 + text_length + view["byteOffset"].as_u64()? as usize;
        Some(bytes.get(start..start + view["byteLength"].as_u64()? as usize)?.as_chunks::<4>().0.as_chunks::<3>().0)
    };
    let primitive = &root["meshes"][0]["primitives"][0];
    let (positions, triangles) =
        words(&primitive["attributes"]["POSITION"]).zip(words(&primitive["indices"])).ok_or_else(damaged)?;
    let window = land.window();
    let mut errors = vec![f32::INFINITY; window.count()];
    for triangle in triangles {
        let corners = triangle.map(|index| positions[u32::from_le_bytes(index) as usize].map(f32::from_le_bytes));
        let spots = corners
            .map(|[x, _, z]| window.grid.locate([x.into(), (-z).into()]))
            .map(|at| [at[0].round() as i32 - window.x, at[1].round() as i32 - window.y]);
        rasterize(spots, corners.map(|corner| corner[1]), |[x, y], height| {
            if let Some(error) = errors.get_mut(y as usize * window.width + x as usize) {
                *error = (height - land.nearest(x, y)).abs();
            }
        });
    }
    Ok(errors.into_iter().fold(0.0, f32::max).min(f32::MAX).into())
}
