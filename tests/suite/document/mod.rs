//! The document: its edits, its file and the versions of its nodes.

mod comments;
mod edits;
mod graph_file;
mod rows;
pub mod versions;
