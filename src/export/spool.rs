//! A map's samples between evaluating and writing: in memory if they fit, and otherwise in a
//! nameless file.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::content::pack_row;
use crate::field::{Field, Progress, Window};
use crate::io::write::{Pixel, SampleSource};
use crate::platform::fs::{self, File};

const ROWS_PER_JOB: usize = 16;

enum Store {
    Memory(Vec<u8>),
    Disk(Mutex<File>),
}

pub struct Spool {
    pub window: Window,
    pub pixel: Pixel,
    store: Store,
    /// Reading stops when the build is cancelled, and so does whatever is being written from it.
    progress: Progress,
}

impl Spool {
    /// On disk in `folder`, if one is given.
    pub fn new(
        window: Window,
        pixel: Pixel,
        folder: Option<&Path>,
        progress: &Progress,
    ) -> io::Result<Self> {
        let store = match folder {
            Some(folder) => Store::Disk(Mutex::new(fs::scratch_file_in(folder)?)),
            None => Store::Memory(vec![0; window.count() * pixel.bytes()]),
        };
        Ok(Self {
            window,
            pixel,
            store,
            progress: progress.clone(),
        })
    }

    /// The channels lie on one window within the spool's.
    pub fn paste(&mut self, channels: &[Field]) -> io::Result<()> {
        let part = channels[0].window();
        let pixel = self.pixel;
        let stride = self.window.width * pixel.bytes();
        let length = part.width * pixel.bytes();
        let top = (part.y - self.window.y) as usize;
        let start = top * stride + (part.x - self.window.x) as usize * pixel.bytes();

        let pack = |bytes: &mut [u8], stride: usize| {
            let rows = bytes
                .par_chunks_mut(stride)
                .take(part.height)
                .with_min_len(ROWS_PER_JOB);
            rows.enumerate()
                .for_each(|(row, out)| pack_row(channels, row, pixel, &mut out[..length]));
        };
        match &mut self.store {
            Store::Memory(bytes) => pack(&mut bytes[start..], stride),
            Store::Disk(file) => {
                let file = file.get_mut().unwrap_or_else(PoisonError::into_inner);
                let mut bytes = vec![0; length * part.height];
                pack(&mut bytes, length);
                for (row, line) in bytes.chunks(length).enumerate() {
                    file.seek(SeekFrom::Start((start + row * stride) as u64))?;
                    file.write_all(line)?;
                }
            }
        }
        Ok(())
    }
}

impl SampleSource for Spool {
    fn read_at(&self, offset: usize, out: &mut [u8]) -> io::Result<()> {
        self.progress.check().map_err(io::Error::other)?;
        match &self.store {
            Store::Memory(bytes) => bytes.as_slice().read_at(offset, out),
            Store::Disk(file) => {
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                file.seek(SeekFrom::Start(offset as u64))?;
                file.read_exact(out)
            }
        }
    }
}
