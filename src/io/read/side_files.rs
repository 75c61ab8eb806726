//! The small files beside a heightmap that say how to read it.

use std::path::{Path, PathBuf};

use crate::io::{atomic, path, text};
use crate::ops::{Choice, choice};

const MAX_BYTES: u64 = 1 << 16;

choice! {
    /// By extension. A reader can open no other, so [`side_files`] cannot miss one.
    pub enum SideFile { Header = "hdr", Json = "json", Projection = "prj" }
}

impl SideFile {
    fn paths(self, heightmap: &Path) -> [PathBuf; 2] {
        [self.name().to_owned(), self.name().to_uppercase()]
            .map(|end| heightmap.with_extension(end))
    }

    pub fn read(self, heightmap: &Path) -> Option<String> {
        let bytes = self
            .paths(heightmap)
            .iter()
            .find_map(|file| atomic::read(file, MAX_BYTES).ok())?;
        Some(text::decode(&bytes))
    }
}

/// Every path besides its own that reading a heightmap may open.
pub fn side_files(heightmap: &Path) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> = SideFile::ALL
        .iter()
        .flat_map(|side| side.paths(heightmap))
        .collect();
    if path::extension(heightmap) == "gz" {
        files.extend(side_files(&heightmap.with_extension("")));
    }
    files
}

/// Those of them that could change how it is read, going by its extension.
pub fn headers(heightmap: &Path) -> Vec<PathBuf> {
    const SELF_DESCRIBING: [&str; 11] = [
        "png", "jpg", "jpeg", "bmp", "tga", "exr", "tif", "tiff", "hgt", "ter", "asc",
    ];

    if SELF_DESCRIBING.contains(&path::extension(heightmap).as_str()) {
        return Vec::new();
    }
    side_files(heightmap)
}
