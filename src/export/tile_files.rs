//! From one tile's spools to its files, staged and checked.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::BuildError;
use super::error::Mismatch;
use super::manifest::{Check, Manifest};
use super::product::{Coding, Product};
use super::spool::Spool;
use super::verify::{self, Evidence, Truth};
use crate::field::{Field, Progress, Range};
use crate::io::WriteError;
use crate::io::atomic::Staged;
use crate::io::geo::Location;
use crate::io::write::gltf::{Gltf, Material};
use crate::io::write::{Format, OutputMap, obj, png, points};
use crate::ops::mesh::Mesh;
use crate::ops::points::Point;
use crate::ops::sheet;

const BUFFER_BYTES: usize = 1 << 18;
/// A plain stand-in for an engine's own water: dark, smooth, and clear enough to show a shallow bed.
const WATER_COLOR: [f32; 4] = [0.015, 0.07, 0.11, 0.85];
const WATER_ROUGHNESS: f32 = 0.08;

/// What has been evaluated for one product on one tile.
pub struct Gathered<'a> {
    pub product: &'a Product,
    pub path: PathBuf,
    /// One for each of its contents that is a map.
    pub spools: Vec<Spool>,
    /// Of its maps.
    pub location: Location,
    /// North to south.
    pub points: Vec<Point>,
    /// Its lowest and highest sample, if it has a coding.
    pub extremes: Range,
    /// What its codes stand for.
    pub range: Range,
}

impl Gathered<'_> {
    fn map(&self, index: usize) -> OutputMap<'_> {
        let spool = &self.spools[index];
        let window = spool.window;
        OutputMap {
            width: window.width,
            height: window.height,
            pixel: spool.pixel,
            rows: spool,
            range: self.range,
            cell_m: Some(window.grid.cell_m()),
            location: Some(&self.location),
            is_in_metres: self.product.coding.is_some(),
            south_first: self.product.south_first,
            has_voids: false,
        }
    }

    /// Whether some samples lie outside the range of its codes.
    pub fn is_clipped(&self) -> bool {
        self.product.coding.is_some() && !self.range.contains(self.extremes)
    }

    fn clipped_samples(&self) -> io::Result<u64> {
        let map = self.map(0);
        let mut count = 0;
        for rows in map.bands() {
            let is_outside = |z: &&f32| **z < self.range.low || **z > self.range.high;
            count += map.floats(rows)?.iter().filter(is_outside).count() as u64;
        }
        Ok(count)
    }

    fn write(&self, progress: &Progress) -> io::Result<(Staged, Check)> {
        let (staged, file) = Staged::create(&self.path)?;
        let format = self.product.format;
        let mut check = Check::default();

        let mut out = BufWriter::with_capacity(BUFFER_BYTES, &file);
        if format.is_table() {
            points::write(&self.points, format, &mut out)?;
        } else if format.is_mesh() {
            let triangles = self.write_mesh(&mut out, progress)?;
            if self.product.is_land_mesh() && self.product.lod.is_none() {
                check.triangles = triangles;
            }
        } else {
            self.map(0).write(format, &file)?;
        }
        out.flush()?;
        file.sync_all()?;

        // A package's self-check counts its own.
        if self.product.package.is_none() && self.is_clipped() {
            check.clipped_samples = self.clipped_samples()?;
        }
        Ok((staged, check))
    }

    /// Returns the number of triangles.
    fn write_mesh(&self, out: &mut dyn Write, progress: &Progress) -> io::Result<u64> {
        let window = self.spools[0].window;
        let heights = Field::new(window, self.map(0).floats(0..window.height)?);
        let product = self.product;
        let (mesh, material) = if product.is_land_mesh() {
            let mesh = Mesh::new(
                heights,
                product.own_error_m(),
                product.mesh_error_m,
                progress,
            );
            let mut texture = None;
            if self.spools.len() > 1 {
                png::write(&self.map(1), texture.insert(Vec::new()))?;
            }
            (
                mesh.map_err(io::Error::other)?,
                Material::new("terrain", texture),
            )
        } else {
            let water = Material {
                color: WATER_COLOR,
                roughness: WATER_ROUGHNESS,
                ..Material::new("water", None)
            };
            (sheet::mesh(heights), water)
        };

        if product.format == Format::Obj {
            obj::write(&mesh, out)?;
        } else {
            let name = product.lod.map_or(material.name.clone(), |(level, _)| {
                format!("terrain_LOD{level}")
            });
            let mut gltf = Gltf::default();
            gltf.add(mesh.vertices(), &[], &mesh.triangles, material);
            match product.format {
                Format::Glb => gltf.write_binary(&name, out)?,
                _ => gltf.write_text(&name, out)?,
            }
        }
        Ok(mesh.triangles.len() as u64)
    }

    fn truth(&self) -> Truth<'_> {
        match self.spools.first() {
            Some(spool) => Truth::Samples {
                map: self.map(0),
                window: spool.window,
                may_clip: matches!(self.product.coding, Some(Coding::Fixed(_))),
                mesh_error_m: self.product.own_error_m(),
            },
            None => Truth::Points(&self.points),
        }
    }

    /// `tile` is all that was gathered with it, and `file` is where it has been written.
    fn read_back(
        &self,
        tile: &[Self],
        file: &Path,
        manifest: &Manifest,
    ) -> Result<Check, Mismatch> {
        let name = self.path.file_name().unwrap_or_default().to_string_lossy();
        let mut check = verify::check_file(
            manifest,
            &Evidence {
                name: &name,
                file,
                truth: self.truth(),
            },
        )?;

        // The first of a package's splat images answers for the sum of them all.
        let is_weights = |other: &&Self| {
            other.product.package == self.product.package && other.product.role == "splat"
        };
        let weights: Vec<&Self> = tile.iter().filter(is_weights).collect();
        if weights
            .first()
            .is_some_and(|first| std::ptr::eq(*first, self))
        {
            let maps: Vec<OutputMap<'_>> = weights.iter().map(|image| image.map(0)).collect();
            check.weight_sum = Some(verify::weight_sum(&maps)?);
        }
        Ok(check)
    }
}

/// Returns the files, not yet in place, and a check for each product. `manifests` has one for each
/// package, which lists this tile.
pub fn stage(
    tile: &[Gathered<'_>],
    manifests: &[Manifest],
    progress: &Progress,
) -> Result<(Vec<Staged>, Vec<Check>), BuildError> {
    let done = AtomicUsize::new(0);
    let write_and_check = |gathered: &Gathered<'_>| -> Result<(Staged, Check), BuildError> {
        let (staged, mut check) = gathered
            .write(progress)
            .map_err(WriteError::at(&gathered.path))?;
        if let Some(package) = gathered.product.package {
            let found = gathered.read_back(tile, staged.part(), &manifests[package]);
            let failed = |cause| BuildError::ReadBack {
                path: gathered.path.clone(),
                cause,
            };
            check = check.joined(found.map_err(failed)?);
        }

        let count = done.fetch_add(1, Ordering::Relaxed) + 1;
        progress.advance(count as f32 / tile.len() as f32)?;
        Ok((staged, check))
    };

    // Meshes take much memory, so they go one at a time.
    let written: Result<Vec<(Staged, Check)>, BuildError> =
        if tile.iter().any(|gathered| gathered.product.is_land_mesh()) {
            tile.iter().map(write_and_check).collect()
        } else {
            tile.par_iter()
                .with_max_len(1)
                .map(write_and_check)
                .collect()
        };
    let (mut staged, checks): (Vec<Staged>, Vec<Check>) = written?.into_iter().unzip();

    for gathered in tile {
        let map = (!gathered.spools.is_empty()).then(|| gathered.map(0));
        for sidecar in &gathered.product.sidecars {
            staged.push(sidecar.stage(&gathered.path, map)?);
        }
    }
    Ok((staged, checks))
}
