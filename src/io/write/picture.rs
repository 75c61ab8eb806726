//! Renders and screenshots.

use std::path::Path;

use image::buffer::ConvertBuffer;
use image::codecs::jpeg::JpegEncoder;
use image::{ImageFormat, RgbImage, RgbaImage};

use crate::io::path::PathError;
use crate::io::{WriteError, atomic};
use crate::platform;

const JPEG_QUALITY: u8 = 86;

pub fn format_of(path: &Path) -> Result<ImageFormat, PathError> {
    match ImageFormat::from_path(path) {
        Ok(format @ (ImageFormat::Png | ImageFormat::Jpeg)) => Ok(format),
        _ => Err(PathError::WrongExtension(&["png", "jpg"])),
    }
}

pub fn save(picture: &RgbaImage, format: ImageFormat, path: &Path) -> Result<(), WriteError> {
    let opaque: RgbImage = picture.convert();
    let mut bytes = std::io::Cursor::new(Vec::new());
    let encoded = match format {
        ImageFormat::Jpeg => {
            opaque.write_with_encoder(JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY))
        }
        _ => opaque.write_to(&mut bytes, format),
    };
    encoded
        .map_err(std::io::Error::other)
        .map_err(WriteError::at(path))?;
    atomic::write(path, bytes.get_ref())?;
    platform::hand_over(path).map_err(WriteError::at(path))
}
