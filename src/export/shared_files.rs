//! The files of a package that no tile has a share of: textures, splines, models and the importer.

use std::path::PathBuf;
use std::sync::Arc;

use rayon::prelude::*;

use super::manifest::{FileEntry, Manifest};
use super::package::Package;
use super::sampler::Sampler;
use super::splines::{self, SPLINES_FILE};
use super::{BuildError, Target, plant_models};
use crate::io::WriteError;
use crate::io::atomic::Staged;
use crate::ops::Choice;
use crate::ops::material::Material;
use crate::ops::points::Species;

pub type SharedFiles = Vec<(Staged, FileEntry)>;

/// It gives the importer an assembly of its own, so that one Unity project can hold several.
const UNITY_ASSEMBLY_FILE: &str = "OrographImporter.asmdef";

/// The name and the text of the script that makes an engine's scene. It is the same in every package.
pub fn importer(target: Target) -> Option<(&'static str, &'static str)> {
    macro_rules! script {
        ($name:literal) => {
            Some(($name, include_str!(concat!("../../importers/", $name))))
        };
    }
    match target {
        Target::Maps | Target::Gltf => None,
        Target::Unreal => script!("orograph_unreal.py"),
        Target::Unity => script!("OrographImporter.cs"),
        Target::Godot => script!("orograph_godot.gd"),
        Target::Blender => script!("orograph_blender.py"),
    }
}

fn unity_assembly(manifest: &Manifest) -> String {
    let owner = blake3::hash(format!("{:?} {:?}", manifest.graph, manifest.subfolder).as_bytes());
    let name = format!("Orograph.Package{}", &owner.to_hex()[..12]);
    serde_json::json!({ "name": name, "includePlatforms": ["Editor"], "autoReferenced": false })
        .to_string()
}

impl Package {
    fn model_path(&self, species: Species) -> PathBuf {
        self.folder.join(format!("plant_{}.glb", species.name()))
    }

    /// But for the manifest and the instructions.
    pub fn shared_paths(&self) -> Vec<PathBuf> {
        let names = [
            self.courses.map(|_| SPLINES_FILE),
            importer(self.target).map(|(name, _)| name),
            (self.target == Target::Unity).then_some(UNITY_ASSEMBLY_FILE),
        ];
        let mut paths = self.texture_paths();
        paths.extend(self.species.iter().map(|&species| self.model_path(species)));
        paths.extend(
            names
                .into_iter()
                .flatten()
                .map(|name| self.folder.join(name)),
        );
        paths
    }

    /// One for each layer.
    pub fn materials(&self, sampler: &mut Sampler<'_>) -> Result<Arc<[Material]>, BuildError> {
        let Some(splat) = self.land.splat else {
            return Ok(Arc::default());
        };
        let splat = sampler.corner(splat)?.into_splat();
        Ok(splat.map(|splat| splat.materials).unwrap_or_default())
    }

    /// Writes its textures and its plants' models beside their places.
    pub fn stage_artwork(&self, materials: &[Material]) -> Result<SharedFiles, WriteError> {
        let stage_model = |&species: &Species| {
            let path = self.model_path(species);
            let bytes = plant_models::glb(species).map_err(WriteError::at(&path))?;
            let entry = FileEntry {
                species: Some(species.name().to_owned()),
                height_m: Some(species.height_m()),
                ..FileEntry::new("plant_model", &path)
            };
            Ok((Staged::with_bytes(&path, &bytes)?, entry))
        };
        let (models, textures): (Result<SharedFiles, WriteError>, _) = rayon::join(
            || self.species.par_iter().map(stage_model).collect(),
            || self.stage_textures(materials),
        );
        Ok(textures?.into_iter().chain(models?).collect())
    }

    /// Likewise its splines and its importer.
    pub fn stage_texts(
        &self,
        sampler: &mut Sampler<'_>,
        manifest: &Manifest,
    ) -> Result<SharedFiles, BuildError> {
        let mut texts = Vec::new();
        if let Some(water) = self.courses {
            let courses = sampler
                .corner(water)?
                .water()
                .map(|water| water.courses.clone());
            texts.push((
                "splines",
                SPLINES_FILE,
                splines::text(&courses.unwrap_or_default()),
            ));
        }
        // A checkout on Windows may have changed its line endings.
        texts.extend(
            importer(self.target).map(|(name, text)| ("importer", name, text.replace('\r', ""))),
        );
        if self.target == Target::Unity {
            texts.push(("sidecar", UNITY_ASSEMBLY_FILE, unity_assembly(manifest)));
        }

        let mut files = Vec::new();
        for (role, name, text) in texts {
            let path = self.folder.join(name);
            files.push((
                Staged::with_bytes(&path, text.as_bytes())?,
                FileEntry::new(role, &path),
            ));
        }
        Ok(files)
    }
}
