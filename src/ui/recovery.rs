//! A copy of unsaved work, for after a crash.
//!
//! Each editor holds a lock on a file of its own. The system drops the lock when the process dies,
//! so a copy whose lock is free was left by an editor that did not close.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::document::{Document, Problem};
use crate::io::atomic;
use crate::io::path::absolute;
use crate::platform::fs::{self, File};
use crate::platform::{self, Instant, SystemTime};

const FOLDER: &str = "recovery";
const LOCK: &str = "lock";
/// After one copy, edits gather for this long before the next.
const GATHER: Duration = Duration::from_secs(1);

#[derive(Serialize, Deserialize)]
struct Stored {
    path: Option<PathBuf>,
    folder: PathBuf,
    on_disk: Option<String>,
    text: String,
}

/// A document, and where it belongs.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(into = "Stored", try_from = "Stored")]
pub struct Unsaved {
    pub document: Document,
    pub path: Option<PathBuf>,
    /// The hash of the file that it was opened from.
    pub on_disk: Option<blake3::Hash>,
}

impl From<Unsaved> for Stored {
    fn from(work: Unsaved) -> Self {
        Self {
            path: work.path.as_deref().map(absolute),
            folder: absolute(&work.document.folder),
            on_disk: work.on_disk.map(|hash| hash.to_string()),
            text: work.document.to_text(),
        }
    }
}

impl TryFrom<Stored> for Unsaved {
    type Error = Box<Problem>;

    fn try_from(stored: Stored) -> Result<Self, Self::Error> {
        let mut document = Document::parse(&stored.text)?;
        document.folder = stored.folder;
        Ok(Self {
            document,
            path: stored.path,
            on_disk: stored.on_disk.and_then(|hash| hash.parse().ok()),
        })
    }
}

/// This editor's copy.
#[derive(Clone)]
struct OwnCopy {
    file: PathBuf,
    failure: Arc<Mutex<Option<String>>>,
}

impl OwnCopy {
    /// `None` removes it.
    fn write(&self, unsaved: Option<Unsaved>) {
        let Some(unsaved) = unsaved else {
            fs::remove_file(&self.file).ok();
            return;
        };
        let error = match serde_json::to_vec(&unsaved) {
            Ok(bytes) => atomic::write(&self.file, &bytes)
                .err()
                .map(|error| error.to_string()),
            Err(error) => Some(error.to_string()),
        };
        if let Ok(mut failure) = self.failure.lock() {
            *failure = error;
        }
    }
}

pub struct Recovery {
    copy: OwnCopy,
    lock: Option<File>,
    /// Where there can be no thread, the editor's own writes the copy.
    writer: Option<(Sender<Option<Unsaved>>, JoinHandle<()>)>,
    last: Option<Unsaved>,
    is_behind: bool,
    next_due: Instant,
}

/// Work left by an editor that did not close.
pub struct Orphan {
    pub work: Unsaved,
    /// Its name ends in the number of its process.
    pub file: PathBuf,
}

impl Recovery {
    pub fn start(home: &Path) -> Self {
        let nanos = SystemTime::UNIX_EPOCH
            .elapsed()
            .unwrap_or_default()
            .as_nanos();
        let name = format!("{nanos}-{}.json", platform::process_id());
        let copy = OwnCopy {
            file: home.join(FOLDER).join(name),
            failure: Arc::default(),
        };
        let lock = fs::create_dir_all(home.join(FOLDER))
            .and_then(|()| File::create(copy.file.with_extension(LOCK)))
            .inspect(|lock| drop(lock.try_lock()));

        let (sender, updates) = channel();
        let theirs = copy.clone();
        let writer = thread::Builder::new().spawn(move || {
            while let Ok(unsaved) = updates.recv() {
                theirs.write(updates.try_iter().last().unwrap_or(unsaved));
            }
        });
        Self {
            copy,
            lock: lock.ok(),
            writer: writer.ok().map(|thread| (sender, thread)),
            last: None,
            is_behind: false,
            next_due: Instant::now(),
        }
    }

    /// Makes an orphan's copy this editor's own, so that there is never none and never two.
    pub fn adopt(&mut self, orphan: Orphan) {
        if fs::rename(&orphan.file, &self.copy.file).is_ok() {
            orphan.discard();
            self.last = Some(orphan.work);
        }
    }

    /// `None` removes the copy. Returns when it must be called again, if the copy has yet to be made.
    pub fn keep(&mut self, unsaved: Option<Unsaved>) -> Option<Duration> {
        self.is_behind |= unsaved != self.last;
        self.last = unsaved;

        self.flush_if_due();
        let wait = self.next_due.saturating_duration_since(Instant::now());
        self.is_behind.then_some(wait)
    }

    pub fn flush_if_due(&mut self) {
        if Instant::now() >= self.next_due {
            self.flush();
        }
    }

    /// Starts on any copy that has yet to be made.
    pub fn flush(&mut self) {
        if !std::mem::take(&mut self.is_behind) {
            return;
        }
        self.next_due = Instant::now() + GATHER;
        match &self.writer {
            Some((sender, _)) => drop(sender.send(self.last.clone())),
            None => self.copy.write(self.last.clone()),
        }
    }

    /// Why the last copy could not be written, if it could not.
    pub fn failure(&self) -> Option<String> {
        self.copy.failure.lock().ok()?.clone()
    }

    /// Newest last.
    pub fn orphans(home: &Path) -> Vec<Orphan> {
        let entries = fs::read_dir(home.join(FOLDER))
            .into_iter()
            .flatten()
            .flatten();
        let mut files: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
        files.sort();
        files.retain(|file| {
            File::open(file.with_extension(LOCK)).map_or(true, |lock| lock.try_lock().is_ok())
        });

        let mut orphans = Vec::new();
        for file in files {
            if file.extension().is_some_and(|extension| extension == LOCK) {
                fs::remove_file(file).ok();
            } else if let Ok(Ok(work)) = fs::read(&file).map(|bytes| serde_json::from_slice(&bytes))
            {
                orphans.push(Orphan { work, file });
            }
        }
        orphans
    }
}

/// Whatever was last kept stays on disk, so an editor that unwinds from a panic still leaves its
/// copy.
impl Drop for Recovery {
    fn drop(&mut self) {
        self.flush();
        if let Some((sender, thread)) = self.writer.take() {
            drop(sender);
            thread.join().ok();
        }
        self.lock = None;
        fs::remove_file(self.copy.file.with_extension(LOCK)).ok();
    }
}

impl Orphan {
    pub fn discard(&self) {
        fs::remove_file(&self.file).ok();
    }
}
