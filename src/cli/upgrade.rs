//! `upgrade`.

use std::path::Path;

use super::build::refuse;
use super::output::{Stop, print, tell};
use crate::document::{Graph, examples};

pub fn upgrade(file: &Path, out: Option<&Path>) -> Result<(), Stop> {
    let mut document = examples::open(file)?;
    if out.is_none() && examples::named(file).is_some() {
        let message = format!(
            "{} is built in; give --out FILE to write it to",
            file.display()
        );
        return Err(Stop::Usage(message));
    }
    refuse(file, Graph::new(&document).faults().cloned())?;

    let names = document.upgradable();
    let mut lines = Vec::new();
    for name in &names {
        let from = document.node(name).map_or(1, |entry| entry.version());
        for note in document.upgrade(name)? {
            tell(&format!("note: {note}"));
        }
        if let Some(entry) = document.node(name) {
            lines.push(format!(
                "{name}: {} {from} -> {}",
                entry.type_id(),
                entry.version()
            ));
        }
    }
    for problem in Graph::new(&document).faults() {
        tell(&format!("note: {problem}"));
    }

    // A file that needs nothing is left as it is, to the byte.
    let out = out.unwrap_or(file);
    if !names.is_empty() || out != file {
        document.save(out)?;
    }
    lines.push(match names.len() {
        0 => format!("{}: every node is at its newest version", out.display()),
        1 => format!("{}: 1 node upgraded", out.display()),
        count => format!("{}: {count} nodes upgraded", out.display()),
    });
    print(&lines.join("\n"))
}
