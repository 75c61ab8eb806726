//! What the editor remembers between runs. Losing it loses no work, so its errors are ignored.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::eval::DiskCache;
use crate::io::atomic;
use crate::platform::fs;
use crate::render::DrawQuality;

const FILE: &str = "preferences.json";
const MOST_RECENT: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum ViewLayout {
    Scene,
    Map,
    Both,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum AdapterChoice {
    Automatic,
    Named(String),
    /// The processor paints the window.
    Without,
}

/// How the editor's memory is shared out.
#[derive(Clone, Copy, Debug)]
pub struct MemoryBudget {
    pub preview_bytes: usize,
    pub build_bytes: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub window_size: [f32; 2],
    pub inspector_width: f32,
    pub canvas_height: f32,
    pub layout: ViewLayout,
    /// The most cells across the whole-world preview.
    pub preview_cells: u32,
    pub recent: Vec<PathBuf>,
    /// `None` goes by what is free.
    pub memory_gib: Option<usize>,
    /// `None` is one for each core.
    pub threads: Option<usize>,
    /// The limit of the cache on disk. With 0 there is none.
    pub disk_gib: u16,
    pub scale: f32,
    pub quality: DrawQuality,
    pub adapter: AdapterChoice,
    /// The computers that any graph may read from.
    pub trusted_hosts: Vec<String>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            window_size: [1366.0, 768.0],
            inspector_width: 330.0,
            canvas_height: 310.0,
            layout: ViewLayout::Scene,
            preview_cells: 1024,
            recent: Vec::new(),
            memory_gib: None,
            threads: None,
            disk_gib: 4,
            scale: 1.0,
            quality: DrawQuality::Automatic,
            adapter: AdapterChoice::Automatic,
            trusted_hosts: Vec::new(),
        }
    }
}

impl Preferences {
    pub fn load(home: &Path) -> Self {
        let stored = atomic::read(&home.join(FILE), 1 << 20)
            .ok()
            .and_then(|bytes| serde_json::from_slice::<Self>(&bytes).ok());
        stored.filter(Self::is_sound).unwrap_or_default()
    }

    fn is_sound(&self) -> bool {
        (128..=4096).contains(&self.preview_cells)
            && self
                .window_size
                .iter()
                .all(|side| (200.0..8000.0).contains(side))
            && self.memory_gib.is_none_or(|gib| (1..=1024).contains(&gib))
            && self
                .threads
                .is_none_or(|threads| (1..=1024).contains(&threads))
            && (0.2..=5.0).contains(&self.scale)
    }

    /// A build may run while the previews keep their results, so the two share.
    pub fn budget(&self, free_bytes: usize) -> MemoryBudget {
        /// Enough for the steps of undo that anyone takes.
        const AMPLE_PREVIEW_BYTES: usize = 4000 << 20;

        match self.memory_gib {
            Some(gib) => MemoryBudget {
                preview_bytes: (gib << 30) / 2,
                build_bytes: (gib << 30) / 2,
            },
            None => MemoryBudget {
                preview_bytes: (free_bytes / 3).min(AMPLE_PREVIEW_BYTES),
                build_bytes: free_bytes / 2,
            },
        }
    }

    pub fn disk_cache(&self, home: &Path) -> DiskCache {
        DiskCache {
            folder: home.join("cache"),
            limit_bytes: u64::from(self.disk_gib) << 30,
        }
    }

    pub fn save(&self, home: &Path) {
        serde_json::to_vec_pretty(self)
            .ok()
            .and_then(|bytes| atomic::write(&home.join(FILE), &bytes).ok());
    }

    pub fn remember(&mut self, path: &Path) {
        let path = fs::absolute(path).unwrap_or_else(|_| path.to_owned());
        self.recent.retain(|other| *other != path);
        self.recent.insert(0, path);
        self.recent.truncate(MOST_RECENT);
    }
}
