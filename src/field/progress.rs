//! Progress and cancellation, shared between a worker and whoever waits for it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

/// A handle on one job. Each part of the job gets a [`Progress::part`] that covers its share of the
/// progress.
#[derive(Clone, Debug)]
pub struct Progress {
    cancelled: Arc<AtomicBool>,
    /// The bits of how much of the whole job is done.
    done: Arc<AtomicU32>,
    start: f32,
    share: f32,
    watcher: Option<fn()>,
}

impl Default for Progress {
    fn default() -> Self {
        Self {
            cancelled: Arc::default(),
            done: Arc::default(),
            start: 0.0,
            share: 1.0,
            watcher: None,
        }
    }
}

impl Progress {
    /// For a job that no other thread can reach. `watcher` is called at each check, and may cancel it.
    pub fn watched_by(watcher: fn()) -> Self {
        Self {
            watcher: Some(watcher),
            ..Self::default()
        }
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn check(&self) -> Result<(), Cancelled> {
        if let Some(watcher) = self.watcher {
            watcher();
        }
        if self.cancelled.load(Relaxed) {
            Err(Cancelled)
        } else {
            Ok(())
        }
    }

    /// Records that `fraction` of this part is done, and says whether to go on.
    pub fn advance(&self, fraction: f32) -> Result<(), Cancelled> {
        // Positive floats order like their bits, so progress never runs backwards.
        self.done
            .fetch_max((self.start + self.share * fraction).to_bits(), Relaxed);
        self.check()
    }

    /// How much of this part is done, from 0 to 1.
    pub fn fraction(&self) -> f32 {
        ((f32::from_bits(self.done.load(Relaxed)) - self.start) / self.share.max(1e-9))
            .clamp(0.0, 1.0)
    }

    /// The `index`th of `count` equal parts.
    pub fn part(&self, index: usize, count: usize) -> Self {
        self.span(
            index as f32 / count as f32,
            (index + 1) as f32 / count as f32,
        )
    }

    /// One part for each cost, with a share in proportion to it.
    pub fn shares(&self, costs: &[f32]) -> Vec<Self> {
        let total = costs.iter().sum::<f32>().max(f32::MIN_POSITIVE);
        let mut parts = Vec::new();
        let mut done = 0.0;
        for cost in costs {
            parts.push(self.span(done / total, (done + cost) / total));
            done += cost;
        }
        parts
    }

    /// For work that is cancelled with this, and that must not move it on.
    pub fn aside(&self) -> Self {
        Self {
            cancelled: self.cancelled.clone(),
            watcher: self.watcher,
            ..Self::default()
        }
    }

    pub fn span(&self, from: f32, to: f32) -> Self {
        Self {
            start: self.start + self.share * from,
            share: self.share * (to - from),
            ..self.clone()
        }
    }
}
