//! The built-in examples, and the documents made from the code.

use orograph::internals::document::examples::EXAMPLES;
use orograph::internals::document::{Document, Graph};
use orograph::internals::node::Setting;

use crate::support::{Sandbox, project_file};

#[path = "../../tools/manual/reference.rs"]
mod reference;

#[test]
fn every_example_builds_a_package_that_passes_its_own_check() {
    let sandbox = Sandbox::new();
    assert_eq!(
        EXAMPLES.len(),
        std::fs::read_dir(project_file("graphs")).unwrap().count()
    );
    for example in EXAMPLES {
        sandbox.run(&format!(
            "build {0} --resolution 129 --out {0}",
            example.name
        ));
        let check = &sandbox.json(&format!("{}/manifest.json", example.name))["check"];
        assert!(
            check["height_error_m"].as_f64().unwrap() < 0.05 && check["clipped_samples"] == 0,
            "{}",
            example.name
        );
    }
}

/// Scripts set an example's parameters by name. The frozen graphs hold the examples as released.
#[test]
fn every_example_still_has_its_released_nodes_and_parameters() {
    for example in EXAMPLES {
        let Ok(released) =
            Document::open(&project_file(&format!("tests/frozen/{}.oro", example.name)))
        else {
            continue;
        };
        let mut now = example.document();
        for (_, vertex) in Graph::new(&released).vertices() {
            let resolved = vertex.resolved().unwrap();
            assert!(
                Graph::new(&now).index_of(&vertex.name).is_some(),
                "{}: {}",
                example.name,
                vertex.name
            );
            for (key, value) in &resolved.values {
                let value = Setting::parse(&value.to_string()).unwrap();
                now.set(&vertex.name, key, &value).unwrap();
            }
        }
        assert_eq!(Graph::new(&now).faults().next(), None, "{}", example.name);
    }
}

#[test]
fn the_node_reference_is_current() {
    let written = std::fs::read_to_string(project_file("docs/nodes.md")).unwrap();
    assert!(
        written == reference::text(),
        "run `cargo run --release --example manual`"
    );
}
