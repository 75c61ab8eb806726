//! Bytes on their way out of the program's memory, and into it. That memory never shrinks, so a large
//! message leaves it piece by piece.

use std::io::{self, BufWriter, Write};

use js_sys::{Array, Uint8Array};
use serde::Serialize;

use crate::platform::wire::Encoder;

const SMALLEST_BYTES: usize = 64 << 10;

/// Appends a `Uint8Array` for each write.
struct Appender<'a>(&'a Array);

impl Write for Appender<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.push(&Uint8Array::from(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn written(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<Array> {
    let pieces = Array::new();
    let mut out = BufWriter::with_capacity(SMALLEST_BYTES, Appender(&pieces));
    write(&mut out)?;
    out.flush()?;
    drop(out);
    Ok(pieces)
}

pub fn encoded(encoder: &mut Encoder, message: &impl Serialize) -> Array {
    written(|out| encoder.encode(message, out).map_err(io::Error::other))
        .expect("every message can be serialised")
}

pub fn joined(pieces: &Array) -> Vec<u8> {
    let pieces: Vec<Uint8Array> = pieces.iter().map(Uint8Array::from).collect();
    let mut bytes = vec![0; pieces.iter().map(|piece| piece.length() as usize).sum()];
    let mut start = 0;
    for piece in pieces {
        let end = start + piece.length() as usize;
        piece.copy_to(&mut bytes[start..end]);
        start = end;
    }
    bytes
}
