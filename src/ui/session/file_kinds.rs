//! What a file is, going by its name.

use std::path::Path;

use crate::io::{path, read};

pub fn is_graph(file: &Path) -> bool {
    path::extension(file) == "oro"
}

pub fn is_heightmap(file: &Path) -> bool {
    read::EXTENSIONS.contains(&path::extension(file).as_str())
}

pub fn is_picture(file: &Path) -> bool {
    read::PICTURE_EXTENSIONS.contains(&path::extension(file).as_str())
}
