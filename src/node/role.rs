//! What builds and the editor may know of a node besides its spec.
//!
//! Every version of a type describes itself in these terms, so nothing outside `nodes/` depends on
//! one version.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::io::geo::Place;
use crate::io::path;
use crate::io::read::{self, Raster, ReadError};
use crate::ops::choice;
use crate::ops::color::Rgb;
use crate::ops::material::Source;
use crate::ops::points::Species;
use crate::ops::solid_texture::Solid;

#[derive(Clone)]
pub enum Role {
    Plain,
    /// A finished land, which the views show and a build packages.
    Terrain(TerrainRole),
    /// One more file for a build to write, of the first input.
    Export(ExportRole),
    Import(ImportRole),
    /// It makes a splat.
    Splat(SplatRole),
    /// It has a water output, and adds this to it.
    Water(WaterContents),
    /// It adds points, which may be of these species.
    Plants(Vec<Species>),
    /// A texture that fills space, which the inspector shows on a cube and a sphere.
    Solid(Arc<dyn Solid + Send>),
}

choice! {
    /// What a package is for.
    #[derive(serde::Serialize, serde::Deserialize)]
    pub enum Target {
        Maps = "maps",
        Unreal = "unreal",
        Unity = "unity",
        Godot = "godot",
        Gltf = "gltf",
        Blender = "blender",
    }
}

/// The speed at which a flow map is full.
pub const FULL_CURRENT_M_PER_S: f32 = 4.0;

/// What a water output holds, which decides the files of a package.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WaterContents {
    pub is_wet: bool,
    /// Rivers or roads.
    pub has_courses: bool,
}

impl WaterContents {
    pub const STANDING: Self = Self {
        is_wet: true,
        has_courses: false,
    };
    pub const RIVERS: Self = Self {
        is_wet: true,
        has_courses: true,
    };
    pub const ROADS: Self = Self {
        is_wet: false,
        has_courses: true,
    };
}

/// How heights are stored in a file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct HeightStorage {
    /// What the lowest and highest 16-bit codes stand for, or `None` to fit the land.
    pub range_m: Option<[f32; 2]>,
    /// How far a mesh may stray from the land.
    pub mesh_error_m: f32,
}

#[derive(Clone, Copy, Debug)]
pub struct TerrainRole {
    pub target: Target,
    pub storage: HeightStorage,
    pub inputs: TerrainInputs,
}

/// The index of the input that takes each part of the land.
#[derive(Clone, Copy, Debug)]
pub struct TerrainInputs {
    pub height: usize,
    pub color: usize,
    pub splat: usize,
    pub light: usize,
    pub water: usize,
    pub plants: usize,
}

#[derive(Clone, Debug)]
pub struct ExportRole {
    /// Relative to the output folder.
    pub path: String,
    pub storage: HeightStorage,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ImportRole {
    /// Files and folders, relative to the graph.
    pub paths: Vec<String>,
    pub options: read::Options,
    /// What the user says that the file's lowest and highest code stand for.
    pub range_m: Option<[f64; 2]>,
    /// From its first sample to its last. Without it, the file is stretched to the world.
    pub size_m: Option<[f64; 2]>,
    pub centre_m: [f64; 2],
}

impl ImportRole {
    /// `folder` is where the graph is.
    pub fn read(&self, folder: &Path) -> Result<Raster, ReadError> {
        let paths: Vec<PathBuf> = self
            .paths
            .iter()
            .map(|file| path::resolve(folder, file))
            .collect();
        read::open(&paths, &self.options)
    }

    /// Where a world of some size must lie, for the file to be in its true place.
    pub fn place(&self, raster: &Raster, world_m: [f64; 2]) -> Option<Place> {
        let location = raster.location.as_ref()?;
        let cells = [raster.width, raster.height].map(|count| count as f64 - 1.0);
        let size_m = self.size_m.unwrap_or(world_m);
        let per_metre = [0, 1].map(|axis| location.step[axis] * cells[axis] / size_m[axis]);
        let middle = location.at(cells.map(|count| count / 2.0));
        Some(Place {
            crs: location.crs.clone(),
            unit: location.unit,
            centre: [0, 1].map(|axis| middle[axis] - self.centre_m[axis] * per_metre[axis]),
            per_metre,
        })
    }
}

#[derive(Clone, Debug)]
pub struct SplatRole {
    /// One for each weight of its own, in order.
    pub layers: Vec<LayerSummary>,
    /// The index of the input for a splat whose layers come before those.
    pub under: Option<usize>,
    /// The index of the input that masks each layer, including those that could be added.
    pub mask_inputs: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct LayerSummary {
    pub name: String,
    pub color: Rgb,
    /// Where it lies by height and by slope, for the inspector's strips. `None` if no bands say.
    pub bands: Option<[Band; 2]>,
    /// Its texture, if that is one of ours, so that it can be generated before the land is.
    pub texture: Option<Source>,
}

/// The part of a scale from 0 to `top` that a layer covers.
#[derive(Clone, Copy, Debug)]
pub struct Band {
    pub range: [f32; 2],
    pub fade: f32,
    pub top: f32,
}
