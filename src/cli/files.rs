//! `info` and `convert`.

use std::path::Path;

use serde_json::json;

use super::arguments::ReadOptions;
use super::output::{Stop, print, tell};
use crate::export;
use crate::io::geo::{Crs, Location};
use crate::io::read::{self, Options, Raster, ReadError, Unit};

impl ReadOptions {
    fn open(&self, file: &Path) -> Result<Raster, ReadError> {
        let options = Options {
            encoding: self.encoding,
            raw: self.raw,
            channel: self.channel.clone().unwrap_or_default(),
        };
        read::open(&[file.to_owned()], &options)
    }
}

fn say(file: &Path, notes: &[String]) {
    for note in notes {
        tell(&format!("note: {}: {note}", file.display()));
    }
}

pub fn info(file: &Path, as_json: bool, reading: &ReadOptions) -> Result<(), Stop> {
    let mut raster = reading.open(file)?;
    match reading.range {
        Some(range) => raster.apply_range(range),
        None => raster.notes.extend(raster.unit_note()),
    }
    say(file, &raster.notes);
    let Raster {
        width,
        height,
        cell_m,
        ..
    } = &raster;
    let range = raster.range();
    let voids = raster.void_count();
    let mean = raster
        .heights()
        .iter()
        .filter(|z| !z.is_nan())
        .map(|&z| f64::from(z))
        .sum::<f64>()
        / (width * height - voids) as f64;
    let unit = (raster.unit == Unit::Metres).then_some("m");
    let crs = raster.crs();
    let transform = raster.location.as_ref().map(Location::transform);
    if as_json {
        let facts = json!({
            "width": width, "height": height, "min": range.low, "max": range.high, "mean": mean,
            "nodata": voids, "cell_size_m": cell_m, "unit": unit, "notes": raster.notes,
            "crs": crs.and_then(Crs::to_text), "transform": transform,
        });
        return print(&facts.to_string());
    }
    let cell = cell_m.map_or("not stated".to_owned(), |[east, north]| {
        format!("{east:.4} m east-west, {north:.4} m north-south")
    });
    let unit = unit.unwrap_or("(no unit stated)");
    let place = transform.map_or("not stated".to_owned(), |[west, _, _, north, ..]| {
        let system = crs.map_or("no stated system".to_owned(), Crs::name);
        format!("north-west corner at {west}, {north} in {system}")
    });
    print(&format!(
        "samples: {width} × {height}\nheights: {} to {} {unit}, mean {mean:.4}\n\
         cell:    {cell}\nplace:   {place}\nvoids:   {voids}",
        range.low, range.high
    ))
}

pub fn convert(input: &Path, output: &Path, reading: &ReadOptions) -> Result<(), Stop> {
    if output
        .canonicalize()
        .is_ok_and(|output| input.canonicalize().is_ok_and(|input| input == output))
    {
        return Err(Stop::Failed(format!(
            "{} is the input; choose another name for the output",
            output.display()
        )));
    }
    say(
        input,
        &export::convert::convert(reading.open(input)?, input, output, reading.range)?,
    );
    print(&output.display().to_string())
}
