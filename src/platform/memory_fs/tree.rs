//! The names of the files and folders in memory.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use web_time::SystemTime;

use crate::field::stored::Run;
use crate::platform::wire;

/// What relative paths start from, and where the user's files arrive.
const CURRENT_FOLDER: &str = "/files";

#[derive(Default)]
pub(super) struct Content {
    pub bytes: Arc<Run<u8>>,
    /// Since the epoch.
    pub modified: Duration,
    pub is_locked: bool,
}

impl Content {
    /// A browser's clock is coarse, and yet no two changes may have one time.
    pub fn touch(&mut self) {
        static LAST: Mutex<Duration> = Mutex::new(Duration::ZERO);

        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let mut last = locked(&LAST);
        *last = now.max(*last + Duration::from_micros(1));
        self.modified = *last;
    }
}

pub(super) type Inode = Arc<Mutex<Content>>;

#[derive(Clone)]
enum Entry {
    Folder,
    File(Inode),
}

/// By whole path. The root is not listed.
static TREE: Mutex<BTreeMap<PathBuf, Entry>> = Mutex::new(BTreeMap::new());

pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn not_found() -> io::Error {
    io::Error::new(
        ErrorKind::NotFound,
        "this tab does not have it; drop it on the page",
    )
}

fn whole(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in Path::new(CURRENT_FOLDER).join(path).components() {
        match part {
            Component::ParentDir => drop(tidy.pop()),
            _ => tidy.push(part),
        }
    }
    tidy
}

fn entry(path: &Path) -> io::Result<Entry> {
    let path = whole(path);
    if Path::new(CURRENT_FOLDER).starts_with(&path) {
        return Ok(Entry::Folder);
    }
    locked(&TREE).get(&path).cloned().ok_or_else(not_found)
}

pub(super) fn inode(path: &Path) -> io::Result<Inode> {
    match entry(path)? {
        Entry::File(inode) => Ok(inode),
        Entry::Folder => Err(ErrorKind::IsADirectory.into()),
    }
}

/// Gives a file a name, in place of any other file that has it.
pub(super) fn link(path: &Path, inode: Inode) -> io::Result<()> {
    let path = whole(path);
    if is_dir(&path) {
        return Err(ErrorKind::IsADirectory.into());
    }
    if !path.parent().is_some_and(is_dir) {
        return Err(not_found());
    }
    locked(&TREE).insert(path, Entry::File(inode));
    Ok(())
}

pub struct Metadata(Option<(u64, Duration)>);

pub struct Permissions;

impl Permissions {
    pub fn readonly(&self) -> bool {
        false
    }
}

impl Metadata {
    pub fn is_file(&self) -> bool {
        self.0.is_some()
    }

    pub fn is_dir(&self) -> bool {
        self.0.is_none()
    }

    #[allow(clippy::len_without_is_empty, reason = "as in `std::fs`")]
    pub fn len(&self) -> u64 {
        self.0.unwrap_or_default().0
    }

    pub fn modified(&self) -> io::Result<SystemTime> {
        Ok(SystemTime::UNIX_EPOCH + self.0.unwrap_or_default().1)
    }

    pub fn permissions(&self) -> Permissions {
        Permissions
    }
}

pub fn metadata(path: impl AsRef<Path>) -> io::Result<Metadata> {
    Ok(Metadata(match entry(path.as_ref())? {
        Entry::Folder => None,
        Entry::File(inode) => {
            let content = locked(&inode);
            Some((content.bytes.0.len() as u64, content.modified))
        }
    }))
}

pub fn set_permissions(path: impl AsRef<Path>, _: Permissions) -> io::Result<()> {
    metadata(path).map(drop)
}

pub fn exists(path: impl AsRef<Path>) -> bool {
    metadata(path).is_ok()
}

pub fn is_file(path: impl AsRef<Path>) -> bool {
    metadata(path).is_ok_and(|facts| facts.is_file())
}

pub fn is_dir(path: impl AsRef<Path>) -> bool {
    metadata(path).is_ok_and(|facts| facts.is_dir())
}

pub fn is_symlink(_: impl AsRef<Path>) -> bool {
    false
}

pub fn absolute(path: impl AsRef<Path>) -> io::Result<PathBuf> {
    Ok(whole(path.as_ref()))
}

pub fn canonicalize(path: impl AsRef<Path>) -> io::Result<PathBuf> {
    metadata(&path).and_then(|_| absolute(path))
}

pub struct DirEntry(PathBuf);

impl DirEntry {
    pub fn path(&self) -> PathBuf {
        self.0.clone()
    }

    pub fn file_name(&self) -> OsString {
        self.0.file_name().unwrap_or_default().to_owned()
    }

    pub fn metadata(&self) -> io::Result<Metadata> {
        metadata(&self.0)
    }

    pub fn file_type(&self) -> io::Result<Metadata> {
        self.metadata()
    }
}

pub fn read_dir(folder: impl AsRef<Path>) -> io::Result<std::vec::IntoIter<io::Result<DirEntry>>> {
    let folder = folder.as_ref();
    if !metadata(folder)?.is_dir() {
        return Err(ErrorKind::NotADirectory.into());
    }

    let parent = whole(folder);
    let mut entries = Vec::new();
    for path in locked(&TREE).keys() {
        if let Some(name) = path.file_name().filter(|_| path.parent() == Some(&parent)) {
            entries.push(Ok(DirEntry(folder.join(name))));
        }
    }
    Ok(entries.into_iter())
}

pub fn create_dir_all(folder: impl AsRef<Path>) -> io::Result<()> {
    let folder = whole(folder.as_ref());
    if folder.ancestors().any(is_file) {
        return Err(ErrorKind::NotADirectory.into());
    }
    for missing in folder.ancestors().filter(|folder| !exists(folder)) {
        locked(&TREE).insert(missing.to_owned(), Entry::Folder);
    }
    Ok(())
}

pub fn remove_dir(folder: impl AsRef<Path>) -> io::Result<()> {
    if read_dir(&folder)?.next().is_some() {
        return Err(ErrorKind::DirectoryNotEmpty.into());
    }
    locked(&TREE).remove(&whole(folder.as_ref()));
    Ok(())
}

pub fn remove_file(file: impl AsRef<Path>) -> io::Result<()> {
    inode(file.as_ref())?;
    locked(&TREE).remove(&whole(file.as_ref()));
    Ok(())
}

pub fn hard_link(file: impl AsRef<Path>, name: impl AsRef<Path>) -> io::Result<()> {
    if exists(&name) {
        return Err(ErrorKind::AlreadyExists.into());
    }
    link(name.as_ref(), inode(file.as_ref())?)
}

/// Of files alone.
pub fn rename(from: impl AsRef<Path>, to: impl AsRef<Path>) -> io::Result<()> {
    let [from, to] = [from.as_ref(), to.as_ref()].map(whole);
    link(&to, inode(&from)?)?;
    if from != to {
        remove_file(from)?;
    }
    Ok(())
}

/// At any depth, by their whole paths, in order.
pub fn files_under(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let folder = whole(folder.as_ref());
    let tree = locked(&TREE);
    let files = tree
        .iter()
        .filter(|(path, entry)| path.starts_with(&folder) && matches!(entry, Entry::File(_)));
    files.map(|(path, _)| path.clone()).collect()
}

/// A file as it is at one moment, on its way to or from another memory. It shares the file's bytes.
#[derive(Serialize, Deserialize)]
pub struct Snapshot {
    pub path: PathBuf,
    #[serde(with = "wire::shared")]
    pub bytes: Arc<Run<u8>>,
    /// Since the epoch.
    pub modified: Duration,
    pub is_locked: bool,
}

pub fn snapshot(file: impl AsRef<Path>) -> io::Result<Snapshot> {
    let inode = inode(file.as_ref())?;
    let content = locked(&inode);
    Ok(Snapshot {
        path: whole(file.as_ref()),
        bytes: content.bytes.clone(),
        modified: content.modified,
        is_locked: content.is_locked,
    })
}

/// Creates any missing folders too.
pub fn restore(file: Snapshot) -> io::Result<()> {
    create_dir_all(file.path.join(".."))?;
    let content = Content {
        bytes: file.bytes,
        modified: file.modified,
        is_locked: file.is_locked,
    };
    link(&file.path, Arc::new(Mutex::new(content)))
}
