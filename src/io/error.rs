//! Why a file cannot be read or written, whatever it holds.

use std::io;
use std::path::{Path, PathBuf};

#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("cannot read {}: {cause}", path.display())]
    Unreadable { path: PathBuf, cause: io::Error },
    #[error("cannot read {}: it is not a file", path.display())]
    NotAFile { path: PathBuf },
    #[error(
        "cannot read {}: it is larger than the limit of {} MiB",
        path.display(),
        limit_bytes >> 20
    )]
    TooLarge { path: PathBuf, limit_bytes: u64 },
}

#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", path.display())]
pub struct WriteError {
    pub path: PathBuf,
    pub cause: io::Error,
}

impl WriteError {
    /// For `map_err`.
    pub fn at(path: &Path) -> impl Fn(io::Error) -> Self {
        |cause| Self {
            path: path.to_owned(),
            cause,
        }
    }
}
