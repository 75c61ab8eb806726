//! Reads a package as a user's script would: by its manifest, and with none of our code.

use std::path::{Path, PathBuf};

use serde_json::Value;

pub struct Package {
    pub folder: PathBuf,
    pub manifest: Value,
}

/// One height or water file, in metres.
pub struct Surface {
    /// The column and row of its north-western sample, in the whole land.
    pub first: [i32; 2],
    pub width: usize,
    /// North row first.
    pub heights_m: Vec<f64>,
    /// What one code stands for, which is 0 in a file of floats.
    pub step_m: f64,
}

impl Package {
    pub fn open(folder: &Path) -> Self {
        let manifest = std::fs::read(folder.join("manifest.json")).unwrap();
        Self {
            folder: folder.to_owned(),
            manifest: serde_json::from_slice(&manifest).unwrap(),
        }
    }

    pub fn entries(&self, role: &str) -> Vec<&Value> {
        let files = self.manifest["files"].as_array().unwrap();
        files.iter().filter(|file| file["role"] == role).collect()
    }

    /// Every file that the manifest lists, and the manifest, in order.
    pub fn names(&self) -> Vec<String> {
        let mut names = vec!["manifest.json".to_owned()];
        for file in self.manifest["files"].as_array().unwrap() {
            names.push(file["path"].as_str().unwrap().to_owned());
        }
        names.sort();
        names
    }

    pub fn path(&self, entry: &Value) -> PathBuf {
        self.folder.join(entry["path"].as_str().unwrap())
    }

    #[track_caller]
    pub fn number(&self, pointer: &str) -> f64 {
        let number = self.manifest.pointer(pointer).and_then(Value::as_f64);
        number.unwrap_or_else(|| panic!("{pointer} is not in {}", self.manifest))
    }

    pub fn surfaces(&self, role: &str) -> Vec<Surface> {
        self.entries(role)
            .into_iter()
            .map(|entry| self.surface(entry))
            .collect()
    }

    fn surface(&self, entry: &Value) -> Surface {
        let path = self.path(entry);
        let first = pair(&entry["first_sample"])
            .unwrap_or([0.0; 2])
            .map(|index| index as i32);
        let [width, height] = pair(&entry["samples"]).unwrap().map(|count| count as usize);
        let range_m = pair(&entry["range_m"]).or(pair(&self.manifest["height_range_m"]));
        let [low_m, high_m] = range_m.unwrap();

        let mut step_m = (high_m - low_m) / 65_535.0;
        let metres = move |code: u16| low_m + f64::from(code) * step_m;
        let mut heights_m: Vec<f64> = match path.extension().unwrap().to_str().unwrap() {
            "png" => image::open(&path)
                .unwrap()
                .into_luma16()
                .iter()
                .copied()
                .map(metres)
                .collect(),
            "raw" => {
                let bytes = std::fs::read(&path).unwrap();
                bytes
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&pair| metres(u16::from_le_bytes(pair)))
                    .collect()
            }
            _ => {
                step_m = 0.0;
                exr_reds(&path).into_iter().map(f64::from).collect()
            }
        };
        assert_eq!(heights_m.len(), width * height, "{}", path.display());

        if self.manifest["first_row"] == "south" {
            heights_m = heights_m.chunks(width).rev().flatten().copied().collect();
        }
        Surface {
            first,
            width,
            heights_m,
            step_m,
        }
    }
}

pub fn pair(value: &Value) -> Option<[f64; 2]> {
    Some([value[0].as_f64()?, value[1].as_f64()?])
}

pub fn exr_reds(path: &Path) -> Vec<f32> {
    let read = exr::prelude::read_first_rgba_layer_from_file(
        path,
        |size, _| (size.width(), vec![0.0; size.area()]),
        |(width, reds), at, (red, _, _, _): (f32, f32, f32, f32)| {
            reds[at.y() * *width + at.x()] = red;
        },
    );
    read.unwrap().layer_data.channel_data.pixels.1
}
