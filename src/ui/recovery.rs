//! A copy of unsaved work, for after a crash.
//!
//! Each editor holds a lock on a file of its own. The system drops the lock when the process dies,
//! so a copy whose lock is free was left by an editor that did not close.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant, SystemTime};

use serde::{Deserialize, Serialize};

use crate::document::Document;
use crate::io::atomic;
use crate::io::path::absolute;

/// Edits gather for this long before they are written.
const GATHER: Duration = Duration::from_secs(1);

#[derive(Serialize, Deserialize)]
struct Stored {
    path: Option<PathBuf>,
    folder: PathBuf,
    on_disk: Option<String>,
    text: String,
}

/// A document, and where it belongs.
#[derive(Clone, PartialEq)]
pub struct Unsaved {
    pub document: Document,
    pub path: Option<PathBuf>,
    /// The hash of the file that it was opened from.
    pub on_disk: Option<blake3::Hash>,
}

pub struct Recovery {
    file: PathBuf,
    sender: Option<Sender<Option<Unsaved>>>,
    writer: Option<JoinHandle<()>>,
    last: Option<Unsaved>,
    failure: Arc<Mutex<Option<String>>>,
}

/// Work left by an editor that did not close.
pub struct Orphan {
    pub work: Unsaved,
    file: PathBuf,
}

fn write_copies(file: &Path, updates: &Receiver<Option<Unsaved>>, failure: &Mutex<Option<String>>) {
    let lock_path = file.with_extension("lock");
    let lock = fs::create_dir_all(atomic::folder_of(file))
        .and_then(|()| File::create(&lock_path))
        .inspect(|lock| drop(lock.try_lock()));
    while let Ok(mut unsaved) = updates.recv() {
        let due = Instant::now() + GATHER;
        while let Some(later) = due
            .checked_duration_since(Instant::now())
            .and_then(|wait| updates.recv_timeout(wait).ok())
        {
            unsaved = later;
        }
        let Some(Unsaved {
            document,
            path,
            on_disk,
        }) = unsaved
        else {
            fs::remove_file(file).ok();
            continue;
        };
        let stored = Stored {
            path: path.as_deref().map(absolute),
            folder: absolute(&document.folder),
            on_disk: on_disk.map(|hash| hash.to_string()),
            text: document.to_text(),
        };
        let error = match serde_json::to_vec(&stored) {
            Ok(bytes) => atomic::write(file, &bytes)
                .err()
                .map(|error| error.to_string()),
            Err(error) => Some(error.to_string()),
        };
        if let Ok(mut failure) = failure.lock() {
            *failure = error;
        }
    }
    drop(lock);
    fs::remove_file(lock_path).ok();
}

impl Recovery {
    pub fn start(home: &Path) -> Self {
        let nanos = SystemTime::now()
            .duration_since(SystemTime::UNIX_EPOCH)
            .unwrap_or_default()
            .as_nanos();
        let file = home
            .join("recovery")
            .join(format!("{nanos}-{}.json", std::process::id()));
        let (sender, updates) = channel();
        let failure = Arc::<Mutex<_>>::default();
        let told = failure.clone();
        Self {
            file: file.clone(),
            sender: Some(sender),
            writer: Some(std::thread::spawn(move || {
                write_copies(&file, &updates, &told)
            })),
            last: None,
            failure,
        }
    }

    /// Makes an orphan's copy this editor's own, so that there is never none and never two.
    pub fn adopt(&mut self, orphan: Orphan) {
        if fs::rename(&orphan.file, &self.file).is_ok() {
            orphan.discard();
            self.last = Some(orphan.work);
        }
    }

    /// `None` removes the copy.
    pub fn keep(&mut self, unsaved: Option<Unsaved>) {
        if unsaved != self.last {
            self.last = unsaved.clone();
            if let Some(sender) = &self.sender {
                sender.send(unsaved).ok();
            }
        }
    }

    /// Why the last copy could not be written, if it could not.
    pub fn failure(&self) -> Option<String> {
        self.failure.lock().ok()?.clone()
    }

    /// Newest last.
    pub fn orphans(home: &Path) -> Vec<Orphan> {
        let mut files: Vec<PathBuf> = fs::read_dir(home.join("recovery"))
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path())
            .collect();
        files.sort();
        let is_abandoned = |file: &PathBuf| {
            File::open(file.with_extension("lock")).map_or(true, |lock| lock.try_lock().is_ok())
        };
        let read = |file: PathBuf| {
            let stored: Stored = serde_json::from_slice(&fs::read(&file).ok()?).ok()?;
            let mut document = Document::parse(&stored.text).ok()?;
            document.folder = stored.folder;
            let on_disk = stored.on_disk.and_then(|hash| hash.parse().ok());
            Some(Orphan {
                work: Unsaved {
                    document,
                    path: stored.path,
                    on_disk,
                },
                file,
            })
        };
        files
            .into_iter()
            .filter(is_abandoned)
            .filter_map(read)
            .collect()
    }
}

/// Whatever was last kept stays on disk, so an editor that unwinds from a panic still leaves its
/// copy.
impl Drop for Recovery {
    fn drop(&mut self) {
        self.sender = None;
        self.writer.take().map(JoinHandle::join);
    }
}

impl Orphan {
    pub fn discard(&self) {
        for file in [self.file.clone(), self.file.with_extension("lock")] {
            fs::remove_file(file).ok();
        }
    }
}
