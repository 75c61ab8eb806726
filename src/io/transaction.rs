//! Changes to several files that are all made, or all undone.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::WriteError;
use super::atomic::{self, Staged};
use super::held::{patiently, wait_until_free};
use crate::platform::fs;

enum Change {
    Added(PathBuf),
    Renamed {
        from: PathBuf,
        to: PathBuf,
    },
    /// A file that is replaced or removed, and where it waits until the outcome is known.
    Hidden {
        file: PathBuf,
        hidden: PathBuf,
    },
}

/// Why a transaction was not made.
#[derive(Debug, thiserror::Error)]
pub enum NotMade {
    #[error("{0}; nothing was replaced")]
    Undone(WriteError),
    #[error(
        "{cause}; and {} could not be put back, so the folder has no manifest until a build there finishes",
        stuck.display()
    )]
    Partly { cause: WriteError, stuck: PathBuf },
}

/// Its changes show at once. Dropping it keeps them.
#[derive(Default)]
pub struct Transaction(Vec<Change>);

fn rename(from: &Path, to: &Path) -> io::Result<()> {
    patiently(|| fs::rename(from, to))
}

impl Transaction {
    /// Makes the changes of `work`, or none of them.
    pub fn run(work: impl FnOnce(&mut Self) -> Result<(), WriteError>) -> Result<(), NotMade> {
        let mut transaction = Self::default();
        work(&mut transaction).map_err(|cause| transaction.undo(cause))
    }

    /// Finds a file that another program holds before anything is changed, so that the program
    /// never sees a folder that is half new.
    pub fn wait_for<'a>(files: impl IntoIterator<Item = &'a Path>) -> Result<(), WriteError> {
        for file in files {
            wait_until_free(file).map_err(WriteError::at(file))?;
        }
        Ok(())
    }

    pub fn put(&mut self, staged: Staged) -> Result<(), WriteError> {
        let file = staged.destination().to_owned();
        let hidden = atomic::hiding_place(&file);

        // With a second link the file is never missing. Windows could not remove that link while
        // the file is open.
        if cfg!(unix) && fs::hard_link(&file, &hidden).is_ok() {
            self.0.push(Change::Hidden { file, hidden });
            return staged.commit();
        }
        self.remove(&file)?;
        staged.commit()?;
        self.0.push(Change::Added(file));
        Ok(())
    }

    /// Does nothing if there is no such file.
    pub fn remove(&mut self, file: &Path) -> Result<(), WriteError> {
        let hidden = atomic::hiding_place(file);
        if !fs::is_dir(file) && was_there(rename(file, &hidden)).map_err(WriteError::at(file))? {
            let file = file.to_owned();
            self.0.push(Change::Hidden { file, hidden });
        }
        Ok(())
    }

    /// Does nothing if there is no such file.
    pub fn rename(&mut self, from: &Path, to: &Path) -> Result<(), WriteError> {
        if was_there(rename(from, to)).map_err(WriteError::at(from))? {
            let [from, to] = [from, to].map(Path::to_owned);
            self.0.push(Change::Renamed { from, to });
        }
        Ok(())
    }

    /// Keeps the changes so far, whatever comes after.
    pub fn keep(&mut self) {
        for change in self.0.drain(..) {
            if let Change::Hidden { hidden, .. } = change {
                // One that will not go is swept up by a later build.
                fs::remove_file(hidden).ok();
            }
        }
    }

    /// Takes back every change that it can, from the last. Once one has failed no file gets its old name
    /// again, so that an old manifest never returns to describe new files.
    pub fn undo(&mut self, cause: WriteError) -> NotMade {
        let mut stuck = None;
        while let Some(change) = self.0.pop() {
            let (undone, file) = match change {
                Change::Added(file) => (patiently(|| fs::remove_file(&file)), file),
                Change::Renamed { .. } if stuck.is_some() => continue,
                Change::Renamed { from, to } => (rename(&to, &from), from),
                // A rename between two links to one file leaves both.
                Change::Hidden { file, hidden } => (
                    rename(&hidden, &file).map(|()| drop(fs::remove_file(&hidden))),
                    file,
                ),
            };
            stuck = stuck.or(undone.is_err().then_some(file));
        }
        match stuck {
            Some(stuck) => NotMade::Partly { cause, stuck },
            None => NotMade::Undone(cause),
        }
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        self.keep();
    }
}

fn was_there(result: io::Result<()>) -> io::Result<bool> {
    match result {
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(false),
        result => result.map(|()| true),
    }
}
