//! The small files that go beside one that is written, for what its format cannot hold.

use std::path::{Path, PathBuf};

use super::format::Format;
use super::map::OutputMap;
use crate::io::WriteError;
use crate::io::atomic::{Staged, folder_of};
use crate::io::geo::Crs;
use crate::io::transaction::Transaction;
use crate::platform::fs;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sidecar {
    /// Unreal reads a `.raw` file's size from JSON.
    RawSize,
    /// GDAL, and so QGIS, reads a picture's place and heights from XML.
    Auxiliary,
    Projection,
    /// Without it, Godot takes any CSV file for a table of translations.
    GodotKeep,
}

impl Sidecar {
    /// The one that keeps a coordinate system for a format, if any does.
    pub fn of_crs(format: Format, crs: &Crs) -> Option<Self> {
        match format {
            Format::Png => Some(Self::Auxiliary),
            Format::Asc => crs.to_wkt().map(|_| Self::Projection),
            _ => None,
        }
    }

    pub fn path(self, file: &Path) -> PathBuf {
        match self {
            Self::RawSize => file.with_extension("json"),
            Self::Auxiliary => file.with_added_extension("aux.xml"),
            Self::Projection => file.with_extension("prj"),
            Self::GodotKeep => file.with_added_extension("import"),
        }
    }

    /// `map` is what `file` holds, unless that is a table.
    pub fn stage(self, file: &Path, map: Option<OutputMap<'_>>) -> Result<Staged, WriteError> {
        let text = match self {
            Self::RawSize => map.map(|map| {
                serde_json::json!({ "width": map.width, "height": map.height, "bbp": 16 })
                    .to_string()
            }),
            Self::Auxiliary => map.and_then(auxiliary),
            Self::Projection => {
                map.and_then(|map| Some(map.location?.crs.as_ref()?.to_wkt()?.to_owned()))
            }
            Self::GodotKeep => Some("[remap]\n\nimporter=\"keep\"\n".to_owned()),
        };
        Staged::with_bytes(&self.path(file), text.unwrap_or_default().as_bytes())
    }
}

/// Puts a file in place. If it replaces one, what described that one goes too, or GDAL and we would
/// misread the new one by it. Its own sidecars must come after it.
pub fn put_without_stale_sidecars(
    transaction: &mut Transaction,
    staged: Staged,
) -> Result<(), WriteError> {
    let file = staged.destination().to_owned();
    let is_map = Format::of(&file)
        .is_ok_and(|format| matches!(format, Format::Png | Format::Tiff | Format::Asc));
    let is_replaced = is_map && fs::exists(&file);
    transaction.put(staged)?;
    if !is_replaced {
        return Ok(());
    }

    let mut stale = vec![
        Sidecar::Auxiliary.path(&file),
        file.with_added_extension("msk"),
    ];
    let shared = ["prj", "pgw", "tfw", "wld"].map(|extension| file.with_extension(extension));
    if shared.iter().any(fs::exists) && !has_namesake(&file, &shared) {
        stale.extend(shared);
    }
    for side in stale.iter().filter(|side| fs::is_file(side)) {
        transaction.remove(side)?;
    }
    Ok(())
}

/// Whether another file differs only in its extension, and so may need what they would share.
fn has_namesake(file: &Path, shared: &[PathBuf]) -> bool {
    let is_known = |name: &Path| {
        let mut known = shared.iter().map(PathBuf::as_path).chain([file]);
        known.any(|known| known.file_name() == name.file_name())
    };
    let Ok(entries) = fs::read_dir(folder_of(file)) else {
        return true;
    };
    let mut others = entries.flatten().map(|entry| entry.path());
    others.any(|other| other.file_stem() == file.file_stem() && !is_known(&other))
}

fn auxiliary(map: OutputMap<'_>) -> Option<String> {
    let location = map.location?;
    let mut lines = Vec::new();
    if let Some(crs) = location.crs.as_ref().and_then(Crs::to_text) {
        let escaped = crs
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;");
        lines.push(format!(
            "<SRS>{}</SRS>",
            escaped.replace(char::is_control, " ")
        ));
    }
    let numbers = location.transform().map(|number| number.to_string());
    lines.push(format!(
        "<GeoTransform>{}</GeoTransform>",
        numbers.join(", ")
    ));
    if map.is_in_metres {
        let scale = f64::from(map.range.span()) / f64::from(u16::MAX);
        lines.push(format!(
            "<PAMRasterBand band=\"1\"><Offset>{}</Offset><Scale>{scale}</Scale><UnitType>m</UnitType></PAMRasterBand>",
            f64::from(map.range.low)
        ));
    }
    Some(format!(
        "<PAMDataset>\n  {}\n</PAMDataset>\n",
        lines.join("\n  ")
    ))
}
