//! OpenEXR, in any channel layout.

use std::io::Cursor;

use exr::prelude::{MetaData, ReadChannels, ReadLayers, read};

use super::raster::checked_size;
use super::{DecodeError, Raster, Unit};

pub fn decode(bytes: &[u8]) -> Result<Raster, DecodeError> {
    let failed = |cause: exr::error::Error| DecodeError::undecodable("EXR", cause);
    for header in &MetaData::read_from_buffered(bytes, false)
        .map_err(failed)?
        .headers
    {
        let rows =
            header.layer_size.height() as u64 * header.channels.list.len().div_ceil(4) as u64;
        checked_size(header.layer_size.width() as u64, rows, bytes.len())?;
    }
    let reader = read()
        .no_deep_data()
        .largest_resolution_level()
        .all_channels()
        .first_valid_layer()
        .all_attributes();
    let layer = reader
        .non_parallel()
        .from_buffered(Cursor::new(bytes))
        .map_err(failed)?
        .layer_data;
    let channels = &layer.channel_data.list;
    // A channel of a layer is named like "height.R".
    let name = |index: usize| {
        channels[index]
            .name
            .to_string()
            .rsplit('.')
            .next()
            .unwrap_or_default()
            .to_uppercase()
    };
    let find = |wanted: &str| (0..channels.len()).find(|&index| name(index) == wanted);
    let chosen = match (find("R"), find("G"), find("B")) {
        (Some(red), Some(green), Some(blue)) => vec![red, green, blue],
        (red, ..) => {
            vec![
                red.or(find("Y"))
                    .or(find("Z"))
                    .or((0..channels.len()).find(|&index| name(index) != "A"))
                    .unwrap_or(0),
            ]
        }
    };
    let size = (layer.size.width(), layer.size.height());
    let planes: Vec<Vec<f32>> = chosen
        .iter()
        .map(|&index| channels[index].sample_data.values_as_f32().collect())
        .collect();
    if planes.iter().any(|plane| plane.len() != size.0 * size.1) {
        let what = "its channels are subsampled".to_owned();
        return Err(DecodeError::Unsupported {
            what,
            remedy: "with full channels",
        });
    }
    Ok(Raster::new(size, planes, Unit::Float))
}
