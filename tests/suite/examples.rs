//! The built-in examples, and the documents made from the code.

use orograph::internals::document::examples::EXAMPLES;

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

#[test]
fn the_node_reference_is_current() {
    let written = std::fs::read_to_string(project_file("docs/nodes.md")).unwrap();
    assert!(
        written == reference::text(),
        "run `cargo run --release --example manual`"
    );
}
