//! Reading a package's files back a row at a time, with none of the code that wrote them.

use std::io::{self, BufReader, Read};
use std::path::Path;

use exr::block::reader::ChunksReader;

use super::error::Mismatch;
use crate::platform::fs::{self, File};

const BUFFER_BYTES: usize = 1 << 18;
/// Enough for a few rows of the widest file.
const PNG_MEMORY_BYTES: usize = 1 << 30;

fn open(path: &Path) -> io::Result<BufReader<File>> {
    Ok(BufReader::with_capacity(BUFFER_BYTES, File::open(path)?))
}

pub struct PngRows(png::Reader<BufReader<File>>);

impl PngRows {
    pub fn open(path: &Path, samples: [usize; 2]) -> Result<Self, Mismatch> {
        let limits = png::Limits {
            bytes: PNG_MEMORY_BYTES,
        };
        let reader = png::Decoder::new_with_limits(open(path)?, limits).read_info();
        let reader = reader.map_err(io::Error::from)?;

        let (width, height) = reader.info().size();
        if [width as usize, height as usize] != samples {
            return Err(Mismatch::Extent);
        }
        Ok(Self(reader))
    }

    pub fn next_row(&mut self) -> io::Result<&[u8]> {
        Ok(self
            .0
            .next_row()?
            .ok_or(io::ErrorKind::UnexpectedEof)?
            .data())
    }
}

/// Each row of a 16-bit PNG or headerless file, with its index in the file.
pub fn code_rows(
    path: &Path,
    is_png: bool,
    [width, height]: [usize; 2],
    mut visit: impl FnMut(usize, &[u16]) -> io::Result<()>,
) -> Result<(), Mismatch> {
    let codes = |bytes: &[u8], read: fn([u8; 2]) -> u16| -> Vec<u16> {
        bytes.as_chunks().0.iter().map(|&pair| read(pair)).collect()
    };

    if is_png {
        let mut rows = PngRows::open(path, [width, height])?;
        for row in 0..height {
            let bytes = rows.next_row()?;
            if bytes.len() != 2 * width {
                return Err(Mismatch::Extent);
            }
            visit(row, &codes(bytes, u16::from_be_bytes))?;
        }
        return Ok(());
    }

    if fs::metadata(path)?.len() != 2 * width as u64 * height as u64 {
        return Err(Mismatch::Extent);
    }
    let mut file = open(path)?;
    let mut bytes = vec![0; 2 * width];
    for row in 0..height {
        file.read_exact(&mut bytes)?;
        visit(row, &codes(&bytes, u16::from_le_bytes))?;
    }
    Ok(())
}

/// Each row of an EXR's red channel, with its index.
pub fn exr_rows(
    path: &Path,
    [width, height]: [usize; 2],
    mut visit: impl FnMut(usize, &[f32]) -> io::Result<()>,
) -> Result<(), Mismatch> {
    let reader = exr::block::read(open(path)?, false).map_err(io::Error::other)?;
    if reader.headers()[0].layer_size != (width, height).into() {
        return Err(Mismatch::Extent);
    }

    let mut rows_read = 0;
    let chunks = reader.all_chunks(false).map_err(io::Error::other)?;
    let read = chunks.decompress_sequential(false, |meta, block| {
        let channels = &meta.headers[0].channels;
        for line in block.lines(channels) {
            if channels.list[line.location.channel].name.eq("R") {
                let reds: Vec<f32> = line.read_samples().collect::<exr::error::Result<_>>()?;
                visit(line.location.position.y(), &reds)?;
                rows_read += 1;
            }
        }
        Ok(())
    });
    read.map_err(io::Error::other)?;
    if rows_read == height {
        Ok(())
    } else {
        Err(Mismatch::Extent)
    }
}

/// The corners of each triangle of a binary glTF: east, up and south, in metres.
pub fn glb_triangles(path: &Path, mut visit: impl FnMut([[f32; 3]; 3])) -> io::Result<()> {
    /// The file's header, and then that of each of its two chunks.
    const HEADER_BYTES: usize = 12;
    const CHUNK_HEADER_BYTES: usize = 8;

    let bytes = fs::read(path)?;
    let damaged = || io::Error::other("the mesh is damaged");
    let length = bytes
        .get(HEADER_BYTES..)
        .and_then(<[u8]>::first_chunk)
        .ok_or_else(damaged)?;
    let text_start = HEADER_BYTES + CHUNK_HEADER_BYTES;
    let text_end = text_start + u32::from_le_bytes(*length) as usize;
    let root: serde_json::Value =
        serde_json::from_slice(bytes.get(text_start..text_end).ok_or_else(damaged)?)?;

    let triples = |accessor: &serde_json::Value| {
        let accessor = &root["accessors"][accessor.as_u64()? as usize];
        let view = &root["bufferViews"][accessor["bufferView"].as_u64()? as usize];
        let start = text_end + CHUNK_HEADER_BYTES + view["byteOffset"].as_u64()? as usize;
        let data = bytes.get(start..start + view["byteLength"].as_u64()? as usize)?;
        Some(data.as_chunks::<4>().0.as_chunks::<3>().0)
    };
    let primitive = &root["meshes"][0]["primitives"][0];
    if primitive.is_null() {
        return Ok(());
    }
    let positions = triples(&primitive["attributes"]["POSITION"]).ok_or_else(damaged)?;

    for triangle in triples(&primitive["indices"]).ok_or_else(damaged)? {
        let [Some(a), Some(b), Some(c)] =
            triangle.map(|index| positions.get(u32::from_le_bytes(index) as usize))
        else {
            return Err(damaged());
        };
        visit([a, b, c].map(|position| position.map(f32::from_le_bytes)));
    }
    Ok(())
}
