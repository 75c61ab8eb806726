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

    fn bytes(&self) -> usize {
        let maps = self
            .spools
            .iter()
            .map(|spool| spool.window.count() * spool.pixel.bytes());
        maps.sum::<usize>() + size_of_val(self.points.as_slice())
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
        let (mut staged, file) = Staged::create(&self.path)?;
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
        drop(out);
        staged.flush(file)?;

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

/// Does some work for each product, given its index. One file is read back by one thread, so the largest
/// are started first, and the threads finish together.
fn for_each<T: Send>(
    tile: &[Gathered<'_>],
    is_alone: bool,
    work: &(dyn Fn(usize) -> Result<T, BuildError> + Sync),
) -> Result<Vec<T>, BuildError> {
    if is_alone {
        return (0..tile.len()).map(work).collect();
    }
    let mut order: Vec<usize> = (0..tile.len()).collect();
    order.sort_by_key(|&index| std::cmp::Reverse(tile[index].bytes()));

    let numbered = order
        .into_iter()
        .par_bridge()
        .map(|index| Ok((index, work(index)?)));
    let mut results: Vec<(usize, T)> = numbered.collect::<Result<_, BuildError>>()?;
    results.sort_by_key(|(index, _)| *index);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}

/// Returns the files, not yet in place, and a check for each product. `manifests` has one for each
/// package, which lists this tile.
pub fn stage(
    tile: &[Gathered<'_>],
    manifests: &[Manifest],
    progress: &Progress,
) -> Result<(Vec<Staged>, Vec<Check>), BuildError> {
    let done = AtomicUsize::new(0);
    let advance = || {
        let count = done.fetch_add(1, Ordering::Relaxed) + 1;
        progress.advance(count as f32 / (2 * tile.len()) as f32)
    };
    // Meshes take much memory, so they go one at a time.
    let is_alone = tile.iter().any(|gathered| gathered.product.is_land_mesh());

    let written = for_each(tile, is_alone, &|index| {
        let gathered = &tile[index];
        let written = gathered
            .write(progress)
            .map_err(WriteError::at(&gathered.path))?;
        advance()?;
        Ok(written)
    })?;
    let checks = for_each(tile, is_alone, &|index| {
        let gathered = &tile[index];
        let (ref staged, mut check) = written[index];
        if let Some(package) = gathered.product.package {
            let found = gathered.read_back(tile, staged.part(), &manifests[package]);
            let failed = |cause| BuildError::ReadBack {
                path: gathered.path.clone(),
                cause,
            };
            check = check.joined(found.map_err(failed)?);
        }
        advance()?;
        Ok(check)
    })?;
    let mut staged: Vec<Staged> = written.into_iter().map(|(staged, _)| staged).collect();

    for gathered in tile {
        let map = (!gathered.spools.is_empty()).then(|| gathered.map(0));
        for sidecar in &gathered.product.sidecars {
            staged.push(sidecar.stage(&gathered.path, map)?);
        }
    }
    Ok((staged, checks))
}
