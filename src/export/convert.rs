//! A heightmap from one format to another, sample for sample.

use std::path::Path;

use super::BuildError;
use crate::field::Range;
use crate::io::atomic::Staged;
use crate::io::geo::{Location, MapUnit};
use crate::io::read::{self, Raster, Unit};
use crate::io::transaction::Transaction;
use crate::io::write::{Format, OutputMap, Pixel, Sidecar, put_without_stale_sidecars};
use crate::io::{WriteError, path};
use crate::ops::repair::fill_voids;
use crate::platform::fs;

/// Cells whose sides differ by less than this share count as square.
const SQUARE_WITHIN: f64 = 1e-3;

/// `range` is what the lowest and highest code stand for, in whichever of the two files holds
/// codes. `input` is where `raster` was read from. Returns what the user should know.
pub fn convert(
    mut raster: Raster,
    input: &Path,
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
    let is_in_metres = raster.unit == Unit::Metres || range.is_some();
    if !is_in_metres {
        raster.notes.extend(raster.unit_note());
    }
    let range = code_range(&raster, format, range);
    let notes = notes(&raster, out, format, range);
    let sidecar = sidecar(&raster, input, out, format)?;

    if raster.void_count() > 0 && !marks_voids(format) {
        fill_voids(&mut raster.channels[0], raster.width);
    }
    write(&raster, out, format, range, is_in_metres, sidecar)?;
    Ok(notes)
}

/// The file to write beside the output, if it needs one and does not share the input's.
fn sidecar(
    raster: &Raster,
    input: &Path,
    out: &Path,
    format: Format,
) -> Result<Option<Sidecar>, BuildError> {
    if format == Format::Raw {
        return Ok(Some(Sidecar::RawSize));
    }
    let Some(sidecar) = raster.crs().and_then(|crs| Sidecar::of_crs(format, crs)) else {
        return Ok(None);
    };
    let file = path::real(&sidecar.path(out));
    if !fs::exists(&file)
        || !read::side_files(input)
            .iter()
            .any(|own| path::real(own) == file)
    {
        Ok(Some(sidecar))
    } else if raster.stored_unit_m == 1.0 {
        Ok(None)
    } else {
        Err(BuildError::SharedSidecar {
            path: out.to_owned(),
            sidecar: sidecar.path(out),
        })
    }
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

    if let Some(crs) = raster.crs().filter(|_| format != Format::Tiff)
        && (Sidecar::of_crs(format, crs).is_none() || crs.to_text().is_none())
    {
        notes.push("this format cannot keep its coordinate system; a .tif file does".to_owned());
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

fn write(
    raster: &Raster,
    out: &Path,
    format: Format,
    range: Range,
    is_in_metres: bool,
    sidecar: Option<Sidecar>,
) -> Result<(), BuildError> {
    let bytes: &[u8] = bytemuck::cast_slice(raster.heights());
    let local = raster.cell_m.map(|cell_m| Location {
        crs: None,
        unit: MapUnit::METRE,
        first: [0.0, cell_m[1] * (raster.height - 1) as f64],
        step: cell_m,
    });
    let map = OutputMap {
        width: raster.width,
        height: raster.height,
        pixel: Pixel::Floats(1),
        rows: &bytes,
        range,
        cell_m: raster.cell_m,
        location: raster.location.as_ref().or(local.as_ref()),
        is_in_metres,
        south_first: false,
        has_voids: raster.void_count() > 0,
    };

    let (mut staged, file) = Staged::create(out).map_err(WriteError::at(out))?;
    map.write(format, &file)
        .and_then(|()| staged.flush(file))
        .map_err(WriteError::at(out))?;

    let sidecar = sidecar
        .map(|sidecar| sidecar.stage(out, Some(map)))
        .transpose()?;
    Ok(Transaction::run(|transaction| {
        put_without_stale_sidecars(transaction, staged)?;
        sidecar.map_or(Ok(()), |sidecar| transaction.put(sidecar))
    })?)
}
