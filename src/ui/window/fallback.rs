//! Which adapter to try next.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::ui::graphics::Adapters;
use crate::ui::preferences::AdapterChoice;
use crate::ui::trial;

/// An adapter is given up after this many losses, each within `SOON` of its start.
const MOST_LOSSES: u32 = 3;
const SOON: Duration = Duration::from_secs(60);

pub struct Fallback {
    /// Adapters and backends that took down an earlier run, each with its record.
    crashed: BTreeMap<String, PathBuf>,
    /// Adapters that have failed in this one.
    failed: BTreeSet<String>,
    losses: u32,
}

impl Fallback {
    pub fn new(home: &Path) -> Self {
        Self {
            crashed: trial::culprits(home),
            failed: BTreeSet::new(),
            losses: 0,
        }
    }

    pub fn has_failed(&self, name: &str) -> bool {
        self.crashed.contains_key(name) || self.failed.contains(name)
    }

    /// `available` has the best first.
    pub fn choose(&self, available: Vec<String>, choice: &AdapterChoice) -> Adapters {
        let mut usable = available.iter().filter(|name| !self.has_failed(name));
        let in_use = match choice {
            AdapterChoice::Automatic => usable.next(),
            AdapterChoice::Named(wanted) => usable
                .clone()
                .find(|name| *name == wanted)
                .or(usable.next()),
            AdapterChoice::Without => None,
        };
        Adapters {
            in_use: in_use.cloned(),
            failed: self.crashed.keys().chain(&self.failed).cloned().collect(),
            available,
        }
    }

    /// Whether the adapter in use has lately been lost.
    pub fn is_recovering(&self) -> bool {
        self.losses > 0
    }

    pub fn note_failure(&mut self, name: &str) {
        self.failed.insert(name.to_owned());
        self.losses = 0;
    }

    /// `after` is how long the device lasted.
    pub fn note_loss(&mut self, name: &str, after: Duration) {
        self.losses = if after < SOON { self.losses + 1 } else { 1 };
        if self.losses >= MOST_LOSSES {
            self.note_failure(name);
        }
    }

    pub fn forgive(&mut self, names: &[String]) {
        for name in names {
            self.failed.remove(name);
            if let Some(record) = self.crashed.remove(name) {
                std::fs::remove_file(record).ok();
            }
        }
        self.losses = 0;
    }
}
