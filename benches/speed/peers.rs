//! Erosion and drainage against the Python packages that `peers.py` times.

use orograph::internals::field::Grid;
use orograph::internals::ops::hydrology::{Drainage, Routing};

use crate::{builds, compare, race};

const GRAPH: &str = "format = 1
nodes.base.type = 'fractal'
nodes.carved = { type = 'erosion', inputs.height = 'base' }";

pub fn land(node: &str, side: usize) -> Vec<f32> {
    let mut graph = orograph::Graph::parse(GRAPH).unwrap();
    graph.set_world("resolution", &side.to_string()).unwrap();
    graph.evaluate(node).unwrap().channels()[0].clone()
}

/// The seconds that a peer takes, if it is installed.
fn python_seconds(peer: &str, heights: &[f32]) -> Option<f64> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), bytemuck::cast_slice(heights)).unwrap();
    let mut python =
        std::process::Command::new(std::env::var("PYTHON").unwrap_or("python3".to_owned()));
    let output = python
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers.py"))
        .arg(peer)
        .arg(file.path())
        .output();
    let printed = String::from_utf8(output.ok()?.stdout).ok()?;
    printed.lines().last()?.parse().ok()
}

pub fn compare_with_python(what: &str, ours: f64, peer: &str, heights: &[f32]) {
    match python_seconds(peer, heights) {
        Some(theirs) => compare(what, ours, peer, theirs),
        None => {
            println!("{what}: {ours:.4} s; {peer} DID NOT RUN: pip install fastscapelib py-richdem")
        }
    }
}

pub fn run() {
    let graph = tempfile::NamedTempFile::with_suffix(".oro").unwrap();
    std::fs::write(graph.path(), GRAPH).unwrap();
    let build = |side: u32| {
        builds::best_of(
            3,
            graph.path(),
            &format!("--node carved --out z.r32 --resolution {side}"),
        )
    };
    let small = build(2049);
    let large = build(4097);
    compare_with_python(
        "eroded 2049² build",
        small,
        "fastscapelib",
        &land("base", 2049),
    );
    compare("eroded 4097² build", large, "2049²", small);

    let heights = land("base", 2048);
    let window = Grid::new([10_000.0; 2], [2048; 2]).whole();
    let routing = Routing {
        sea_level_m: f32::MIN,
        wander: 0.0,
        seed: 0,
    };
    let [ours] = race(
        3,
        [&mut || {
            drop(std::hint::black_box(
                Drainage::new(&heights, window, routing).areas(),
            ))
        }],
    );
    compare_with_python(
        "fill and flow accumulation of every sample at 2048²",
        ours,
        "richdem",
        &heights,
    );
}

/// Whole 4097² packages, in steps of `fastscapelib` at 2049².
pub fn packages() {
    let heights = land("base", 2049);
    for (graph, rounds) in [(builds::FIXED_GRAPH, 2), ("alpine", 1)] {
        let seconds = builds::best_of(rounds, graph, "--resolution 4097");
        compare_with_python("its package", seconds, "fastscapelib", &heights);
    }
}
