//! The GeoTIFF and GDAL tags that give a TIFF its scale.

use std::io::Cursor;

use tiff::decoder::Decoder;
use tiff::tags::Tag;

use super::geo;

pub type Tiff<'a> = Decoder<Cursor<&'a [u8]>>;

const GDAL_METADATA: u16 = 42_112;
const MODEL_TYPE_KEY: u16 = 1024;
const RASTER_TYPE_KEY: u16 = 1025;
const PROJECTION_KEY: u16 = 3072;
const LINEAR_UNIT_KEY: u16 = 3076;
const VERTICAL_UNIT_KEY: u16 = 4099;
const WEB_MERCATOR: u16 = 3857;

/// GDAL's `<Item sample="0" role="scale">0.1</Item>` entries.
pub struct Metadata(String);

impl Metadata {
    pub fn read(tiff: &mut Tiff<'_>) -> Self {
        Self(
            tiff.get_tag_ascii_string(Tag::from_u16_exhaustive(GDAL_METADATA))
                .unwrap_or_default(),
        )
    }

    /// Of the first band.
    pub fn text(&self, role: &str) -> Option<&str> {
        let mut items = self
            .0
            .split("<Item")
            .filter_map(|item| item.split_once('>'));
        let (_, rest) = items.find(|(tag, _)| {
            tag.contains(&format!("role=\"{role}\"")) && tag.contains("sample=\"0\"")
        })?;
        Some(rest.split_once('<')?.0.trim())
    }

    pub fn number(&self, role: &str) -> Option<f64> {
        self.text(role)?
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite())
    }
}

/// The metres in a foot, if a name such as "NAVD88 height (ftUS)" or "foot" speaks of one.
pub fn foot_in(name: &str) -> Option<f64> {
    let name = name.to_lowercase();
    let has = |wanted: &[&str]| {
        name.split(|letter: char| !letter.is_alphabetic())
            .any(|word| wanted.contains(&word))
    };
    has(&["ft", "ftus", "foot", "feet"]).then(|| {
        if has(&["ftus", "us", "survey"]) {
            geo::SURVEY_FOOT_M
        } else {
            geo::FOOT_M
        }
    })
}

pub struct Place {
    pub cell_m: [f64; 2],
    /// Metres in one unit of height, if that is not the metre.
    pub vertical_m: Option<f64>,
    pub south_first: bool,
    pub note: Option<&'static str>,
}

impl Place {
    pub fn read(tiff: &mut Tiff<'_>, rows: u32) -> Option<Self> {
        let mut numbers = |tag: Tag| tiff.get_tag_f64_vec(tag).unwrap_or_default();
        let scale = numbers(Tag::ModelPixelScaleTag);
        let tie = numbers(Tag::ModelTiepointTag);
        let matrix = numbers(Tag::ModelTransformationTag);
        // How far one column goes, how far south one row goes, and where the first row is.
        let (east, south, top) = match (scale.as_slice(), tie.as_slice(), matrix.as_slice()) {
            ([east, south, ..], [_, row, _, _, north, ..], _) => {
                (*east, *south, north + row * south)
            }
            ([east, south, ..], ..) => (*east, *south, 0.0),
            (.., [a, b, _, _, d, e, _, north, ..]) => (
                libm::hypot(*a, *d),
                -libm::hypot(*b, *e).copysign(*e),
                *north,
            ),
            _ => return None,
        };
        let directory = tiff
            .get_tag_u16_vec(Tag::GeoKeyDirectoryTag)
            .unwrap_or_default();
        let key = |id: u16| {
            directory
                .as_chunks::<4>()
                .0
                .iter()
                .skip(1)
                .find(|entry| entry[0] == id && entry[1] == 0)
                .map(|entry| entry[3])
        };
        // Newer files leave the units to the coordinate system, whose name is "horizontal +
        // vertical".
        let names = tiff
            .get_tag_ascii_string(Tag::GeoAsciiParamsTag)
            .unwrap_or_default();
        let (horizontal, vertical) = names.split_once(" + ").unwrap_or((&names, ""));
        let foot_m = |id: u16, name: &str| match key(id) {
            Some(9002) => Some(geo::FOOT_M),
            Some(9003) => Some(geo::SURVEY_FOOT_M),
            Some(_) => None,
            None => foot_in(name),
        };
        let cell = [east.abs(), south.abs()];
        let is_point = key(RASTER_TYPE_KEY) == Some(2);
        let middle = top - south * (f64::from(rows) - f64::from(u8::from(is_point))) / 2.0;
        let (cell_m, note) = match key(MODEL_TYPE_KEY) {
            Some(2) => (geo::cell_m(cell, middle), None),
            None if geo::seems_in_degrees(cell[1], middle) => (
                geo::cell_m(cell, middle),
                Some("it names no coordinate system; took its cell size to be in degrees"),
            ),
            _ => (
                cell.map(|side| side * foot_m(LINEAR_UNIT_KEY, horizontal).unwrap_or(1.0)),
                (key(PROJECTION_KEY) == Some(WEB_MERCATOR)).then_some(
                    "its cell size is in Web Mercator metres; on the ground, multiply \
                     by the cosine of the latitude",
                ),
            ),
        };
        Some(Self {
            cell_m,
            vertical_m: foot_m(VERTICAL_UNIT_KEY, vertical),
            south_first: south < 0.0,
            note,
        })
    }
}
