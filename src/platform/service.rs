//! Work that must not hold up the editor. A `Worker` runs it: on a desktop in a thread, and in a tab in
//! a web worker. That shares no memory with the page, so requests and replies can be serialised.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::field::Progress;

/// It answers requests one at a time, in order. A new one must be listed in `ui/page/services.rs`.
pub trait Service: 'static {
    const NAME: &'static str;
    type Request: Send + Serialize + DeserializeOwned;
    type Reply: Send + Serialize + DeserializeOwned;

    fn new(outbox: Outbox<Self::Reply>) -> Self;

    fn serve(&mut self, request: Self::Request, progress: &Progress);

    /// Those that a request may read. A web worker has no others.
    fn files(request: &Self::Request) -> Vec<PathBuf>;

    /// Called now and then between requests, where other programs can change files.
    fn watch_files(&mut self) {}
}

/// Why a request will have no more replies. The next one finds a new service.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Stopped {
    #[error("it stopped on a bug in Orograph")]
    Panicked,
    #[error("it needs more memory than a browser's tab has; the desktop program has no such limit")]
    OutOfMemory,
    #[error("the browser could not start a worker ({0}); reload the page")]
    NotStarted(String),
}

/// A service's way back to the editor.
pub struct Outbox<R> {
    deliver: Arc<dyn Fn(R) + Send + Sync>,
    pub running: Running,
}

impl<R> Outbox<R> {
    pub(super) fn new(running: Running, deliver: impl Fn(R) + Send + Sync + 'static) -> Self {
        Self {
            deliver: Arc::new(deliver),
            running,
        }
    }

    pub fn send(&self, reply: R) {
        (self.deliver)(reply);
    }
}

impl<R> Clone for Outbox<R> {
    fn clone(&self) -> Self {
        Self {
            deliver: self.deliver.clone(),
            running: self.running.clone(),
        }
    }
}

/// The next request to serve. One that was cancelled as it waited gives way to any behind it.
pub(super) fn next_request<R>(waiting: &mut VecDeque<(R, Progress)>) -> Option<(R, Progress)> {
    while waiting.len() > 1 && waiting[0].1.check().is_err() {
        waiting.pop_front();
    }
    waiting.pop_front()
}

/// The parts of a request that have started and may not have finished, by name.
#[derive(Clone, Default)]
pub struct Running(Arc<Mutex<Vec<Started>>>);

type Started = (Arc<str>, Progress);

impl Running {
    fn unfinished(&self) -> MutexGuard<'_, Vec<Started>> {
        /// Short of 1 by more than a share's rounding.
        const DONE: f32 = 0.999;

        let mut parts = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        parts.retain(|(_, progress)| progress.fraction() < DONE);
        parts
    }

    pub fn start(&self, name: &Arc<str>, progress: &Progress) {
        self.unfinished().push((name.clone(), progress.clone()));
    }

    pub(super) fn clear(&self) {
        self.unfinished().clear();
    }

    /// The one that has run longest, and how far it has got.
    pub(super) fn longest(&self) -> Option<(Arc<str>, f32)> {
        let parts = self.unfinished();
        parts
            .first()
            .map(|(name, progress)| (name.clone(), progress.fraction()))
    }
}
