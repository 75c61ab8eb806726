//! Points as CSV or JSON. Their only text is a species from our own list, so nothing needs
//! escaping.

use std::io::{self, Write};

use super::Format;
use crate::ops::Choice;
use crate::ops::points::Point;

pub fn write(
    points: impl Iterator<Item = Point>,
    format: Format,
    out: &mut dyn Write,
) -> io::Result<()> {
    let csv = format == Format::Csv;
    write!(
        out,
        "{}",
        if csv {
            "east_m,north_m,height_m,species,size_m,turn_deg"
        } else {
            "["
        }
    )?;
    for (
        index,
        Point {
            position_m: [east, north],
            ground_m,
            species,
            size_m,
            turn_deg,
        },
    ) in points.enumerate()
    {
        let species = species.name();
        let comma = if index == 0 { "" } else { "," };
        match csv {
            true => write!(
                out,
                "\n{east:.3},{north:.3},{ground_m:.3},{species},{size_m:.2},{turn_deg:.1}"
            )?,
            false => write!(
                out,
                "{comma}\n{{\"east_m\":{east:.3},\"north_m\":{north:.3},\"height_m\":{ground_m:.3},\
                 \"species\":\"{species}\",\"size_m\":{size_m:.2},\"turn_deg\":{turn_deg:.1}}}"
            )?,
        }
    }
    writeln!(out, "{}", if csv { "" } else { "\n]" })
}
