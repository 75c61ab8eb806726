//! A heightmap from one format to another, sample for sample.

use std::path::Path;

use crate::field::Range;
use crate::io::atomic::{Staged, cannot_write};
use crate::io::read::{Raster, Unit};
use crate::io::write::{Format, Map, Pixel, raw_header};

/// `range` is what the lowest and highest code stand for, in whichever of the two files holds codes.
/// Returns what the user should know.
pub fn convert(mut raster: Raster, out: &Path, range: Option<[f64; 2]>) -> Result<Vec<String>, String> {
    let format = Format::of(out).map_err(|reason| format!("{} {reason}", out.display()))?;
    if format.is_mesh() || format.is_table() {
        return Err(format!(
            "{} is not a heightmap format; for a mesh, import the file in a graph and export that",
            out.display()
        ));
    }
    let from_codes = matches!(raster.unit, Unit::Steps(_));
    if let Some(range) = range.filter(|_| from_codes || !format.is_coded()) {
        raster.apply_range(range);
    }
    let (own, mut has_voids) = (raster.range(), raster.void_count() > 0);
    let range = match range.filter(|_| format.is_coded()) {
        Some([low, high]) => Range { low: low as f32, high: high as f32 },
        None if format.is_coded() && raster.unit != Unit::Metres && own.union(Range::UNIT) == Range::UNIT => {
            Range::UNIT
        }
        None => own,
    };
    let mut notes = std::mem::take(&mut raster.notes);
    if format.is_coded() && range != Range::UNIT {
        notes.push(format!("in {}, the lowest code is {} and the highest {}", out.display(), range.low, range.high));
    }
    if own.union(range) != range {
        notes.push(format!("its heights run from {} to {}, so some were clipped", own.low, own.high));
    }
    if has_voids && !matches!(format, Format::Tiff | Format::Asc) {
        notes.push(format!("this format cannot mark voids, so all {} were filled smoothly", raster.void_count()));
        crate::ops::repair::fill_voids(&mut raster.channels[0], raster.width);
        has_voids = false;
    }
    if let Some([east, north]) =
        raster.cell_m.filter(|cell| format == Format::Ter && (cell[0] / cell[1] - 1.0).abs() > 1e-3)
    {
        notes.push(format!("a .ter file has square cells, so these of {east:.2} × {north:.2} m became {north:.2} m"));
    }
    let bytes: &[u8] = bytemuck::cast_slice(raster.heights());
    let north_west_m = [0.0, raster.cell_m.map_or(1.0, |cell_m| cell_m[1]) * (raster.height - 1) as f64];
    let Raster { width, height, cell_m, .. } = raster;
    let map = Map {
        width,
        height,
        pixel: Pixel::Floats(1),
        rows: &bytes,
        range,
        cell_m,
        north_west_m,
        south_first: false,
        has_voids,
    };
    let written = Staged::create(out).and_then(|(staged, file)| {
        map.write(format, &file).and_then(|()| file.sync_all())?;
        drop(file);
        let header = (format == Format::Raw).then(|| raw_header(out, width, height)).transpose()?;
        std::iter::once(staged).chain(header).try_for_each(Staged::commit)
    });
    written.map(|()| notes).map_err(|cause| cannot_write(out, cause))
}
