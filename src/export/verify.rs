//! A package's self-check. Each file is decoded by what the manifest says, as a user's script would
//! do it, and compared with the land. It sees nothing of the plan, so it cannot share its mistakes.

use std::io::{self, BufRead, BufReader};
use std::path::Path;

use rayon::prelude::*;

use super::decode::{PngRows, code_rows, exr_rows, glb_triangles};
use super::error::Mismatch;
use super::manifest::{Check, FileEntry, Manifest};
use crate::field::{Field, Window};
use crate::io::path;
use crate::io::write::OutputMap;
use crate::ops::mesh::rasterize;
use crate::ops::points::Point;
use crate::platform::fs;

/// A table gives positions to a millimetre.
const POINT_TOLERANCE_M: f64 = 1e-3;
/// What the arithmetic of a triangle may lose, as a share of its heights.
const MESH_ROUNDING: f32 = 1e-5;

/// A file that has been written, and the land that it must hold.
pub struct Evidence<'a> {
    /// As the manifest will name it.
    pub name: &'a str,
    /// Where it is until the build puts it in place.
    pub file: &'a Path,
    pub truth: Truth<'a>,
}

#[derive(Clone, Copy)]
pub enum Truth<'a> {
    Samples {
        map: OutputMap<'a>,
        window: Window,
        /// Whether the user has fixed the range, and so may clip the land.
        may_clip: bool,
        /// How far a mesh may stray from the samples.
        mesh_error_m: f32,
    },
    Points(&'a [Point]),
}

/// Checks one file. The weights of a splat are summed by [`weight_sum`].
pub fn check_file(manifest: &Manifest, evidence: &Evidence<'_>) -> Result<Check, Mismatch> {
    let entry = manifest
        .files
        .iter()
        .find(|entry| entry.path == evidence.name);
    let entry = entry.ok_or(Mismatch::Unlisted)?;
    let file = evidence.file;
    let (map, window, may_clip, mesh_error_m) = match evidence.truth {
        Truth::Points(points) => return check_points(file, points).map(|()| Check::default()),
        Truth::Samples {
            map,
            window,
            may_clip,
            mesh_error_m,
        } => (map, window, may_clip, mesh_error_m),
    };

    let is_placed = entry.first_sample.unwrap_or([0, 0]) == window.first();
    if !is_placed || entry.samples != Some([window.width, window.height]) {
        return Err(Mismatch::Extent);
    }

    let mut check = Check::default();
    match entry.role.as_str() {
        "height" => {
            (check.height_error_m, check.clipped_samples) =
                check_heights(manifest, entry, file, &map, may_clip)?;
        }
        "water" | "water_depth" => {
            check.water_error_m = Some(check_heights(manifest, entry, file, &map, false)?.0)
        }
        "control" => check.weight_sum = Some(check_control(file, &map, entry.layers.len())?),
        "mesh" | "mesh_lod" | "water_mesh" => {
            let land = Field::new(window, map.floats(0..map.height)?);
            let error_m = check_mesh(file, &land, mesh_error_m)?;
            check.mesh_error_m = (entry.role == "mesh").then_some(error_m);
        }
        _ => check_image(file, &map)?,
    }
    Ok(check)
}

/// How a code becomes metres.
#[derive(Clone, Copy)]
struct Rule {
    lowest_m: f64,
    step_m: f64,
}

impl Rule {
    fn of_range([low_m, high_m]: [f64; 2]) -> Self {
        Self {
            lowest_m: low_m,
            step_m: (high_m - low_m) / f64::from(u16::MAX),
        }
    }

    /// What an engine makes of the numbers that it is given. Both divide by 65,536.
    fn of_engine(manifest: &Manifest) -> Option<Self> {
        let number = |key: &str, axis: usize| manifest.import[key][axis].as_f64();
        match manifest.target.as_str() {
            // In centimetres, with 128 codes to a unit of scale, and the middle code at zero.
            "unreal" => {
                let step_m = number("scale", 2)? / 128.0 / 100.0;
                Some(Self {
                    lowest_m: number("location", 2)? / 100.0 - 32_768.0 * step_m,
                    step_m,
                })
            }
            "unity" => Some(Self {
                lowest_m: number("position", 1)?,
                step_m: number("size", 1)? / 65_536.0,
            }),
            _ => None,
        }
    }

    fn metres(self, code: u16) -> f64 {
        self.lowest_m + f64::from(code) * self.step_m
    }
}

/// Returns the largest error, and how many samples lie outside the range.
fn check_heights(
    manifest: &Manifest,
    entry: &FileEntry,
    file: &Path,
    land: &OutputMap<'_>,
    may_clip: bool,
) -> Result<(f64, u64), Mismatch> {
    let samples = [land.width, land.height];
    let extension = path::extension(entry.path.as_ref());
    if extension == "exr" {
        return check_floats(file, land, |_| {}).map(|()| (0.0, 0));
    }

    let [low_m, high_m] = entry.range_m.unwrap_or(manifest.height_range_m);
    let stated = Rule::of_range([low_m, high_m]);
    let engine = Rule::of_engine(manifest)
        .filter(|_| entry.role == "height")
        .unwrap_or(stated);

    let mut error_m = 0.0_f64;
    // The same, less what a fixed range has cut off.
    let mut coding_error_m = 0.0_f64;
    let mut clipped = 0;
    code_rows(file, extension == "png", samples, |index, codes| {
        let row = if manifest.first_row == "south" {
            land.height - 1 - index
        } else {
            index
        };
        for (&z, &code) in land.floats(row..row + 1)?.iter().zip(codes) {
            let within = if may_clip {
                z.clamp(low_m as f32, high_m as f32)
            } else {
                z
            };
            clipped += u64::from(within != z);
            coding_error_m = coding_error_m.max((stated.metres(code) - f64::from(within)).abs());
            error_m = error_m.max((engine.metres(code) - f64::from(z)).abs());
        }
        Ok(())
    })?;

    // An engine's last code is one step short, and its numbers are rounded for typing.
    let slack_m = 1.5 * stated.step_m + 1e-7 * (low_m.abs() + high_m.abs());
    let drift_m = [0, u16::MAX].map(|code| (engine.metres(code) - stated.metres(code)).abs());
    let is_sound = coding_error_m <= stated.step_m && drift_m.iter().all(|&drift| drift <= slack_m);
    if is_sound && stated.step_m.is_finite() {
        Ok((error_m, clipped))
    } else {
        Err(Mismatch::Heights { error_m })
    }
}

/// An EXR must hold the very bits of the land. `visit` is shown each of its rows.
fn check_floats(
    file: &Path,
    land: &OutputMap<'_>,
    mut visit: impl FnMut(&[f32]),
) -> Result<(), Mismatch> {
    let mut wrong_row = None;
    exr_rows(file, [land.width, land.height], |row, reds| {
        if land.bytes(row..row + 1)? != bytemuck::cast_slice::<f32, u8>(reds) {
            wrong_row = Some(row);
        }
        visit(reds);
        Ok(())
    })?;
    wrong_row.map_or(Ok(()), |row| Err(Mismatch::Row { row }))
}

/// Returns the lowest and highest sum of a sample's two weights, each of which counts only if it
/// names a layer that exists.
fn check_control(file: &Path, land: &OutputMap<'_>, layers: usize) -> Result<[f64; 2], Mismatch> {
    let mut sums = [u32::MAX, 0];
    check_floats(file, land, |row| {
        for bits in row.iter().map(|sample| sample.to_bits()) {
            let [base, overlay, blend] = [(bits >> 27) & 31, (bits >> 22) & 31, (bits >> 14) & 255];
            let exists = |layer: u32| u32::from((layer as usize) < layers);
            let sum = exists(base) * (255 - blend) + exists(overlay) * blend;
            sums = [sums[0].min(sum), sums[1].max(sum)];
        }
    })?;
    Ok(sums.map(|sum| f64::from(sum) / 255.0))
}

fn check_image(file: &Path, land: &OutputMap<'_>) -> Result<(), Mismatch> {
    let mut rows = PngRows::open(file, [land.width, land.height])?;
    for row in 0..land.height {
        if rows.next_row()? != land.bytes(row..row + 1)? {
            return Err(Mismatch::Row { row });
        }
    }
    Ok(())
}

/// The lowest and highest sum over all channels of some 8-bit maps, whose files have been checked.
pub fn weight_sum(maps: &[OutputMap<'_>]) -> io::Result<[f64; 2]> {
    const NONE: [u16; 2] = [u16::MAX, 0];
    let widened = |[low, high]: [u16; 2], more: [u16; 2]| [low.min(more[0]), high.max(more[1])];

    let of_row = |row: usize| -> io::Result<[u16; 2]> {
        let mut sums = vec![0_u16; maps[0].width];
        for map in maps {
            let bytes = map.bytes(row..row + 1)?;
            for (sum, pixel) in sums.iter_mut().zip(bytes.chunks_exact(map.pixel.bytes())) {
                *sum += pixel.iter().map(|&weight| u16::from(weight)).sum::<u16>();
            }
        }
        Ok(sums
            .into_iter()
            .fold(NONE, |known, sum| widened(known, [sum; 2])))
    };
    let rows = (0..maps[0].height).into_par_iter().map(of_row);
    let extremes = rows.try_reduce(|| NONE, |known, more| Ok(widened(known, more)))?;
    Ok(extremes.map(|sum| f64::from(sum) / 255.0))
}

/// Returns the largest difference between the mesh and the land. A hole counts as endless, but water
/// has a mesh only where a whole cell has levels.
fn check_mesh(file: &Path, land: &Field, allowed_m: f32) -> Result<f64, Mismatch> {
    let window = land.window();
    let sample_of = |[east, _, south]: [f32; 3]| {
        let [column, row] = window.grid.locate([east.into(), (-south).into()]);
        [
            column.round() as i32 - window.x,
            row.round() as i32 - window.y,
        ]
    };

    let mut errors = Vec::with_capacity(window.count());
    for y in 0..window.height as i32 {
        for x in 0..window.width as i32 {
            // The cell south-east of it, or at the edges the last one.
            let [left, top] = [
                x.min(window.width as i32 - 2),
                y.min(window.height as i32 - 2),
            ];
            let corners =
                [[0, 0], [1, 0], [0, 1], [1, 1]].map(|[x, y]| land.nearest(left + x, top + y));
            errors.push(if corners.iter().any(|z| z.is_nan()) {
                0.0
            } else {
                f32::INFINITY
            });
        }
    }
    glb_triangles(file, |corners| {
        rasterize(
            corners.map(sample_of),
            corners.map(|corner| corner[1]),
            |[x, y], height| {
                if let Some(error) = errors.get_mut(y as usize * window.width + x as usize) {
                    *error = (height - land.nearest(x, y)).abs();
                }
            },
        );
    })?;

    let error_m = errors.into_iter().fold(0.0, f32::max);
    let range = land.range();
    if error_m == 0.0 || error_m <= allowed_m + MESH_ROUNDING * (range.low.abs() + range.high.abs())
    {
        Ok(error_m.into())
    } else {
        Err(Mismatch::Heights {
            error_m: error_m.into(),
        })
    }
}

/// Whether a line of a table puts a plant where it stands.
fn places(line: &str, point: &Point) -> bool {
    let mut fields = line.split(',').map(str::parse::<f64>);
    let expected = [
        point.position_m[0],
        point.position_m[1],
        point.ground_m.into(),
    ];
    expected.iter().all(|expected| matches!(fields.next(), Some(Ok(read)) if (read - expected).abs() <= POINT_TOLERANCE_M))
}

fn check_points(file: &Path, points: &[Point]) -> Result<(), Mismatch> {
    /// The lines that are read at a time, for the threads to share.
    const BATCH: usize = 1 << 16;

    let mut reader = BufReader::new(fs::File::open(file)?);
    let mut text = String::new();
    reader.read_line(&mut text)?;
    for batch in points.chunks(BATCH) {
        text.clear();
        let mut ends = vec![0];
        for _ in batch {
            reader.read_line(&mut text)?;
            ends.push(text.len());
        }
        let lines = ends
            .par_windows(2)
            .map(|ends| text[ends[0]..ends[1]].trim_end());
        if !lines.zip(batch).all(|(line, point)| places(line, point)) {
            return Err(Mismatch::Points);
        }
    }
    match reader.read_line(&mut text)? {
        0 => Ok(()),
        _ => Err(Mismatch::Points),
    }
}
