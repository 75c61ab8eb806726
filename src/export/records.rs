//! What tiled builds leave for each other in `.tiles/`: which tiles are finished, and how far the
//! land reaches. A record that is missing, damaged or stale only costs time.

use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::manifest::Check;
use crate::eval::DiskCache;
use crate::field::Range;
use crate::io::{WriteError, atomic};
use crate::platform::fs::File;

const MAX_RECORD_BYTES: u64 = 1 << 24;

const FOLDER: &str = ".tiles";

/// The world-wide work that the jobs of one output folder share.
pub fn shared_cache(folder: &Path) -> DiskCache {
    /// Enough for the largest graphs, and for a few versions of a usual one.
    const LIMIT_BYTES: u64 = 4 << 30;

    DiskCache {
        folder: folder.join(FOLDER).join("cache"),
        limit_bytes: LIMIT_BYTES,
    }
}

fn record_path(folder: &Path, subject: &[u8]) -> PathBuf {
    folder
        .join(FOLDER)
        .join(format!("{}.json", &blake3::hash(subject).to_hex()[..16]))
}

fn load<T: DeserializeOwned>(path: &Path) -> Option<T> {
    serde_json::from_slice(&atomic::read(path, MAX_RECORD_BYTES).ok()?).ok()
}

fn store(path: &Path, record: &impl Serialize) -> Result<(), WriteError> {
    atomic::write(
        path,
        &serde_json::to_vec(record).expect("a record is plain data"),
    )
}

#[derive(Serialize, Deserialize)]
struct Finished {
    /// Of everything that decides the tile's files, and of their content.
    fingerprint: String,
    /// One for each product.
    checks: Vec<Check>,
}

pub struct TileRecord<'a> {
    pub folder: &'a Path,
    /// Everything that decides the tile's files.
    pub identity: String,
    pub files: &'a [PathBuf],
}

impl TileRecord<'_> {
    fn path(&self) -> PathBuf {
        let first = self.files[0]
            .strip_prefix(self.folder)
            .unwrap_or(&self.files[0]);
        record_path(self.folder, first.as_os_str().as_encoded_bytes())
    }

    fn fingerprint(&self) -> Option<String> {
        let mut hasher = blake3::Hasher::new();
        hasher.update(self.identity.as_bytes());
        for file in self.files {
            hasher.update_reader(File::open(file).ok()?).ok()?;
        }
        Some(hasher.finalize().to_hex().to_string())
    }

    /// The tile's checks, if its files are just what this build would write.
    pub fn finished(&self) -> Option<Vec<Check>> {
        let record: Finished = load(&self.path())?;
        (self.fingerprint()? == record.fingerprint).then_some(record.checks)
    }

    pub fn save(&self, checks: &[Check]) -> Result<(), WriteError> {
        let fingerprint = self.fingerprint().unwrap_or_default();
        store(
            &self.path(),
            &Finished {
                fingerprint,
                checks: checks.to_vec(),
            },
        )
    }
}

/// The lowest and highest sample of some heights, over the whole land.
pub struct ExtremesRecord(PathBuf);

impl ExtremesRecord {
    /// `identity` is everything that decides the heights.
    pub fn new(folder: &Path, identity: &str) -> Self {
        Self(record_path(folder, identity.as_bytes()))
    }

    pub fn load(&self, count: usize) -> Option<Vec<Range>> {
        // As bits, since a decimal need not read back as the very same float.
        let bits: Vec<[u32; 2]> = load(&self.0)?;
        let range = |ends: [u32; 2]| Range {
            low: f32::from_bits(ends[0]),
            high: f32::from_bits(ends[1]),
        };
        (bits.len() == count).then(|| bits.into_iter().map(range).collect())
    }

    pub fn save(&self, extremes: &[Range]) -> Result<(), WriteError> {
        let bits = |range: &Range| [range.low.to_bits(), range.high.to_bits()];
        store(&self.0, &extremes.iter().map(bits).collect::<Vec<_>>())
    }
}
