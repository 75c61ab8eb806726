//! Results by content key, within a byte budget.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::Key;
use super::schedule::Stage;
use crate::field::Window;
use crate::node::Value;

pub type Values = Arc<[Value]>;

struct Entry {
    window: Window,
    values: Values,
    bytes: usize,
    last_use: u64,
}

/// When it is over budget, it drops what was used longest ago.
pub struct Cache {
    entries: HashMap<(Key, Stage), Vec<Entry>>,
    by_use: BTreeMap<u64, (Key, Stage)>,
    clock: u64,
    bytes: usize,
    budget_bytes: usize,
}

impl Cache {
    pub fn new(budget_bytes: usize) -> Self {
        Self { entries: HashMap::new(), by_use: BTreeMap::new(), clock: 0, bytes: 0, budget_bytes }
    }

    #[cfg(feature = "internals")]
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// A result whose window holds `window`.
    pub fn get(&mut self, key: (Key, Stage), window: Window) -> Option<Values> {
        let entry = self.entries.get_mut(&key)?.iter_mut().find(|entry| entry.window.contains(&window))?;
        self.clock += 1;
        self.by_use.remove(&std::mem::replace(&mut entry.last_use, self.clock));
        self.by_use.insert(self.clock, key);
        Some(entry.values.clone())
    }

    pub fn put(&mut self, key: (Key, Stage), window: Window, values: Values) {
        let bytes = values.iter().map(Value::bytes).sum::<usize>() + size_of::<Entry>();
        if bytes > self.budget_bytes {
            return;
        }
        self.clock += 1;
        self.bytes += bytes;
        self.by_use.insert(self.clock, key);
        self.entries.entry(key).or_default().push(Entry { window, values, bytes, last_use: self.clock });
        while self.bytes > self.budget_bytes
            && let Some((last_use, key)) = self.by_use.pop_first()
            && let Some(entries) = self.entries.get_mut(&key)
        {
            self.bytes -=
                entries.extract_if(.., |entry| entry.last_use == last_use).map(|entry| entry.bytes).sum::<usize>();
            if entries.is_empty() {
                self.entries.remove(&key);
            }
        }
    }
}
