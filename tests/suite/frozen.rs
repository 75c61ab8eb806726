//! Saved graphs build the land they always built. Never edit a file in `tests/frozen`: a node whose result must
//! change gets a new version, and a new node gets a new file.

use std::collections::HashSet;
use std::fmt::Write;

use orograph::internals::document::{Document, Graph};
use orograph::internals::node::Value;
use orograph::internals::nodes;

use crate::support::{project_file, values_on};

/// A line for each output: a hash of the whole world seen coarsely, and of a small window of a fine grid.
fn fingerprints(graph: &Graph) -> String {
    let outputs = graph.vertices().flat_map(|(_, vertex)| {
        vertex.spec().unwrap().outputs.iter().map(|output| format!("{}.{}", vertex.name, output.name))
    });
    let addresses: Vec<String> = outputs.collect();
    let addresses: Vec<&str> = addresses.iter().map(String::as_str).collect();
    let fine = orograph::internals::field::Window {
        x: 900,
        y: 500,
        width: 48,
        height: 48,
        grid: graph.world.grid().level(2048),
    };
    let [coarse, close] =
        [graph.world.grid().level(96).whole(), fine].map(|window| values_on(graph, &addresses, window));
    addresses.iter().zip(coarse.iter().zip(&close)).fold(String::new(), |mut lines, (address, (coarse, close))| {
        let mut hasher = blake3::Hasher::new();
        for value in [coarse, close] {
            let numbers: Vec<f32> = match value {
                Value::Points(points) => points
                    .0
                    .iter()
                    .flat_map(|point| {
                        [point.position_m[0] as f32, point.position_m[1] as f32, point.ground_m, point.size_m]
                    })
                    .collect(),
                Value::Splat(splat) => splat.weights.iter().flat_map(|plane| plane.to_vec()).collect(),
                _ => value.planes().iter().flat_map(|plane| plane.to_vec()).collect(),
            };
            hasher.update(&numbers.iter().flat_map(|number| number.to_le_bytes()).collect::<Vec<u8>>());
        }
        writeln!(lines, "{} {address}", &hasher.finalize().to_hex()[..16]).unwrap();
        lines
    })
}

#[test]
fn frozen_graphs_use_every_node_and_build_the_same_land() {
    let (mut used, mut recorded) = (HashSet::new(), Vec::new());
    let files = std::fs::read_dir(project_file("tests/frozen")).unwrap().map(|entry| entry.unwrap().path());
    for file in files.filter(|file| file.extension().is_some_and(|extension| extension == "oro")) {
        let (graph, record) = (Graph::new(&Document::open(&file).unwrap()), file.with_extension("txt"));
        assert_eq!(graph.problems().next(), None);
        used.extend(graph.vertices().map(|(_, vertex)| vertex.spec().unwrap().id));
        match std::fs::read_to_string(&record) {
            Ok(expected) => {
                let actual = fingerprints(&graph);
                assert_eq!(expected.lines().find(|line| !actual.contains(line)), None, "{} changed", file.display());
            }
            Err(_) => recorded.push(std::fs::write(&record, fingerprints(&graph)).map(|()| record).unwrap()),
        }
    }
    assert!(recorded.is_empty(), "these had no fingerprints and now do; commit them: {recorded:?}");
    assert_eq!(nodes::all().iter().map(|spec| spec.id).find(|id| !used.contains(id)), None);
}
