//! Files that appear whole or not at all.

use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::held::patiently;
use super::{FileError, WriteError};
use crate::platform::SystemTime;
use crate::platform::fs::{self, File};

const PART_PREFIX: &str = ".orograph-";
const PART_SUFFIX: &str = ".part";
const HIDDEN_SUFFIX: &str = ".old";

/// A file written beside its destination. Dropping it removes it, and leaves any earlier file as it
/// was.
#[derive(Debug)]
pub struct Staged {
    flushing: Flushing,
    part: Part,
    destination: PathBuf,
}

/// A name whose file is removed with it, unless that has been moved.
#[derive(Debug)]
struct Part(PathBuf);

impl Drop for Part {
    fn drop(&mut self) {
        fs::remove_file(&self.0).ok();
    }
}

/// A thread that waits for a file to reach the disk, so that no thread with work to do must.
#[derive(Debug)]
struct Flushing(Option<JoinHandle<io::Result<()>>>);

impl Flushing {
    fn wait(&mut self) -> io::Result<()> {
        let thread = self.0.take();
        thread.map_or(Ok(()), |thread| {
            thread.join().expect("a flush does not panic")
        })
    }
}

/// Windows keeps a removed file's name for as long as the file is open.
impl Drop for Flushing {
    fn drop(&mut self) {
        self.wait().ok();
    }
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

impl Staged {
    /// Creates any missing folders too.
    pub fn create(destination: &Path) -> io::Result<(Self, File)> {
        if fs::is_dir(destination) {
            return Err(io::Error::other("it is a folder"));
        }
        fs::create_dir_all(folder_of(destination))?;
        let name = format!("{PART_PREFIX}{}{PART_SUFFIX}", unique_text());
        let part = folder_of(destination).join(name);
        let file = File::create_new(&part)?;
        Ok((
            Self {
                flushing: Flushing(None),
                part: Part(part),
                destination: destination.to_owned(),
            },
            file,
        ))
    }

    pub fn with_bytes(destination: &Path, bytes: &[u8]) -> Result<Self, WriteError> {
        let failed = WriteError::at(destination);
        let (mut staged, mut file) = Self::create(destination).map_err(&failed)?;
        file.write_all(bytes).map_err(&failed)?;
        staged.flush(file).map_err(&failed)?;
        Ok(staged)
    }

    /// Starts the file, now that it is written, on its way to the disk. [`Self::commit`] waits for that.
    pub fn flush(&mut self, file: File) -> io::Result<()> {
        let file = Arc::new(file);
        let own = file.clone();
        match thread::Builder::new().spawn(move || own.sync_all()) {
            Ok(thread) => self.flushing = Flushing(Some(thread)),
            Err(_) => file.sync_all()?,
        }
        Ok(())
    }

    /// Returns once its content is safe on the disk.
    pub fn settle(&mut self) -> Result<(), WriteError> {
        self.flushing
            .wait()
            .map_err(WriteError::at(&self.destination))
    }

    /// Where the content is until it is committed.
    pub fn part(&self) -> &Path {
        &self.part.0
    }

    pub fn destination(&self) -> &Path {
        &self.destination
    }

    pub fn commit(mut self) -> Result<(), WriteError> {
        self.settle()?;
        patiently(|| fs::rename(&self.part.0, &self.destination))
            .map_err(WriteError::at(&self.destination))
    }
}

/// Short, since Windows may allow a path only 260 letters.
fn unique_text() -> String {
    let random = RandomState::new().hash_one(SystemTime::now());
    format!("{:010x}", random >> 24)
}

/// A name beside a file, for it to have while it is replaced. It holds the time, since the file
/// keeps its own.
pub(super) fn hiding_place(file: &Path) -> PathBuf {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    let name = format!(
        "{PART_PREFIX}{}-{}{HIDDEN_SUFFIX}",
        now.as_secs(),
        unique_text()
    );
    folder_of(file).join(name)
}

/// Replaces a file, keeping its permissions; if it is a link, the file it leads to.
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), WriteError> {
    let failed = WriteError::at(path);
    let real = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let permissions = fs::metadata(&real)
        .ok()
        .filter(fs::Metadata::is_file)
        .map(|old| old.permissions());
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(failed(io::Error::new(
            io::ErrorKind::PermissionDenied,
            "the file is read-only",
        )));
    }

    // An error names the path that the user knows.
    let staged = Staged::with_bytes(&real, bytes).map_err(|error| failed(error.cause))?;
    if let Some(permissions) = permissions {
        fs::set_permissions(staged.part(), permissions).map_err(&failed)?;
    }
    staged.commit().map_err(|error| failed(error.cause))
}

/// Removes what a killed build left in a folder. Recent parts stay, since another job may be
/// writing them.
pub fn sweep_abandoned(folder: &Path) {
    const ABANDONED_AFTER: Duration = Duration::from_secs(6 * 3600);

    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let age = left_at(&entry).and_then(|time| time.elapsed().ok());
        if age.is_some_and(|age| age > ABANDONED_AFTER) {
            fs::remove_file(entry.path()).ok();
        }
    }
}

pub fn is_part(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with(PART_PREFIX) && name.ends_with(PART_SUFFIX)
}

/// When a part was last written, or a file was hidden. `None` for any other file.
fn left_at(entry: &fs::DirEntry) -> Option<SystemTime> {
    let name = entry.file_name();
    let name = name.to_str()?.strip_prefix(PART_PREFIX)?;
    if name.ends_with(PART_SUFFIX) {
        return entry.metadata().and_then(|file| file.modified()).ok();
    }
    let (seconds, _) = name.strip_suffix(HIDDEN_SUFFIX)?.split_once('-')?;
    SystemTime::UNIX_EPOCH.checked_add(Duration::from_secs(seconds.parse().ok()?))
}

/// Opens a regular file no larger than `limit_bytes`. Devices and pipes are refused, since they may
/// never end.
pub fn open(path: &Path, limit_bytes: u64) -> Result<File, FileError> {
    let unreadable = |cause| FileError::Unreadable {
        path: path.to_owned(),
        cause,
    };
    let metadata = fs::metadata(path).map_err(unreadable)?;
    if !metadata.is_file() {
        return Err(FileError::NotAFile {
            path: path.to_owned(),
        });
    }
    if metadata.len() > limit_bytes {
        return Err(FileError::TooLarge {
            path: path.to_owned(),
            limit_bytes,
        });
    }
    File::open(path).map_err(unreadable)
}

/// Reads what [`open`] allows.
pub fn read(path: &Path, limit_bytes: u64) -> Result<Vec<u8>, FileError> {
    let mut bytes = Vec::new();
    match open(path, limit_bytes)?.read_to_end(&mut bytes) {
        Ok(_) => Ok(bytes),
        Err(cause) => Err(FileError::Unreadable {
            path: path.to_owned(),
            cause,
        }),
    }
}
