//! Saved graphs build the land they always built. Never edit a released file in `tests/frozen`: a
//! node whose result must change gets a new version, and a new version gets a new file.

use orograph::internals::document::{Document, Graph, Vertex};
use orograph::internals::node::{ParamKind, ParamSpec, Record, Setting, Spec};
use orograph::internals::nodes;

#[path = "../../tools/freeze/fingerprints.rs"]
mod fingerprints;

use fingerprints::{fingerprints, frozen_graphs};

fn open(file: &std::path::Path) -> Graph {
    let graph = Graph::new(&Document::open(file).unwrap());
    assert_eq!(graph.problems().next(), None, "{}", file.display());
    graph
}

#[test]
fn frozen_graphs_build_the_same_land() {
    let mut faults = Vec::new();
    for file in frozen_graphs() {
        let recorded = std::fs::read_to_string(file.with_extension("txt")).unwrap_or_default();
        let recorded: Vec<&str> = recorded.lines().collect();
        let made = fingerprints(&open(&file));
        assert!(!made.is_empty(), "{} has no outputs", file.display());

        for line in &recorded {
            if !made.iter().any(|made| made == line) {
                faults.push(format!("{} no longer gives: {line}", file.display()));
            }
        }
        if recorded.len() < made.len() {
            faults.push(format!(
                "{} lacks fingerprints; if it is new, run `cargo run --release --example freeze`",
                file.display()
            ));
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

/// The settings of one frozen node, or of one of its rows, and the node.
type Use<'a> = (&'a Record, &'a Vertex);

/// Adds each choice that no use makes, and each other parameter that all leave at its default.
fn find_unused(owner: &str, params: &[ParamSpec], uses: &[Use<'_>], unused: &mut Vec<String>) {
    for param in params {
        let mut values: Vec<&Setting> = Vec::new();
        let mut rows: Vec<Use<'_>> = Vec::new();
        for &(record, vertex) in uses {
            if param.applies(params, record, &|input| vertex.sources[input].is_some()) {
                let value = param.value_in(record);
                values.push(value);
                for row in value.rows().iter().flat_map(|rows| rows.iter()) {
                    rows.push((&row.valid, vertex));
                }
            }
        }

        let name = format!("{owner}.{}", param.key);
        if values.iter().all(|value| **value == param.default) {
            unused.push(format!("{name} off its default"));
        }
        match &param.kind {
            ParamKind::Choice(choices) => {
                for choice in *choices {
                    if !values.iter().any(|value| value.text() == Some(choice)) {
                        unused.push(format!("{name} = {choice}"));
                    }
                }
            }
            ParamKind::List(list) => find_unused(&name, list.fields, &rows, unused),
            _ => {}
        }
    }
}

#[test]
fn frozen_graphs_use_every_version_choice_number_and_input() {
    let graphs: Vec<Graph> = frozen_graphs().iter().map(|file| open(file)).collect();
    let uses_of = |spec: &Spec| -> Vec<Use<'_>> {
        let mut uses = Vec::new();
        for (_, vertex) in graphs.iter().flat_map(Graph::vertices) {
            let resolved = vertex.resolved().unwrap();
            if std::ptr::eq(resolved.spec, spec) {
                uses.push((&resolved.values, vertex));
            }
        }
        uses
    };

    let mut unused = Vec::new();
    for spec in nodes::registry().every_version() {
        let name = format!("{} {}", spec.id, spec.version);
        let uses = uses_of(spec);
        if !uses
            .iter()
            .any(|(record, _)| record.keys().all(|key| key == "path"))
        {
            unused.push(format!("{name} at its defaults"));
        }
        find_unused(&name, spec.params, &uses, &mut unused);

        for (index, input) in spec.inputs.iter().enumerate() {
            if uses
                .iter()
                .all(|(_, vertex)| vertex.sources[index].is_none())
            {
                unused.push(format!("{name} with \"{}\" wired", input.name));
            }
        }
    }
    assert!(
        unused.is_empty(),
        "no frozen graph has:\n{}",
        unused.join("\n")
    );
}
