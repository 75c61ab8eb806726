//! Files that another program holds open. Windows will not move or replace one, and engines, virus
//! scanners and indexers all hold new files for a moment.

use std::io;
use std::path::Path;
use std::time::Duration;

use crate::platform::{self, Instant};

/// Enough for an engine to finish reading a map, and too short to look like a hang.
const PATIENCE: Duration = Duration::from_secs(4);
const TRY_EVERY: Duration = Duration::from_millis(50);

/// What to tell the user, if a failure may be that of a held file.
fn explanation(failure: &io::Error) -> Option<&'static str> {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    const LOCK_VIOLATION: i32 = 33;
    const MAPPED_FILE: i32 = 1224;

    match failure.raw_os_error().filter(|_| cfg!(windows))? {
        ACCESS_DENIED => Some("access is denied, or another program has it open"),
        SHARING_VIOLATION | LOCK_VIOLATION | MAPPED_FILE => {
            Some("another program has it open, so close it there and try again")
        }
        _ => None,
    }
}

/// Tries a step again for a few seconds, while its file is held.
pub fn patiently<T>(mut step: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    let began = Instant::now();
    loop {
        let failure = match step() {
            Ok(value) => return Ok(value),
            Err(failure) => failure,
        };
        match explanation(&failure) {
            None => return Err(failure),
            Some(text) if began.elapsed() > PATIENCE => {
                return Err(io::Error::new(io::ErrorKind::ResourceBusy, text));
            }
            Some(_) => platform::sleep(TRY_EVERY),
        }
    }
}

/// Waits until a file could be moved, and changes nothing. One that does not exist is free.
#[cfg(windows)]
pub fn wait_until_free(file: &Path) -> io::Result<()> {
    use std::os::windows::fs::OpenOptionsExt;

    /// The right that moving a file takes.
    const DELETE: u32 = 0x0001_0000;

    if !file.is_file() {
        return Ok(());
    }
    patiently(|| std::fs::OpenOptions::new().access_mode(DELETE).open(file)).map(drop)
}

/// Here an open file can be moved like any other.
#[cfg(not(windows))]
pub fn wait_until_free(_: &Path) -> io::Result<()> {
    Ok(())
}
