//! Work that must not hold up the window.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::LazyLock;
use std::sync::mpsc::{Receiver, channel};

use eframe::egui;

#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("it stopped on a bug in Orograph")]
pub struct Panicked;

/// One result from another thread.
pub struct BackgroundTask<T>(Receiver<Result<T, Panicked>>);

impl<T: Send + 'static> BackgroundTask<T> {
    pub fn spawn(ctx: &egui::Context, work: impl FnOnce() -> T + Send + 'static) -> Self {
        let (sender, receiver) = channel();
        let ctx = ctx.clone();
        std::thread::spawn(move || {
            sender
                .send(catch_unwind(AssertUnwindSafe(work)).map_err(|_| Panicked))
                .ok();
            ctx.request_repaint();
        });
        Self(receiver)
    }

    /// The result, if it has come. It comes only once.
    pub fn poll(&self) -> Option<Result<T, Panicked>> {
        self.0.try_recv().ok()
    }

    /// Blocks until the work is over, and throws its result away.
    pub fn wait(&self) {
        self.0.recv().ok();
    }

    /// The result of the task in `slot`, if it has one now, which empties the slot.
    pub fn finish(slot: &mut Option<Self>) -> Option<Result<T, Panicked>> {
        let result = slot.as_ref()?.poll()?;
        *slot = None;
        Some(result)
    }
}

/// Runs a little parallel work for the UI thread, which must not queue behind an evaluation in the
/// main pool.
pub fn promptly<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    static POOL: LazyLock<Option<rayon::ThreadPool>> =
        LazyLock::new(|| rayon::ThreadPoolBuilder::new().num_threads(2).build().ok());
    match &*POOL {
        Some(pool) => pool.install(work),
        None => work(),
    }
}
