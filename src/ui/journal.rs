//! The log of each run of the editor: the machine, the graphics, warnings, and any panic.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::export::bytes_text;
use crate::platform::fs::{self, File};
use crate::platform::{self, Instant, SystemTime, free_memory_bytes, is_running};

const MOST_LOGS: usize = 10;
/// A driver that warns in every frame must not fill the disk. Our own lines get as much again.
const MOST_BYTES: usize = 256 << 10;
/// The last line of a log that needs no attention.
const CLOSED: &str = "Closed.\n";
/// And of one whose crash the user has heard of.
const REPORTED: &str = "It did not close.\n";

/// The log of this run.
pub struct Journal {
    pub path: PathBuf,
}

struct Logger {
    /// The file, and the bytes written to it.
    file: Mutex<(File, usize)>,
    began: Instant,
}

impl log::Log for Logger {
    fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
        metadata.level() <= log::Level::Warn || metadata.target().starts_with("orograph")
    }

    fn log(&self, record: &log::Record<'_>) {
        if !self.enabled(record.metadata()) {
            return;
        }
        let seconds = self.began.elapsed().as_secs_f32();
        let line = format!(
            "{seconds:.1} s {} {}: {}\n",
            record.level(),
            record.target(),
            record.args()
        );
        let is_own = record.target().starts_with("orograph");

        let (file, bytes) = &mut *self.file.lock().unwrap_or_else(PoisonError::into_inner);
        if *bytes < if is_own { 2 * MOST_BYTES } else { MOST_BYTES } {
            *bytes += line.len();
            file.write_all(anonymous(&line).as_bytes()).ok();
        }
    }

    fn flush(&self) {}
}

impl Journal {
    /// If there can be no log, the editor runs without one.
    pub fn start(home: &Path) -> Self {
        for old in logs(home).iter().rev().skip(MOST_LOGS - 1) {
            fs::remove_file(old).ok();
        }
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let name = format!("{}-{}.log", now.as_secs(), platform::process_id());
        let path = folder(home).join(name);

        let created = fs::create_dir_all(folder(home))
            .and_then(|()| File::options().append(true).create(true).open(&path));
        if let Ok(file) = created {
            let logger = Logger {
                file: Mutex::new((file, 0)),
                began: Instant::now(),
            };
            log::set_logger(Box::leak(Box::new(logger))).ok();
            log::set_max_level(log::LevelFilter::Info);
        }
        log::info!("{}", machine());

        let print = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            log::error!("{panic}\n{}", std::backtrace::Backtrace::force_capture());
            print(panic);
        }));
        Self { path }
    }

    pub fn close(&self) {
        append(&self.path, CLOSED);
        log::set_max_level(log::LevelFilter::Off);
    }
}

pub fn folder(home: &Path) -> PathBuf {
    home.join("logs")
}

fn append(path: &Path, line: &str) {
    let file = File::options().append(true).open(path);
    file.and_then(|mut file| file.write_all(line.as_bytes()))
        .ok();
}

/// The oldest first.
fn logs(home: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder(home)).into_iter().flatten().flatten();
    let mut logs: Vec<PathBuf> = entries
        .map(|entry| entry.path())
        .filter(|path| process_of(path).is_some())
        .collect();
    logs.sort();
    logs
}

fn process_of(log: &Path) -> Option<u32> {
    let name = log.file_name()?.to_str()?.strip_suffix(".log")?;
    name.split_once('-')?.1.parse().ok()
}

/// The log of the latest run that has crashed since this was last asked.
pub fn new_crash(home: &Path) -> Option<PathBuf> {
    let mut latest = None;
    for log in logs(home) {
        let text = fs::read_to_string(&log).unwrap_or_default();
        if !text.ends_with(CLOSED)
            && !text.ends_with(REPORTED)
            && !process_of(&log).is_some_and(is_running)
        {
            append(&log, REPORTED);
            latest = Some(log);
        }
    }
    latest
}

/// The end of this run's log, and of the last that crashed.
pub fn excerpts(home: &Path) -> String {
    const MOST_LINES: usize = 120;

    let mut this_run = None;
    let mut last_crash = None;
    for log in logs(home) {
        let text = fs::read_to_string(&log).unwrap_or_default();
        if process_of(&log) == Some(platform::process_id()) {
            this_run = Some((log, text));
        } else if text.ends_with(REPORTED) {
            last_crash = Some((log, text));
        }
    }

    let mut excerpts = String::new();
    for (heading, found) in [("This run", this_run), ("The last crash", last_crash)] {
        if let Some((log, text)) = found {
            let lines: Vec<&str> = text.lines().collect();
            let end = lines[lines.len().saturating_sub(MOST_LINES)..].join("\n");
            excerpts += &format!("\n{heading}, in {}:\n{end}\n", log.display());
        }
    }
    excerpts
}

/// The program, and what it runs on.
pub fn machine() -> String {
    format!(
        "Orograph {} on {}, with {} of memory free",
        env!("CARGO_PKG_VERSION"),
        platform::machine_name(),
        bytes_text(free_memory_bytes()),
    )
}

/// Without the user's own folder, which tells their name.
pub fn anonymous(text: &str) -> String {
    match std::env::home_dir().filter(|folder| folder.parent().is_some()) {
        Some(folder) => text.replace(&*folder.to_string_lossy(), "~"),
        None => text.to_owned(),
    }
}
