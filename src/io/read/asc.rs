//! ESRI ASCII grids.

use std::collections::HashMap;
use std::path::Path;

use super::raster::checked_size;
use super::side_files::SideFile;
use super::{DecodeError, Raster, Unit, geo};
use crate::io::text;

const KEYWORDS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];

fn keyword(word: &str) -> Option<&'static str> {
    KEYWORDS
        .into_iter()
        .find(|keyword| keyword.eq_ignore_ascii_case(word))
}

pub fn looks_like(bytes: &[u8]) -> bool {
    text::decode(&bytes[..bytes.len().min(64)])
        .split_whitespace()
        .next()
        .and_then(keyword)
        .is_some()
}

fn number(word: &str) -> Option<f64> {
    if word.eq_ignore_ascii_case("null") {
        Some(f64::NAN)
    } else {
        text::parse_number(word)
    }
}

pub fn decode(bytes: &[u8], path: &Path) -> Result<Raster, DecodeError> {
    let text = text::decode(bytes);
    let lines = text
        .lines()
        .zip(1..)
        .filter(|(line, _)| !line.trim_start().starts_with('#'));
    let mut words = lines
        .flat_map(|(line, number)| line.split_whitespace().map(move |word| (word, number)))
        .peekable();
    let parse = |(word, line): (&str, usize)| {
        number(word).ok_or_else(|| DecodeError::NotANumber {
            line,
            word: word.chars().take(30).collect(),
        })
    };
    let mut header: HashMap<&str, f64> = HashMap::new();
    while let Some(key) = words.peek().and_then(|(word, _)| keyword(word)) {
        header.insert(key, parse(words.nth(1).ok_or(DecodeError::CutShort)?)?);
    }
    let count = |key: &'static str| match header.get(key) {
        Some(&count) if count >= 0.0 && count.fract() == 0.0 => Ok(count as u64),
        Some(_) => Err(DecodeError::BadKey {
            key,
            expected: "a whole number",
        }),
        None => Err(DecodeError::MissingKey {
            key,
            hint: "; it must begin with ncols, nrows and cellsize",
        }),
    };
    let (width, height) = checked_size(count("ncols")?, count("nrows")?, bytes.len())?;
    let void = header.get("nodata_value").map(|&void| void as f32);
    let sample = |word| {
        parse(word).map(|value| {
            if Some(value as f32) == void {
                f32::NAN
            } else {
                value as f32
            }
        })
    };
    let samples = words
        .map(sample)
        .collect::<Result<Vec<f32>, DecodeError>>()?;
    if samples.len() != width * height {
        return Err(DecodeError::WrongCount {
            width,
            height,
            found: samples.len(),
        });
    }
    let mut raster = Raster::new((width, height), vec![samples], Unit::Metres);
    place(
        &mut raster,
        &header,
        SideFile::Projection
            .read(path)
            .map(|text| text.to_uppercase()),
    )?;
    Ok(raster)
}

/// Works out the cell size on the ground. Only a projection file can state its unit.
fn place(
    raster: &mut Raster,
    header: &HashMap<&str, f64>,
    projection: Option<String>,
) -> Result<(), DecodeError> {
    let either = |first: &str, second: &str| header.get(first).or(header.get(second)).copied();
    let cell = either("dx", "cellsize")
        .zip(either("dy", "cellsize"))
        .and_then(|(east, north)| geo::usable([east, north]));
    let cell = cell.ok_or(DecodeError::BadKey {
        key: "cellsize",
        expected: "above zero",
    })?;
    let west = either("xllcorner", "xllcenter").unwrap_or(0.0);
    let south = header
        .get("yllcenter")
        .map(|centre| centre - cell[1] / 2.0)
        .or(header.get("yllcorner").copied())
        .unwrap_or(0.0);
    let in_degrees = match &projection {
        Some(projection) => {
            !projection.contains("PROJCS")
                && !projection.contains("PROJCRS")
                && projection.contains("GEOG")
        }
        None => {
            geo::seems_in_degrees(cell[1], south)
                && west.abs() <= 360.0
                && (west, south) != (0.0, 0.0)
        }
    };
    if in_degrees && projection.is_none() {
        raster.notes.push(
            "took its cell size to be in degrees; a .prj file beside it would settle that"
                .to_owned(),
        );
    }
    let in_feet = projection
        .is_some_and(|projection| projection.contains("FOOT") || projection.contains("FEET"));
    raster.cell_m = geo::usable(match in_degrees {
        true => geo::cell_m(cell, south + cell[1] * raster.height as f64 / 2.0),
        false => cell.map(|side| side * if in_feet { geo::FOOT_M } else { 1.0 }),
    });
    Ok(())
}
