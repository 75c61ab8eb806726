//! Progress as a bar on a terminal and as plain lines in a log, and a clean stop on Ctrl+C or SIGTERM.

use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, Once, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::output::tell;
use crate::field::Progress;

const LOG_EVERY: Duration = Duration::from_secs(2);

/// The work that Ctrl+C would cancel.
static RUNNING: Mutex<Option<Progress>> = Mutex::new(None);

fn set_running(progress: Option<Progress>) -> Option<Progress> {
    std::mem::replace(
        &mut RUNNING.lock().unwrap_or_else(PoisonError::into_inner),
        progress,
    )
}

/// A second interruption does not wait for the files to be tidied.
fn interrupt() {
    match set_running(None) {
        Some(progress) => progress.cancel(),
        None => std::process::exit(1),
    }
}

fn handle_interruptions() {
    ctrlc::set_handler(interrupt).ok();

    // `ctrlc` would take SIGHUP along with SIGTERM, and so defeat `nohup`.
    #[cfg(unix)]
    if let Ok(mut signals) = signal_hook::iterator::Signals::new([signal_hook::consts::SIGTERM]) {
        std::thread::spawn(move || signals.forever().for_each(|_| interrupt()));
    }
}

pub fn showing<T>(work: impl FnOnce(&Progress) -> T) -> T {
    static HANDLERS: Once = Once::new();

    let progress = Progress::default();
    set_running(Some(progress.clone()));
    HANDLERS.call_once(handle_interruptions);

    let (finished, waiting) = channel::<()>();
    std::thread::scope(|scope| {
        let progress = &progress;
        scope.spawn(move || {
            let style = ProgressStyle::with_template("{wide_bar} {percent}%, {eta} left")
                .unwrap_or_else(|_| ProgressStyle::default_bar());
            let bar = std::io::stderr()
                .is_terminal()
                .then(|| ProgressBar::new(1000).with_style(style));
            let mut logged_at = Instant::now();
            let mut logged_percent = 0;
            while waiting.recv_timeout(Duration::from_millis(100)) == Err(RecvTimeoutError::Timeout)
            {
                let permille = (1000.0 * progress.fraction()) as u64;
                match &bar {
                    Some(bar) => bar.set_position(permille),
                    None if logged_at.elapsed() > LOG_EVERY && permille / 10 > logged_percent => {
                        (logged_at, logged_percent) = (Instant::now(), permille / 10);
                        tell(&format!("{logged_percent}% done"));
                    }
                    None => {}
                }
            }
            if let Some(bar) = bar {
                bar.finish_and_clear();
            }
        });
        let result = work(progress);
        set_running(None);
        drop(finished);
        result
    })
}
