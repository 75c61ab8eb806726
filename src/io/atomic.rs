//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

const PART_PREFIX: &str = ".orograph-";
const PART_SUFFIX: &str = ".part";

/// A file written beside its destination. Dropping it removes it, and leaves any earlier file as it was.
#[derive(Debug)]
pub struct Staged {
    part: TempPath,
    destination: PathBuf,
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The message for a failure to write.
pub fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> String {
    format!("cannot write {}: {cause}", path.display())
}

impl Staged {
    /// Creates any missing folders too.
    pub fn create(destination: &Path) -> io::Result<(Self, File)> {
        if destination.is_dir() {
            return Err(io::Error::other("it is a folder"));
        }
        fs::create_dir_all(folder_of(destination))?;
        let mut names = tempfile::Builder::new();
        // `File::create_new` gives the usual permissions, where a temporary file would be private.
        let made = names
            .prefix(PART_PREFIX)
            .suffix(PART_SUFFIX)
            .make_in(folder_of(destination), |path| File::create_new(path))?;
        let (file, part) = made.into_parts();
        Ok((Self { part, destination: destination.to_owned() }, file))
    }

    pub fn with_bytes(destination: &Path, bytes: &[u8]) -> io::Result<Self> {
        let (staged, mut file) = Self::create(destination)?;
        file.write_all(bytes)?;
        file.sync_all()?;
        Ok(staged)
    }

    /// Where the content is until it is committed.
    pub fn part(&self) -> &Path {
        &self.part
    }

    pub fn destination(&self) -> &Path {
        &self.destination
    }

    pub fn commit(self) -> io::Result<()> {
        self.part.persist(&self.destination).map_err(|failure| failure.error)
    }
}

/// Replaces a file, keeping its permissions; if it is a link, the file it leads to.
pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let permissions = fs::metadata(&path).ok().filter(fs::Metadata::is_file).map(|old| old.permissions());
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let staged = Staged::with_bytes(&path, bytes)?;
    if let Some(permissions) = permissions {
        fs::set_permissions(staged.part(), permissions)?;
    }
    staged.commit()
}

/// Removes what a killed build left in a folder. Recent parts stay, since another job may be writing them.
pub fn sweep_abandoned(folder: &Path) {
    const ABANDONED_AFTER_S: u64 = 6 * 3600;
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let age = entry.metadata().and_then(|file| file.modified()).ok().and_then(|time| time.elapsed().ok());
        if name.starts_with(PART_PREFIX)
            && name.ends_with(PART_SUFFIX)
            && age.is_some_and(|age| age.as_secs() > ABANDONED_AFTER_S)
        {
            fs::remove_file(entry.path()).ok();
        }
    }
}

/// Opens a regular file no larger than `limit_bytes`. Devices and pipes are refused, since they may never end.
pub fn open(path: &Path, limit_bytes: u64) -> Result<File, String> {
    let failed = |cause: &dyn std::fmt::Display| format!("cannot read {}: {cause}", path.display());
    let metadata = fs::metadata(path).map_err(|cause| failed(&cause))?;
    if !metadata.is_file() {
        return Err(failed(&"it is not a file"));
    }
    if metadata.len() > limit_bytes {
        return Err(failed(&format!("it is larger than the limit of {} MiB", limit_bytes >> 20)));
    }
    File::open(path).map_err(|cause| failed(&cause))
}

/// Reads what [`open`] allows.
pub fn read(path: &Path, limit_bytes: u64) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    open(path, limit_bytes)?
        .read_to_end(&mut bytes)
        .map_err(|cause| format!("cannot read {}: {cause}", path.display()))?;
    Ok(bytes)
}
