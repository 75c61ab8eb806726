//! The system's own files. What `Path` has as methods are functions here, so that a tab can have its own.

use std::io;
use std::path::Path;

pub use std::fs::{
    DirEntry, File, Metadata, Permissions, TryLockError, canonicalize, create_dir_all, hard_link,
    metadata, read, read_dir, read_to_string, remove_dir, remove_file, rename, set_permissions,
};
pub use std::path::absolute;

pub fn exists(path: impl AsRef<Path>) -> bool {
    path.as_ref().exists()
}

pub fn is_file(path: impl AsRef<Path>) -> bool {
    path.as_ref().is_file()
}

pub fn is_dir(path: impl AsRef<Path>) -> bool {
    path.as_ref().is_dir()
}

pub fn is_symlink(path: impl AsRef<Path>) -> bool {
    path.as_ref().is_symlink()
}

/// One with no name, which goes when it is dropped.
pub fn scratch_file_in(folder: &Path) -> io::Result<File> {
    tempfile::tempfile_in(folder)
}
