//! From one tile's spools to its files, staged and checked.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::content::Content;
use super::package::Package;
use super::plan::Product;
use super::spool::Spool;
use super::verify::{self, Check};
use crate::field::{Field, Progress, Range};
use crate::io::atomic::{Staged, cannot_write};
use crate::io::write::{Format, Map, gltf, obj, png, points};
use crate::ops::mesh::Mesh;
use crate::ops::points::Point;

/// What has been evaluated for one product on one tile.
pub struct Gathered<'a> {
    pub product: &'a Product,
    pub path: PathBuf,
    pub spools: Vec<Spool>,
    pub points: Vec<Point>,
    /// What its codes stand for.
    pub range: Range,
}

impl Gathered<'_> {
    fn map(&self, index: usize) -> Map<'_> {
        let (spool, window) = (&self.spools[index], self.spools[index].window);
        Map {
            width: window.width,
            height: window.height,
            pixel: spool.pixel,
            rows: spool,
            range: self.range,
            cell_m: Some(window.grid.cell_m()),
            north_west_m: [window.east_m(0), window.north_m(0)],
            south_first: self.product.south_first,
            has_voids: false,
        }
    }

    fn heights(&self) -> io::Result<Field> {
        Ok(Field::new(self.spools[0].window, self.map(0).floats(0..self.spools[0].window.height)?))
    }

    /// The range of its samples, and how many lie outside the range of its codes.
    pub fn extremes(&self) -> io::Result<(Range, u64)> {
        let map = self.map(0);
        map.bands().try_fold((Range::EMPTY, 0), |(range, clipped), rows| {
            let heights = map.floats(rows)?;
            let outside = heights.iter().filter(|&&z| z < self.range.low || z > self.range.high).count();
            Ok((range.union(Range::of(&heights)), clipped + outside as u64))
        })
    }

    fn write(&mut self, progress: &Progress) -> io::Result<(Staged, Check)> {
        let ((staged, file), format) = (Staged::create(&self.path)?, self.product.format);
        let mut check = Check::default();
        let mut out = BufWriter::with_capacity(1 << 18, &file);
        if format.is_table() {
            // North to south, whatever the blocks they were evaluated in.
            self.points.par_sort_by(|a, b| {
                b.position_m[1].total_cmp(&a.position_m[1]).then(a.position_m[0].total_cmp(&b.position_m[0]))
            });
            points::write(self.points.drain(..), format, &mut out)?;
        } else if format.is_mesh() {
            let mesh = Mesh::new(self.heights()?, self.product.mesh_error_m, progress).map_err(io::Error::other)?;
            check.triangles = mesh.triangles.len() as u64;
            let mut texture = (self.spools.len() > 1).then(Vec::new);
            texture.iter_mut().try_for_each(|bytes| png::write(&self.map(1), bytes))?;
            if format == Format::Obj {
                obj::write(&mesh, &mut out)?
            } else {
                gltf::write(&mesh, texture, format == Format::Glb, &mut out)?
            }
        } else {
            self.map(0).write(format, &file)?;
            check.clipped_samples = if self.product.is_ranged() { self.extremes()?.1 } else { 0 };
        }
        out.flush()?;
        file.sync_all()?;
        Ok((staged, check))
    }

    /// `siblings` are the files of the same package that hold its weights, if this is the first of them.
    fn read_back(&self, written: &Path, siblings: &[&Path], package: &Package) -> io::Result<Check> {
        let check = Check::default();
        Ok(match (self.product.role, &self.product.contents[0]) {
            ("height", _) => Check {
                height_error_m: verify::height_error_m(written, self.product.format, package.target, &self.map(0))?,
                ..check
            },
            ("mesh", _) => Check { mesh_error_m: Some(verify::mesh_error_m(written, &self.heights()?)?), ..check },
            (_, Content::Weights { first: 0, .. }) => {
                Check { weight_sum: Some(verify::weight_sum(siblings)?), ..check }
            }
            (_, Content::Control(_)) => {
                Check { weight_sum: Some(verify::control_sum(written, self.product.layers.len())?), ..check }
            }
            _ => check,
        })
    }

    fn raw_header(&self) -> Option<io::Result<Staged>> {
        let window = self
            .spools
            .first()
            .filter(|_| self.product.format == Format::Raw && self.product.package.is_none())?
            .window;
        Some(crate::io::write::raw_header(&self.path, window.width, window.height))
    }
}

/// The files, not yet in place, and a check for each product.
pub fn stage(
    gathered: &mut [Gathered<'_>],
    packages: &[Package],
    progress: &Progress,
) -> Result<(Vec<Staged>, Vec<Check>), String> {
    let done = std::sync::atomic::AtomicUsize::new(0);
    let count = gathered.len() + 1;
    let write = |one: &mut Gathered<'_>| {
        let written = one.write(progress).map_err(|cause| cannot_write(&one.path, cause));
        progress.advance((done.fetch_add(1, std::sync::atomic::Ordering::Relaxed) + 1) as f32 / count as f32).ok();
        written
    };
    // Meshes take much memory, so they go one at a time.
    let run = if gathered.iter().any(|one| one.product.format.is_mesh()) { usize::MAX } else { 1 };
    let (mut staged, checks): (Vec<Staged>, Vec<Check>) = gathered
        .par_iter_mut()
        .with_min_len(run)
        .with_max_len(run)
        .map(write)
        .collect::<Result<Vec<_>, _>>()?
        .into_iter()
        .unzip();
    let read_back = |(index, one): (usize, &Gathered<'_>)| {
        let Some(package) = one.product.package else { return Ok(checks[index]) };
        let weights = gathered
            .iter()
            .zip(&staged)
            .filter(|(other, _)| other.product.package == Some(package) && other.product.role == "splat");
        let siblings: Vec<&Path> = weights.map(|(_, file)| file.part()).collect();
        let check = one.read_back(staged[index].part(), &siblings, &packages[package]);
        check
            .map(|check| check.joined(checks[index]))
            .map_err(|cause| format!("{} did not read back: {cause}", one.path.display()))
    };
    let checks =
        gathered.par_iter().with_max_len(1).enumerate().map(read_back).collect::<Result<Vec<Check>, String>>()?;
    for one in gathered.iter() {
        staged.extend(one.raw_header().transpose().map_err(|cause| cannot_write(&one.path, cause))?);
    }
    Ok((staged, checks))
}
