//! The tiling images of a package's layers, so that an engine shows what the viewport did.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use image::{DynamicImage, ImageFormat};
use rayon::prelude::*;

use super::Target;
use super::manifest::FileEntry;
use super::package::Package;
use crate::io::WriteError;
use crate::io::atomic::Staged;
use crate::io::path::file_name_part;
use crate::ops::maps::green_flipped;
use crate::ops::material::Material;

const PARTS: [&str; 4] = ["color", "normal", "roughness", "height"];

fn file_name(index: usize, layer: &str, part: &str) -> String {
    format!("layer_{}_{}_{part}.png", index + 1, file_name_part(layer))
}

fn stage(image: &DynamicImage, path: &Path) -> Result<Staged, WriteError> {
    let mut bytes = Cursor::new(Vec::new());
    image
        .write_to(&mut bytes, ImageFormat::Png)
        .map_err(std::io::Error::other)
        .map_err(WriteError::at(path))?;
    Staged::with_bytes(path, bytes.get_ref())
}

impl Package {
    pub fn texture_paths(&self) -> Vec<PathBuf> {
        let mut paths = Vec::new();
        for (index, layer) in self.layers.iter().enumerate() {
            paths.extend(PARTS.map(|part| self.folder.join(file_name(index, layer, part))));
        }
        paths
    }

    /// Writes them beside their places. `materials` has one for each layer.
    pub fn stage_textures(
        &self,
        materials: &[Material],
    ) -> Result<Vec<(Staged, FileEntry)>, WriteError> {
        let of_layer = |(index, (layer, material)): (usize, (&String, &Material))| {
            let maps = material.maps();
            let normal = match self.target {
                Target::Unreal => green_flipped(maps.normal.clone()),
                _ => maps.normal.clone(),
            };
            let images: [DynamicImage; 4] = [
                maps.tinted(material.color).into(),
                normal.into(),
                maps.roughness.clone().into(),
                maps.height.clone().into(),
            ];

            let mut files = Vec::new();
            for (part, image) in PARTS.into_iter().zip(images) {
                let entry = FileEntry {
                    layer: Some(index),
                    tile_m: Some(material.tile_m),
                    ..FileEntry::new(
                        &format!("layer_{part}"),
                        file_name(index, layer, part).as_ref(),
                    )
                };
                files.push((stage(&image, &self.folder.join(&entry.path))?, entry));
            }
            Ok(files)
        };

        let layers = self.layers.par_iter().zip(materials).enumerate();
        let files: Vec<Vec<(Staged, FileEntry)>> =
            layers.map(of_layer).collect::<Result<_, WriteError>>()?;
        Ok(files.into_iter().flatten().collect())
    }
}
