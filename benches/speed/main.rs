//! `cargo bench` measures everything in docs/performance.md; `cargo bench -- noise png` only those
//! parts.

mod builds;
mod cores;
mod cover;
mod editor;
mod edits;
mod headless;
mod kinds;
mod noise;
mod peers;
mod png;
mod reopen;
mod strokes;

use std::time::Instant;

/// The shortest of several runs of each piece of work, in seconds. They take turns, so that they
/// meet the same load.
fn race<const N: usize>(rounds: usize, works: [&mut dyn FnMut(); N]) -> [f64; N] {
    let mut best = [f64::MAX; N];
    for index in (0..N).cycle().take(rounds * N) {
        let start = Instant::now();
        works[index]();
        best[index] = best[index].min(start.elapsed().as_secs_f64());
    }
    best
}

fn compare(what: &str, ours: f64, peer: &str, theirs: f64) {
    println!(
        "{what}: {ours:.4} s; {peer}: {theirs:.4} s; {:.2} of its time, {:.2} times as fast",
        ours / theirs,
        theirs / ours
    );
}

fn on_one_thread<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .unwrap()
        .install(work)
}

fn main() {
    let parts: [(&str, fn()); 17] = [
        // First, while the process holds no freed memory that it could use again.
        ("strokes", strokes::run),
        ("noise", noise::run),
        ("png", png::run),
        ("peers", peers::run),
        ("kinds", kinds::run),
        ("cover", cover::run),
        ("editor", editor::responses),
        ("edits", edits::run),
        ("drafts", edits::drafts),
        ("reopen", reopen::run),
        ("frames", editor::frames),
        ("gallery", builds::gallery),
        ("scaling", builds::scaling),
        ("cores", cores::run),
        ("packages", peers::packages),
        ("tiles", builds::tiles),
        ("memory", builds::memory),
    ];
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    for (name, run) in parts
        .iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
    {
        println!("\n== {name}");
        run();
    }
}
