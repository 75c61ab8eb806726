//! From opening the default example to its final preview, each time in a new process.

use std::path::Path;
use std::time::Instant;

use crate::compare;
use crate::headless::{Headless, median};

/// Set for a child process, to the editor's home.
const HOME: &str = "OROGRAPH_BENCH_HOME";

fn open(home: &Path) {
    let start = Instant::now();
    let mut headless = Headless::new(home, None);
    headless.run_until(|editor| editor.preview.is_final());
    println!("{}", start.elapsed().as_secs_f64());
    headless.run_until(|editor| editor.preview.is_kept());
}

fn seconds_in_child(home: &Path) -> f64 {
    let mut child = std::process::Command::new(std::env::current_exe().unwrap());
    let printed =
        String::from_utf8(child.arg("reopen").env(HOME, home).output().unwrap().stdout).unwrap();
    printed.lines().last().unwrap().parse().unwrap()
}

pub fn run() {
    if let Some(home) = std::env::var_os(HOME) {
        return open(home.as_ref());
    }
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..3 {
        let home = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        for times in &mut times {
            times.push(seconds_in_child(home.path()));
        }
    }
    let [first, again] = times.map(median);
    compare("reopening", again, "the first opening", first);
}
