//! Work that must not hold up the window.

use std::sync::LazyLock;
use std::sync::mpsc::{Receiver, channel};

use eframe::egui;

/// One result from another thread.
pub struct BackgroundTask<T>(Receiver<Result<T, String>>);

impl<T: Send + 'static> BackgroundTask<T> {
    pub fn spawn(ctx: &egui::Context, work: impl FnOnce() -> Result<T, String> + Send + 'static) -> Self {
        let ((sender, receiver), ctx) = (channel(), ctx.clone());
        std::thread::spawn(move || {
            let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
            sender.send(result.unwrap_or_else(|_| Err("it stopped on a bug in Orograph".to_owned()))).ok();
            ctx.request_repaint();
        });
        Self(receiver)
    }

    /// The result of the task in `slot`, if it has one now, which empties the slot.
    pub fn finish(slot: &mut Option<Self>) -> Option<Result<T, String>> {
        let result = slot.as_ref()?.0.try_recv().ok()?;
        *slot = None;
        Some(result)
    }
}

/// Runs a little parallel work for the UI thread, which must not queue behind an evaluation in the main pool.
pub fn promptly<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    static POOL: LazyLock<Option<rayon::ThreadPool>> =
        LazyLock::new(|| rayon::ThreadPoolBuilder::new().num_threads(2).build().ok());
    match &*POOL {
        Some(pool) => pool.install(work),
        None => work(),
    }
}
