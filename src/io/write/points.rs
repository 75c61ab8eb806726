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
    let leads = match is_csv {
        true => ["\n", ",", ",", ",", ",", ",", ""],
        false => [
            ",\n{\"east_m\":",
            ",\"north_m\":",
            ",\"height_m\":",
            ",\"species\":\"",
            "\",\"size_m\":",
            ",\"turn_deg\":",
            "}",
        ],
    };
    let [east, north, height, species, size, turn, end] = leads;

    let mut text = Vec::new();
    for point in points {
        write_fixed(&mut text, east, point.position_m[0], 3)?;
        write_fixed(&mut text, north, point.position_m[1], 3)?;
        write_fixed(&mut text, height, point.ground_m.into(), 3)?;
        text.extend_from_slice(species.as_bytes());
        text.extend_from_slice(point.species.name().as_bytes());
        write_fixed(&mut text, size, point.size_m.into(), 2)?;
        write_fixed(&mut text, turn, point.turn_deg.into(), 1)?;
        text.extend_from_slice(end.as_bytes());
    }
    Ok(text)
}

/// `lead`, and then what `{number:.decimals$}` writes, several times as quickly.
fn write_fixed(text: &mut Vec<u8>, lead: &str, number: f64, decimals: usize) -> io::Result<()> {
    /// Below this, scaling a number errs by far less than [`NEAR_TIE`].
    const LARGEST_SCALED: f64 = 1e11;
    const NEAR_TIE: f64 = 1e-4;

    text.extend_from_slice(lead.as_bytes());
    let scaled = number.abs() * f64::from(10_u32.pow(decimals as u32));
    let rest = scaled - (scaled as u64) as f64;
    let is_plain = scaled < LARGEST_SCALED && (rest - 0.5).abs() > NEAR_TIE;
    if !is_plain {
        return write!(text, "{number:.decimals$}");
    }

    if number.is_sign_negative() {
        text.push(b'-');
    }
    let first = text.len();
    let mut digits = scaled as u64 + u64::from(rest > 0.5);
    for place in 0.. {
        if place == decimals {
            text.push(b'.');
        }
        text.push(b'0' + (digits % 10) as u8);
        digits /= 10;
        if digits == 0 && place >= decimals {
            break;
        }
    }
    text[first..].reverse();
    Ok(())
}
