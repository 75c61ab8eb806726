//! An open file in memory.

use std::fs::TryLockError;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use web_time::SystemTime;

use super::tree::{self, Inode, locked};

#[derive(Default)]
pub struct File {
    inode: Inode,
    position: AtomicUsize,
    holds_lock: AtomicBool,
}

#[derive(Default)]
pub struct OpenOptions {
    creates: bool,
    truncates: bool,
    appends: bool,
}

impl OpenOptions {
    /// Any open file can be written.
    pub fn write(&mut self, _: bool) -> &mut Self {
        self
    }

    pub fn create(&mut self, creates: bool) -> &mut Self {
        self.creates = creates;
        self
    }

    pub fn truncate(&mut self, truncates: bool) -> &mut Self {
        self.truncates = truncates;
        self
    }

    pub fn append(&mut self, appends: bool) -> &mut Self {
        self.appends = appends;
        self
    }

    pub fn open(&self, path: impl AsRef<Path>) -> io::Result<File> {
        let is_new = self.creates && !tree::exists(&path);
        if is_new {
            tree::link(path.as_ref(), Inode::default())?;
        }

        let mut file = File::default();
        file.inode = tree::inode(path.as_ref())?;
        if is_new || self.truncates {
            let mut content = locked(&file.inode);
            content.bytes = Arc::default();
            content.touch();
        }
        if self.appends {
            file.seek(SeekFrom::End(0))?;
        }
        Ok(file)
    }
}

impl File {
    pub fn options() -> OpenOptions {
        OpenOptions::default()
    }

    pub fn open(path: impl AsRef<Path>) -> io::Result<Self> {
        Self::options().open(path)
    }

    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        Self::options().create(true).truncate(true).open(path)
    }

    pub fn create_new(path: impl AsRef<Path>) -> io::Result<Self> {
        if tree::exists(&path) {
            return Err(ErrorKind::AlreadyExists.into());
        }
        Self::create(path)
    }

    /// It is finished, so it gives back the room that it took to grow into.
    pub fn sync_all(&self) -> io::Result<()> {
        if let Some(bytes) = Arc::get_mut(&mut locked(&self.inode).bytes) {
            bytes.0.shrink_to_fit();
        }
        Ok(())
    }

    pub fn set_modified(&self, time: SystemTime) -> io::Result<()> {
        let since_epoch = time.duration_since(SystemTime::UNIX_EPOCH);
        locked(&self.inode).modified = since_epoch.map_err(io::Error::other)?;
        Ok(())
    }

    pub fn try_lock(&self) -> Result<(), TryLockError> {
        if std::mem::replace(&mut locked(&self.inode).is_locked, true) {
            return Err(TryLockError::WouldBlock);
        }
        self.holds_lock.store(true, Relaxed);
        Ok(())
    }
}

impl Drop for File {
    fn drop(&mut self) {
        if self.holds_lock.load(Relaxed) {
            locked(&self.inode).is_locked = false;
        }
    }
}

impl Read for File {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let content = locked(&self.inode);
        let position = self.position.get_mut();
        let count = content
            .bytes
            .0
            .get(*position..)
            .unwrap_or_default()
            .read(out)?;
        *position += count;
        Ok(count)
    }
}

impl Write for &File {
    fn write(&mut self, new: &[u8]) -> io::Result<usize> {
        let start = self.position.load(Relaxed);
        let end = start + new.len();

        let mut content = locked(&self.inode);
        let bytes = &mut Arc::make_mut(&mut content.bytes).0;
        if end > bytes.len() && !new.is_empty() {
            bytes.try_reserve(end - bytes.len())?;
            bytes.resize(end, 0);
        }
        if let Some(place) = bytes.get_mut(start..end) {
            place.copy_from_slice(new);
        }
        content.touch();
        self.position.store(end, Relaxed);
        Ok(new.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Write for File {
    fn write(&mut self, new: &[u8]) -> io::Result<usize> {
        (&*self).write(new)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for &File {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (from, step) = match to {
            SeekFrom::Start(offset) => (offset, 0),
            SeekFrom::Current(step) => (self.position.load(Relaxed) as u64, step),
            SeekFrom::End(step) => (locked(&self.inode).bytes.0.len() as u64, step),
        };
        let wanted = from
            .checked_add_signed(step)
            .filter(|&offset| isize::try_from(offset).is_ok());
        let wanted = wanted.ok_or(ErrorKind::InvalidInput)?;
        self.position.store(wanted as usize, Relaxed);
        Ok(wanted)
    }
}

impl Seek for File {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        (&*self).seek(to)
    }
}

pub fn read(path: impl AsRef<Path>) -> io::Result<Vec<u8>> {
    Ok(tree::snapshot(path)?.bytes.0.clone())
}

pub fn read_to_string(path: impl AsRef<Path>) -> io::Result<String> {
    io::read_to_string(File::open(path)?)
}

/// One with no name, which goes when it is dropped.
pub fn scratch_file_in(_: &Path) -> io::Result<File> {
    Ok(File::default())
}
