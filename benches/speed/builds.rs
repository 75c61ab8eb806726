//! Whole runs of `orograph build`, from start to exit.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use orograph::internals::document::examples::EXAMPLES;

use crate::compare;

/// A graph that never changes, so that its figures follow the evaluator and the writers alone.
pub const FIXED_GRAPH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/frozen/alpine.oro");

/// The kernel's record of a process's peak memory, where there is one.
fn peak_mib(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    Some(
        status
            .split("VmHWM:")
            .nth(1)?
            .split_whitespace()
            .next()?
            .parse::<u64>()
            .ok()?
            / 1024,
    )
}

/// Likewise, how long its threads have run for in all.
fn busy_seconds(process: u32) -> Option<f64> {
    const TICKS_A_SECOND: f64 = 100.0;

    let stat = std::fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    let user_and_system = stat.rsplit_once(") ")?.1.split(' ').skip(11).take(2);
    let ticks: Option<f64> = user_and_system.map(|ticks| ticks.parse::<f64>().ok()).sum();
    Some(ticks? / TICKS_A_SECOND)
}

pub struct Usage {
    pub seconds: f64,
    pub busy_seconds: Option<f64>,
}

pub fn usage(graph: &Path, flags: &str) -> Usage {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let start = Instant::now();
    let mut peak = None;
    let mut busy = None;
    let mut command = Command::new(env!("CARGO_BIN_EXE_orograph"));
    command
        .arg("build")
        .arg(graph)
        .args(flags.split(' '))
        .current_dir(folder.path());
    let mut build = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    while build.try_wait().unwrap().is_none() {
        peak = peak_mib(build.id()).or(peak);
        busy = busy_seconds(build.id()).or(busy);
        std::thread::sleep(Duration::from_millis(5));
    }
    let seconds = start.elapsed().as_secs_f64();
    assert!(build.wait().unwrap().success(), "{flags}");
    println!(
        "  {} {flags}: {seconds:.2} s{}",
        graph.display(),
        peak.map(|mib| format!(", {mib} MiB")).unwrap_or_default()
    );
    Usage {
        seconds,
        busy_seconds: busy,
    }
}

pub fn best_of(rounds: usize, graph: impl AsRef<Path>, flags: &str) -> f64 {
    (0..rounds)
        .map(|_| usage(graph.as_ref(), flags).seconds)
        .fold(f64::MAX, f64::min)
}

pub fn gallery() {
    for example in EXAMPLES {
        best_of(1, example.name, "--resolution 1025");
    }
}

pub fn scaling() {
    let [small, two, one] = ["1025 --threads 2", "4097 --threads 2", "4097 --threads 1"]
        .map(|rest| best_of(3, FIXED_GRAPH, &format!("--resolution {rest}")));
    compare("4097² package on two threads", two, "one thread", one);
    compare("4097² package", two, "1025²", small);
}

pub fn tiles() {
    let [tiled, whole] = ["--resolution 8193 --tiles 4x4", "--resolution 8193"]
        .map(|flags| best_of(1, FIXED_GRAPH, flags));
    compare("8193² package in 16 tiles", tiled, "whole", whole);
}

pub fn memory() {
    best_of(
        1,
        FIXED_GRAPH,
        "--resolution 131073 --tiles 64x64 --tile 31,30 --memory 1GiB",
    );
    best_of(1, FIXED_GRAPH, "--resolution 16385 --memory 2GiB");
}
