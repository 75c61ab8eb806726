//! Hashes of everything that a frozen graph makes.

use std::path::{Path, PathBuf};

use orograph::internals::document::{Graph, Port};
use orograph::internals::eval::{Evaluator, Quality};
use orograph::internals::field::{Grid, Progress, Window};
use orograph::internals::node::Value;

/// Every graph in `tests/frozen`. Its fingerprints are in the `.txt` file of the same name.
pub fn frozen_graphs() -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen");
    let mut graphs = Vec::new();
    for entry in std::fs::read_dir(folder).expect("the folder is in the project") {
        let path = entry.expect("the folder can be listed").path();
        if path.extension().is_some_and(|extension| extension == "oro") {
            graphs.push(path);
        }
    }
    graphs.sort();
    graphs
}

/// Two lines for each output: `HASH node.port`, and `HASH node.port off-level`.
pub fn fingerprints(graph: &Graph) -> Vec<String> {
    let mut ports = Vec::new();
    let mut addresses = Vec::new();
    for (node, vertex) in graph.vertices() {
        let spec = vertex.spec().expect("a frozen node is of a known type");
        for (output, port) in spec.outputs.iter().enumerate() {
            ports.push(Port { node, output });
            addresses.push(format!("{}.{}", vertex.name, port.name));
        }
    }

    let world = graph.world.grid();
    let mut evaluator = Evaluator::for_building(1 << 30);
    let mut lines = Vec::new();

    // The whole world seen coarsely, and a small window of a fine level.
    let on_levels = [
        world.level(96).whole(),
        Window::between(world.level(2048), [900, 500], [947, 547]),
    ];
    let hashes = hash_on(&mut evaluator, graph, &ports, &on_levels, main_numbers);
    for (hash, address) in hashes.iter().zip(&addresses) {
        lines.push(format!("{hash} {address}"));
    }

    // Grids that match no level: one coarse, one past a corner, and one fine enough for textures.
    let grid = |columns: u32| Grid::with_columns(world.size_m, columns);
    let off_levels = [
        grid(58).whole(),
        Window::between(grid(777), [730, -3], [779, 40]),
        Window::between(grid(20_001), [10_100, 6000], [10_131, 6031]),
    ];
    let hashes = hash_on(&mut evaluator, graph, &ports, &off_levels, all_numbers);
    for (hash, address) in hashes.iter().zip(&addresses) {
        lines.push(format!("{hash} {address} off-level"));
    }
    lines
}

/// One hash for each port, of its numbers on every window.
fn hash_on(
    evaluator: &mut Evaluator,
    graph: &Graph,
    ports: &[Port],
    windows: &[Window],
    numbers: fn(&Value) -> Vec<f32>,
) -> Vec<String> {
    let mut hashers = vec![blake3::Hasher::new(); ports.len()];
    for &window in windows {
        let wants: Vec<_> = ports.iter().map(|&port| (port, window)).collect();
        let outcome = evaluator
            .evaluate(graph, &wants, Quality::Final, &Progress::default())
            .expect("nothing cancels it");
        for (hasher, value) in hashers.iter_mut().zip(outcome.values) {
            for number in numbers(&value.expect("a frozen node runs")) {
                hasher.update(&number.to_le_bytes());
            }
        }
    }
    let short = |hasher: &blake3::Hasher| hasher.finalize().to_hex()[..16].to_owned();
    hashers.iter().map(short).collect()
}

/// A map's samples, a splat's weights, or the places and sizes of points.
fn main_numbers(value: &Value) -> Vec<f32> {
    let mut numbers = Vec::new();
    match value {
        Value::Points(points) => {
            for point in points.0.iter() {
                numbers.extend(point.position_m.map(|metres| metres as f32));
                numbers.extend([point.ground_m, point.size_m]);
            }
        }
        Value::Splat(splat) => numbers.extend(splat.weights.iter().flat_map(|map| map.to_vec())),
        _ => numbers.extend(value.planes().iter().flat_map(|map| map.to_vec())),
    }
    numbers
}

/// [`main_numbers`], with a splat's colour and the species and turns of points.
fn all_numbers(value: &Value) -> Vec<f32> {
    let mut numbers = main_numbers(value);
    match value {
        Value::Points(points) => {
            for point in points.0.iter() {
                numbers.extend([f32::from(point.species as u8), point.turn_deg]);
            }
        }
        Value::Splat(splat) => numbers.extend(splat.color.iter().flat_map(|map| map.to_vec())),
        _ => {}
    }
    numbers
}
