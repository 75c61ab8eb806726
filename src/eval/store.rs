//! What an evaluator keeps from one evaluation to the next, and which results deserve it.

use std::collections::HashMap;
use std::time::Duration;

use super::Key;
use super::cache::Cache;
use super::disk::{DiskCache, EntryName};
use super::schedule::{Job, Step};
use super::stage::{Stage, Values};
use crate::field::{Field, Grid, Window};
use crate::node::{Checkpoint, Value};

pub struct Store {
    pub cache: Cache,
    /// Parts of levels. They have a budget of their own, or they would push out the world-wide facts.
    pub pieces: Cache,
    /// What nodes have loaded during a build. Every block needs it, so no budget may drop it.
    loaded: HashMap<Key, Values>,
    pub is_building: bool,
}

/// A window of a coarse grid is no more use to the next block than one of a fine grid is.
fn serves_every_block(step: &Step, values: &[Value], survey: Grid) -> bool {
    let Job { stage, window, .. } = step.job;
    let is_coarse = window.grid.cells() <= survey.cells();
    // Each coarse map of a river is cut on the fine land that it was routed on, which is costly.
    let feeds_coarse = stage == Stage::Level && step.serves_survey;
    let covers_world = window.contains(&window.grid.home());
    matches!(values, [Value::Facts(..)]) || (covers_world && (is_coarse || feeds_coarse))
}

impl Store {
    pub fn new(budget_bytes: usize, is_building: bool) -> Self {
        Self {
            cache: Cache::new(budget_bytes),
            pieces: Cache::new(0),
            loaded: HashMap::new(),
            is_building,
        }
    }

    pub fn find(&mut self, key: Key, job: Job, disk: Option<&DiskCache>) -> Option<Values> {
        if self.is_building && job.stage == Stage::Load {
            return self.loaded.get(&key).cloned();
        }
        if let Some(values) = self.cache.get((key, job.stage), job.window) {
            return Some(values);
        }

        let name = EntryName::of_result(key, job.stage, job.window.grid);
        let (window, values): (Window, Values) = disk?.read(name)?;
        self.cache
            .put((key, job.stage), window, values.clone(), Duration::ZERO);
        window.contains(&job.window).then_some(values)
    }

    pub fn keep(&mut self, key: Key, step: &Step, values: Values, survey: Grid, took: Duration) {
        let job = step.job;
        if self.is_building && job.stage == Stage::Load {
            self.loaded.insert(key, values);
        } else if !self.is_building || serves_every_block(step, &values, survey) {
            self.cache.put((key, job.stage), job.window, values, took);
        }
    }

    /// From the latest that holds `window`. Any on just that window is about to be replaced.
    pub fn take_checkpoint(&mut self, key: Key, window: Window) -> Option<Checkpoint> {
        let latest = self.cache.latest((key, Stage::Output), window)?;
        self.cache.take((key, Stage::Output), window);
        Some(latest[0].as_loaded::<Checkpoint>()?.within(window))
    }

    pub fn keep_checkpoint(&mut self, key: Key, window: Window, checkpoint: Checkpoint) {
        let bytes = checkpoint.bytes();
        let values = [Value::loaded(checkpoint, bytes)].into();
        self.cache
            .put((key, Stage::Output), window, values, Duration::ZERO);
    }

    pub fn take_piece(&mut self, key: Key, window: Window) -> Option<Vec<Field>> {
        let values = self.pieces.take((key, Stage::Level), window)?;
        values.iter().cloned().map(Value::into_field).collect()
    }

    pub fn keep_piece(&mut self, key: Key, planes: &[Field]) {
        let values = planes.iter().cloned().map(Value::Mask).collect();
        self.pieces.put(
            (key, Stage::Level),
            planes[0].window(),
            values,
            Duration::ZERO,
        );
    }
}
