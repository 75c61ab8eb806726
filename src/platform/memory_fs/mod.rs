//! Files in memory, for a tab, which has no others. It is the part of `std::fs` that the program uses,
//! with no links and no permissions.

mod file;
mod tree;

pub use std::fs::TryLockError;

pub use file::{File, OpenOptions, read, read_to_string, scratch_file_in};
pub use tree::{
    DirEntry, Metadata, Permissions, Snapshot, absolute, canonicalize, create_dir_all, exists,
    files_under, hard_link, is_dir, is_file, is_symlink, metadata, read_dir, remove_dir,
    remove_file, rename, restore, set_permissions, snapshot,
};
