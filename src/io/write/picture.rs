//! Renders and screenshots.

use std::path::Path;

use image::buffer::ConvertBuffer;
use image::codecs::jpeg::JpegEncoder;
use image::{ImageFormat, RgbImage, RgbaImage};

use crate::io::atomic;

pub fn format_of(path: &Path) -> Result<ImageFormat, String> {
    let format =
        ImageFormat::from_path(path).ok().filter(|format| matches!(format, ImageFormat::Png | ImageFormat::Jpeg));
    format.ok_or_else(|| format!("{} must end in .png or .jpg", path.display()))
}

pub fn save(picture: &RgbaImage, format: ImageFormat, path: &Path) -> Result<(), String> {
    let (opaque, mut bytes): (RgbImage, _) = (picture.convert(), std::io::Cursor::new(Vec::new()));
    let encoded = match format {
        ImageFormat::Jpeg => opaque.write_with_encoder(JpegEncoder::new_with_quality(&mut bytes, 86)),
        _ => opaque.write_to(&mut bytes, format),
    };
    encoded
        .map_err(std::io::Error::other)
        .and_then(|()| atomic::write(path, bytes.get_ref()))
        .map_err(|cause| atomic::cannot_write(path, cause))
}
