//! How much of a build only one thread can do.
//!
//! On two cores, whatever time they were not both busy for was one thread's. Amdahl's law then gives
//! the most that sixteen could make of it.

use std::path::Path;

use crate::builds::{FIXED_GRAPH, Usage, best_of, usage};
use crate::compare;

const MANY_CORES: f64 = 16.0;

fn serial_share(graph: &str, resolution: u32) {
    let Usage {
        seconds,
        busy_seconds,
    } = usage(
        Path::new(graph),
        &format!("--resolution {resolution} --threads 2"),
    );
    let Some(busy_seconds) = busy_seconds else {
        return println!("DID NOT RUN: it needs Linux's /proc");
    };
    let share = (2.0 * seconds - busy_seconds) / busy_seconds;
    println!(
        "{:.0}% of {busy_seconds:.1} s of work is on one thread; {MANY_CORES} cores would be at most {:.1} times as fast as one",
        100.0 * share,
        1.0 / (share + (1.0 - share) / MANY_CORES)
    );
}

pub fn run() {
    let [two, one] = [2, 1].map(|threads| {
        best_of(
            3,
            "alpine",
            &format!("--resolution 513 --threads {threads}"),
        )
    });
    compare(
        "the default example at 513² on two threads",
        two,
        "one thread",
        one,
    );
    serial_share("alpine", 513);
    serial_share("alpine", 4097);
    serial_share(FIXED_GRAPH, 4097);
}
