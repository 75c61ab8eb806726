//! A bad driver may take the whole process down. So its name is in a file for as long as it does
//! something for the first time, and a file that outlives its process names the culprit.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::io::{atomic, path};
use crate::platform::{self, fs, is_running};

const FOLDER: &str = "graphics";
const ON_TRIAL: &str = "trial";
const CRASHED: &str = "crashed";

/// Of one adapter or backend. If its file cannot be written, a crash only goes unnoticed.
#[derive(Clone)]
pub struct Trial {
    file: PathBuf,
    name: String,
}

impl Trial {
    pub fn new(home: &Path, name: &str) -> Self {
        let file = home
            .join(FOLDER)
            .join(format!("{}.{ON_TRIAL}", platform::process_id()));
        Self {
            file,
            name: name.to_owned(),
        }
    }

    pub fn begin(&self) {
        atomic::write(&self.file, self.name.as_bytes()).ok();
    }

    /// Returns whether it was under way.
    pub fn end(&self) -> bool {
        fs::remove_file(&self.file).is_ok()
    }
}

/// What has taken down earlier runs, each with the file that says so.
pub fn culprits(home: &Path) -> BTreeMap<String, PathBuf> {
    let mut culprits = BTreeMap::new();
    for entry in fs::read_dir(home.join(FOLDER))
        .into_iter()
        .flatten()
        .flatten()
    {
        let file = entry.path();
        let Ok(name) = fs::read_to_string(&file) else {
            continue;
        };
        let process = file
            .file_stem()
            .and_then(|stem| stem.to_str()?.parse::<u32>().ok());
        let is_live = |process: u32| process != platform::process_id() && is_running(process);
        let is_guilty = match path::extension(&file).as_str() {
            CRASHED => true,
            ON_TRIAL => !process.is_some_and(is_live),
            _ => false,
        };

        if is_guilty {
            // Its number may one day be another process's.
            let lasting =
                file.with_file_name(format!("{}.{CRASHED}", blake3::hash(name.as_bytes())));
            fs::rename(&file, &lasting).ok();
            culprits.insert(name, lasting);
        }
    }
    culprits
}
