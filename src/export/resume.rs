//! A record of each finished tile, by which a later build knows it is neither missing nor stale.

use std::fs::File;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::verify::Check;
use crate::io::atomic;

#[derive(Serialize, Deserialize)]
struct Record {
    /// Of everything that decides the tile's files, and of their content.
    fingerprint: String,
    /// One for each product.
    checks: Vec<Check>,
}

pub struct TileRecord<'a> {
    pub folder: &'a Path,
    /// Everything that decides the tile's files.
    pub recipe: String,
    pub files: &'a [PathBuf],
}

impl TileRecord<'_> {
    fn path(&self) -> PathBuf {
        let first = self.files[0].strip_prefix(self.folder).unwrap_or(&self.files[0]);
        self.folder
            .join(".tiles")
            .join(format!("{}.json", &blake3::hash(first.as_os_str().as_encoded_bytes()).to_hex()[..16]))
    }

    fn fingerprint(&self) -> Option<String> {
        let mut hasher = blake3::Hasher::new();
        hasher.update(self.recipe.as_bytes());
        for file in self.files {
            hasher.update_reader(File::open(file).ok()?).ok()?;
        }
        Some(hasher.finalize().to_hex().to_string())
    }

    /// The tile's checks, if its files are just what this build would write.
    pub fn finished(&self) -> Option<Vec<Check>> {
        let record: Record = serde_json::from_slice(&atomic::read(&self.path(), 1 << 24).ok()?).ok()?;
        (self.fingerprint()? == record.fingerprint).then_some(record.checks)
    }

    pub fn save(&self, checks: &[Check]) -> Result<(), String> {
        let record = Record { fingerprint: self.fingerprint().unwrap_or_default(), checks: checks.to_vec() };
        let written = serde_json::to_vec(&record)
            .map_err(std::io::Error::from)
            .and_then(|bytes| atomic::write(&self.path(), &bytes));
        written.map_err(|cause| atomic::cannot_write(&self.path(), cause))
    }
}
