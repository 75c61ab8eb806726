//! Results that outlast the program, a file for each.
//!
//! A file is named by all that decides its content, the program's own source included, and ends in a
//! checksum of its name and content. One that fails it is removed. No failure here is an error, since
//! whatever is missing is computed again.

use std::path::PathBuf;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Key;
use super::stage::{Stage, Values};
use crate::field::{Cancelled, Grid, Progress, Window};
use crate::io::{atomic, path};
use crate::platform::fs::{self, File};
use crate::platform::{self, SystemTime};

const PROGRAM: &str = concat!(env!("CARGO_PKG_VERSION"), " ", env!("OROGRAPH_SOURCE_HASH"));
const EXTENSION: &str = "result";
const LOCK: &str = "turn.lock";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DiskCache {
    pub folder: PathBuf,
    pub limit_bytes: u64,
}

/// What an entry is filed under.
#[derive(Clone, Copy)]
pub struct EntryName(blake3::Hash);

impl EntryName {
    /// `subject` is all that decides the entry, besides the program.
    pub fn new(subject: &str) -> Self {
        Self(blake3::hash(format!("{PROGRAM} {subject}").as_bytes()))
    }

    pub(super) fn of_result(key: Key, stage: Stage, grid: Grid) -> Self {
        Self::new(&format!("{key} {stage:?} {grid:?}"))
    }

    fn checksum(self, content: &[u8]) -> [u8; 4] {
        let mut crc = flate2::Crc::new();
        crc.update(self.0.as_bytes());
        crc.update(content);
        crc.sum().to_le_bytes()
    }
}

/// Results on their way to the disk. They share their samples with the cache in memory.
pub struct Keepsakes(pub(super) Vec<(EntryName, Window, Values)>);

impl Keepsakes {
    pub fn write(self, disk: &DiskCache) {
        for (name, window, values) in self.0 {
            if !disk.holds(name) {
                disk.write(name, &(window, values));
            }
        }
        disk.trim();
    }
}

struct Listed {
    file: PathBuf,
    bytes: u64,
    used_at: SystemTime,
}

impl DiskCache {
    fn file(&self, name: EntryName) -> PathBuf {
        self.folder.join(format!("{}.{EXTENSION}", name.0))
    }

    /// Also counts as a use of it.
    pub fn holds(&self, name: EntryName) -> bool {
        let file = File::options().write(true).open(self.file(name));
        file.map(|file| file.set_modified(SystemTime::now()))
            .is_ok()
    }

    pub fn read<T: DeserializeOwned>(&self, name: EntryName) -> Option<T> {
        let bytes = atomic::read(&self.file(name), self.limit_bytes).ok()?;
        let whole = bytes
            .split_last_chunk()
            .filter(|(content, sum)| **sum == name.checksum(content));
        let value = whole.and_then(|(content, _)| postcard::from_bytes(content).ok());
        if value.is_some() {
            self.holds(name);
        } else {
            fs::remove_file(self.file(name)).ok();
        }
        value
    }

    /// It may take the cache over its limit, until [`Self::trim`].
    pub fn write(&self, name: EntryName, value: &impl Serialize) {
        let Ok(mut bytes) = postcard::to_stdvec(value) else {
            return;
        };
        bytes.extend(name.checksum(&bytes));
        if bytes.len() as u64 <= self.limit_bytes {
            atomic::write(&self.file(name), &bytes).ok();
        }
    }

    /// The last used first.
    fn list(&self) -> Vec<Listed> {
        let mut listed = Vec::new();
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let file = entry.path();
            // A part is what a killed program left, or one that is being written and may as well fail.
            let is_ours = path::extension(&file) == EXTENSION || atomic::is_part(&file);
            if let Some(facts) = entry.metadata().ok().filter(|_| is_ours) {
                let used_at = facts.modified().unwrap_or(SystemTime::UNIX_EPOCH);
                listed.push(Listed {
                    file,
                    bytes: facts.len(),
                    used_at,
                });
            }
        }
        listed.sort_by_key(|entry| std::cmp::Reverse(entry.used_at));
        listed
    }

    pub fn bytes(&self) -> u64 {
        self.list().iter().map(|entry| entry.bytes).sum()
    }

    /// Removes what was used longest ago, until the rest is within the limit.
    pub fn trim(&self) {
        self.trim_to(self.limit_bytes);
    }

    pub fn clear(&self) {
        self.trim_to(0);
        fs::remove_file(self.folder.join(LOCK)).ok();
        fs::remove_dir(&self.folder).ok();
    }

    fn trim_to(&self, most_bytes: u64) {
        let mut total = 0;
        for entry in self.list() {
            total += entry.bytes.max(1);
            if total > most_bytes {
                fs::remove_file(entry.file).ok();
            }
        }
    }

    /// Waits until no other process has its turn, and has it until the file is dropped or this process
    /// dies. On a disk with no locks everyone goes ahead.
    pub fn take_turn(&self, progress: &Progress) -> Result<Option<File>, Cancelled> {
        const LOOK_EVERY: Duration = Duration::from_millis(50);

        let open = |()| {
            File::options()
                .write(true)
                .create(true)
                .truncate(false)
                .open(self.folder.join(LOCK))
        };
        let Ok(lock) = fs::create_dir_all(&self.folder).and_then(open) else {
            return Ok(None);
        };
        while matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock)) {
            progress.check()?;
            platform::sleep(LOOK_EVERY);
        }
        Ok(Some(lock))
    }
}
