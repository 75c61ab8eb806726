//! The formats that we write.

use std::path::Path;

use crate::io::path::{self, PathError};
use crate::ops::{Choice, choice};

choice! {
    /// Named by their extensions.
    pub enum Format {
        Png = "png",
        R16 = "r16",
        Raw = "raw",
        R32 = "r32",
        Tiff = "tif",
        Exr = "exr",
        Asc = "asc",
        Ter = "ter",
        Glb = "glb",
        Gltf = "gltf",
        Obj = "obj",
        Csv = "csv",
        Json = "json",
    }
}

impl Format {
    pub fn of(file: &Path) -> Result<Self, PathError> {
        let extension = path::extension(file);
        let name = if extension == "tiff" {
            "tif"
        } else {
            &extension
        };
        Self::named(name).ok_or(PathError::WrongExtension(Self::NAMES))
    }

    pub fn is_mesh(self) -> bool {
        matches!(self, Self::Glb | Self::Gltf | Self::Obj)
    }

    pub fn is_table(self) -> bool {
        matches!(self, Self::Csv | Self::Json)
    }

    /// Whether heights become 16-bit codes over a range.
    pub fn is_coded(self) -> bool {
        matches!(self, Self::Png | Self::R16 | Self::Raw)
    }
}
