//! Points as CSV or JSON. Their only text is a species from our own list, so nothing needs
//! escaping.

use std::io::{self, Write};

use rayon::prelude::*;

use super::Format;
use crate::ops::Choice;
use crate::ops::points::Point;

/// Writing numbers is slow, so each thread takes a run of points. A batch of runs is in memory at once.
const RUN: usize = 4096;
const BATCH: usize = 64 * RUN;

pub fn write(points: &[Point], format: Format, out: &mut dyn Write) -> io::Result<()> {
    let is_csv = format == Format::Csv;
    let [head, foot] = if is_csv {
        ["east_m,north_m,height_m,species,size_m,turn_deg", "\n"]
    } else {
        ["[", "\n]\n"]
    };
    out.write_all(head.as_bytes())?;

    // JSON has a comma before each point but the first.
    let mut skipped = usize::from(!is_csv);
    for batch in points.chunks(BATCH) {
        let texts: Vec<Vec<u8>> = batch
            .par_chunks(RUN)
            .map(|run| lines(run, is_csv))
            .collect::<io::Result<_>>()?;
        for text in texts {
            out.write_all(&text[std::mem::take(&mut skipped)..])?;
        }
    }
    out.write_all(foot.as_bytes())
}

fn lines(points: &[Point], is_csv: bool) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    for point in points {
        let Point {
            position_m: [east, north],
            ground_m,
            species,
            size_m,
            turn_deg,
        } = point;
        let species = species.name();
        if is_csv {
            write!(
                text,
                "\n{east:.3},{north:.3},{ground_m:.3},{species},{size_m:.2},{turn_deg:.1}"
            )?;
        } else {
            write!(
                text,
                ",\n{{\"east_m\":{east:.3},\"north_m\":{north:.3},\"height_m\":{ground_m:.3},\
                 \"species\":\"{species}\",\"size_m\":{size_m:.2},\"turn_deg\":{turn_deg:.1}}}"
            )?;
        }
    }
    Ok(text)
}
