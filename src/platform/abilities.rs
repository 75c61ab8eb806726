//! What a platform tells the rest of the program, and what it is asked.

use std::path::Path;

/// The editor leaves out the controls that would do nothing.
pub struct Abilities {
    /// Whether files lie in the user's own folders. If not they lie in memory, come in by a picker or a
    /// drop, and go out as downloads.
    pub has_folders: bool,
    /// Whether the program opens and closes windows of its own, and so has every key to itself.
    pub has_windows: bool,
    /// Whether work can be shared among threads, and one of them can wait.
    pub has_threads: bool,
    /// Whether the editor has an address, which a link can lead to.
    pub has_address: bool,
    /// Whether a system dialog for files is sure to open, and to take all input while it is open.
    pub has_own_dialog: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum FileWanted {
    ToRead,
    ToWrite,
    Folder,
}

pub struct FileQuestion<'a> {
    pub wanted: FileWanted,
    pub heading: &'a str,
    pub extensions: &'a [&'a str],
    /// What the dialog starts with.
    pub folder: &'a Path,
    pub name: &'a str,
}
