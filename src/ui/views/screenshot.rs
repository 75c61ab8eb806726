//! A picture of the 3D view, on its way to a file.

use std::path::{Path, PathBuf};

use crate::io::WriteError;
use crate::io::path::PathError;
use crate::io::write::picture;
use crate::render::{Readback, RenderError};

#[derive(Debug, thiserror::Error)]
pub enum ScreenshotError {
    #[error("there is no 3D view to take a screenshot of")]
    NoView,
    #[error("the screenshot's name cannot be used: {0}")]
    Name(#[from] PathError),
    #[error(transparent)]
    Render(#[from] RenderError),
    #[error(transparent)]
    Write(#[from] WriteError),
}

pub struct Screenshot {
    pub file: PathBuf,
    format: image::ImageFormat,
    readback: Readback,
}

impl Screenshot {
    pub(super) fn start(
        file: &Path,
        draw: impl FnOnce() -> Result<Readback, RenderError>,
    ) -> Result<Self, ScreenshotError> {
        Ok(Self {
            file: file.to_owned(),
            format: picture::format_of(file)?,
            readback: draw()?,
        })
    }

    /// `None` until the picture has come from the device.
    pub fn save(&self) -> Option<Result<(), ScreenshotError>> {
        let image = self.readback.finish()?.map_err(ScreenshotError::from);
        Some(image.and_then(|image| Ok(picture::save(&image, self.format, &self.file)?)))
    }
}
