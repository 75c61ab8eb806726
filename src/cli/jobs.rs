//! `jobs`: independent commands, for whatever runs them.

use std::path::Path;

use super::arguments::Build;
use super::output::{Stop, print, tell};
use super::shell::{Shell, is_for_cmd_alone};
use crate::document::examples;
use crate::export::BuildPlan;
use crate::ops::Choice;

/// Jobs may start in any folder, so their paths are absolute.
fn absolute(path: &Path) -> Result<String, Stop> {
    let text = std::path::absolute(path)
        .ok()
        .and_then(|path| path.into_os_string().into_string().ok());
    text.ok_or_else(|| {
        Stop::Failed(format!(
            "{} cannot be written as an absolute path in Unicode",
            path.display()
        ))
    })
}

pub fn jobs(options: &Build, shell: Shell) -> Result<(), Stop> {
    let request = options.request()?;
    let variation = &options.variation;
    let [columns, rows] = options
        .tiles
        .filter(|_| options.tile.is_none() && !options.watch)
        .ok_or_else(|| {
            Stop::Usage("jobs takes --tiles COLSxROWS, and no --tile or --watch".to_owned())
        })?;
    BuildPlan::new(&variation.sound_graph(&variation.document()?)?, &request)?;
    let program =
        std::env::current_exe().map_or(Ok("orograph".to_owned()), |program| absolute(&program))?;
    let graph = examples::named(&variation.graph).map_or_else(
        || absolute(&variation.graph),
        |example| Ok(example.name.to_owned()),
    )?;
    let mut words = vec![
        program,
        "build".to_owned(),
        graph,
        "--out".to_owned(),
        absolute(&request.out)?,
    ];
    let passed_on = [
        ("node", options.node.clone()),
        (
            "resolution",
            variation.resolution.map(|count| count.to_string()),
        ),
        ("seed", variation.seed.map(|seed| seed.to_string())),
        ("threads", variation.threads.map(|count| count.to_string())),
        ("memory", options.memory.map(|bytes| bytes.to_string())),
        (
            "target",
            options.target.map(|target| target.name().to_owned()),
        ),
    ];
    words.extend(
        passed_on
            .into_iter()
            .filter_map(|(flag, value)| Some(format!("--{flag}={}", value?))),
    );
    words.extend(variation.set.iter().map(|change| format!("--set={change}")));
    words.extend(
        [
            ("--no-shared-edges", options.no_shared_edges),
            ("--shared-edges", options.shared_edges),
            ("--json", options.json),
        ]
        .iter()
        .filter(|flag| flag.1)
        .map(|flag| flag.0.to_owned()),
    );
    for host in &variation.hosts.allow_host {
        words.push(format!("--allow-host={host}"));
    }
    words.extend([
        "--tiles".to_owned(),
        format!("{columns}x{rows}"),
        "--tile".to_owned(),
    ]);

    for index in 0..rows * columns {
        let tile = format!("{},{}", index % columns, index / columns);
        let line = shell.command(&[&words[..], &[tile]].concat())?;
        if index == 0 && shell == Shell::Cmd && is_for_cmd_alone(&line) {
            tell("note: PowerShell would misread these names; for it, add --shell powershell");
        }
        if index == 0 && shell != Shell::Sh && !line.is_ascii() {
            tell("note: these commands are in UTF-8, so on Windows run `chcp 65001` before them");
        }
        print(&line)?;
    }
    Ok(())
}
