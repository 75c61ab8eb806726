//! A heightmap from one format to another, sample for sample.

use std::path::Path;

use super::BuildError;
use crate::field::Range;
use crate::io::WriteError;
use crate::io::atomic::Staged;
use crate::io::read::{Raster, Unit};
use crate::io::write::{Format, OutputMap, Pixel, raw_header};
use crate::ops::repair::fill_voids;

/// Cells whose sides differ by less than this share count as square.
const SQUARE_WITHIN: f64 = 1e-3;

/// `range` is what the lowest and highest code stand for, in whichever of the two files holds
/// codes. Returns what the user should know.
pub fn convert(
    mut raster: Raster,
    out: &Path,
    range: Option<[f64; 2]>,
) -> Result<Vec<String>, BuildError> {
    let format = Format::of(out).map_err(|cause| BuildError::BadPath {
        path: out.to_owned(),
        cause,
    })?;
    if format.is_mesh() || format.is_table() {
        return Err(BuildError::NotAHeightmap {
            path: out.to_owned(),
        });
    }

    let holds_codes = matches!(raster.unit, Unit::Steps(_));
    if let Some(range) = range.filter(|_| holds_codes || !format.is_coded()) {
        raster.apply_range(range);
    }
    let range = code_range(&raster, format, range);
    let notes = notes(&raster, out, format, range);

    if raster.void_count() > 0 && !marks_voids(format) {
        fill_voids(&mut raster.channels[0], raster.width);
    }
    write(&raster, out, format, range)?;
    Ok(notes)
}

fn marks_voids(format: Format) -> bool {
    matches!(format, Format::Tiff | Format::Asc)
}

/// What the lowest and highest code of the output stand for.
fn code_range(raster: &Raster, format: Format, given: Option<[f64; 2]>) -> Range {
    let own = raster.range();
    match given {
        _ if !format.is_coded() => own,
        Some([low, high]) => Range {
            low: low as f32,
            high: high as f32,
        },
        None if raster.unit != Unit::Metres && Range::UNIT.contains(own) => Range::UNIT,
        None => own,
    }
}

fn notes(raster: &Raster, out: &Path, format: Format, range: Range) -> Vec<String> {
    let mut notes = raster.notes.clone();
    if format.is_coded() && range != Range::UNIT {
        let Range { low, high } = range;
        notes.push(format!(
            "in {}, the lowest code is {low} and the highest {high}",
            out.display()
        ));
    }

    let own = raster.range();
    if !range.contains(own) {
        notes.push(format!(
            "its heights run from {} to {}, so some were clipped",
            own.low, own.high
        ));
    }

    let voids = raster.void_count();
    if voids > 0 && !marks_voids(format) {
        notes.push(format!(
            "this format cannot mark voids, so all {voids} were filled smoothly"
        ));
    }

    if let Some([east, north]) = raster.cell_m
        && format == Format::Ter
        && (east / north - 1.0).abs() > SQUARE_WITHIN
    {
        notes.push(format!(
            "a .ter file has square cells, so these of {east:.2} × {north:.2} m became {north:.2} m"
        ));
    }
    notes
}

fn write(raster: &Raster, out: &Path, format: Format, range: Range) -> Result<(), WriteError> {
    let bytes: &[u8] = bytemuck::cast_slice(raster.heights());
    let north_m = raster.cell_m.map_or(1.0, |cell_m| cell_m[1]) * (raster.height - 1) as f64;
    let map = OutputMap {
        width: raster.width,
        height: raster.height,
        pixel: Pixel::Floats(1),
        rows: &bytes,
        range,
        cell_m: raster.cell_m,
        north_west_m: [0.0, north_m],
        south_first: false,
        has_voids: raster.void_count() > 0,
    };

    let (staged, file) = Staged::create(out).map_err(WriteError::at(out))?;
    map.write(format, &file)
        .and_then(|()| file.sync_all())
        .map_err(WriteError::at(out))?;
    drop(file);

    let header = (format == Format::Raw)
        .then(|| raw_header(out, map.width, map.height))
        .transpose()?;
    staged.commit()?;
    header.map_or(Ok(()), Staged::commit)
}
