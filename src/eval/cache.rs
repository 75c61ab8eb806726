//! Results by content key, within a byte budget.

use std::collections::{BTreeMap, HashMap};
use std::time::Duration;

use super::Key;
use super::stage::{Stage, Values};
use crate::field::Window;
use crate::node::Value;

struct Cached {
    window: Window,
    values: Values,
    /// What it would take to make again, from its inputs.
    took: Duration,
    bytes: usize,
    last_use: u64,
}

/// When it is over budget, it drops what was used longest ago.
pub struct Cache {
    results: HashMap<(Key, Stage), Vec<Cached>>,
    by_use: BTreeMap<u64, (Key, Stage)>,
    clock: u64,
    bytes: usize,
    budget_bytes: usize,
}

impl Cache {
    pub fn new(budget_bytes: usize) -> Self {
        Self {
            results: HashMap::new(),
            by_use: BTreeMap::new(),
            clock: 0,
            bytes: 0,
            budget_bytes,
        }
    }

    #[cfg(feature = "internals")]
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// A result whose window holds `window`.
    pub fn get(&mut self, key: (Key, Stage), window: Window) -> Option<Values> {
        let results = self.results.get_mut(&key)?;
        let cached = results
            .iter_mut()
            .find(|cached| cached.window.contains(&window))?;

        self.clock += 1;
        self.by_use.remove(&cached.last_use);
        self.by_use.insert(self.clock, key);
        cached.last_use = self.clock;
        Some(cached.values.clone())
    }

    /// The last to be put of the results whose window holds `window`.
    pub fn latest(&self, key: (Key, Stage), window: Window) -> Option<Values> {
        let mut results = self.results.get(&key)?.iter();
        Some(
            results
                .rfind(|cached| cached.window.contains(&window))?
                .values
                .clone(),
        )
    }

    /// The results that cover their whole world, with the time that each took.
    pub fn world_wide(
        &self,
        key: (Key, Stage),
    ) -> impl Iterator<Item = (Window, &Values, Duration)> {
        let results = self.results.get(&key).into_iter().flatten();
        results
            .filter(|cached| cached.window.is_world_wide())
            .map(|cached| (cached.window, &cached.values, cached.took))
    }

    /// Removes and returns the result on just this window.
    pub fn take(&mut self, key: (Key, Stage), window: Window) -> Option<Values> {
        self.remove(key, |cached| cached.window == window)
    }

    pub fn put(&mut self, key: (Key, Stage), window: Window, values: Values, took: Duration) {
        let bytes = values.iter().map(Value::bytes).sum::<usize>() + size_of::<Cached>();
        if bytes > self.budget_bytes {
            return;
        }

        self.clock += 1;
        self.bytes += bytes;
        self.by_use.insert(self.clock, key);
        let cached = Cached {
            window,
            values,
            took,
            bytes,
            last_use: self.clock,
        };
        self.results.entry(key).or_default().push(cached);
        self.trim();
    }

    pub fn set_budget(&mut self, bytes: usize) {
        self.budget_bytes = bytes;
        self.trim();
    }

    fn trim(&mut self) {
        while self.bytes > self.budget_bytes
            && let Some((oldest, key)) = self.by_use.pop_first()
        {
            self.remove(key, |cached| cached.last_use == oldest);
        }
    }

    fn remove(&mut self, key: (Key, Stage), is_it: impl Fn(&Cached) -> bool) -> Option<Values> {
        let results = self.results.get_mut(&key)?;
        let cached = results.remove(results.iter().position(is_it)?);
        if results.is_empty() {
            self.results.remove(&key);
        }
        self.by_use.remove(&cached.last_use);
        self.bytes -= cached.bytes;
        Some(cached.values)
    }
}
