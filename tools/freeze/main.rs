//! Records the fingerprints of frozen graphs that have none:
//! `cargo run --release --example freeze`. It never changes one that is recorded.

mod fingerprints;

use std::error::Error;

use orograph::internals::document::{Document, Graph};

fn main() -> Result<(), Box<dyn Error>> {
    for file in fingerprints::frozen_graphs() {
        let graph = Graph::new(&Document::open(&file)?);
        if let Some(problem) = graph.problems().next() {
            return Err(problem.in_file(&file.display().to_string()).into());
        }

        let record = file.with_extension("txt");
        let recorded = std::fs::read_to_string(&record).unwrap_or_default();
        let lines = fingerprints::fingerprints(&graph);
        for line in recorded.lines() {
            if !lines.iter().any(|made| made == line) {
                return Err(format!("{} no longer gives: {line}", file.display()).into());
            }
        }

        let added = lines.len() - recorded.lines().count();
        if added > 0 {
            std::fs::write(&record, lines.join("\n") + "\n")?;
            println!("{}: recorded {added} fingerprints", record.display());
        }
    }
    Ok(())
}
