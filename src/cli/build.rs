//! `build` and `check`.

use std::path::Path;

use serde_json::json;

use super::arguments::{Build, Variation};
use super::{Stop, print, progress, tell};
use crate::document::{Document, Graph, examples};
use crate::export::{self, BuildPlan, Request};
use crate::io::{MAX_FILE_BYTES, atomic};
use crate::node::Setting;

impl Variation {
    /// Opens the graph and applies the changes.
    pub fn document(&self) -> Result<Document, Stop> {
        if let Some(threads) = self.threads {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads.into())
                .build_global()
                .map_err(|cause| format!("cannot start {threads} threads: {cause}"))?;
        }
        let mut document = examples::open(&self.graph)?;
        for (key, value) in [("resolution", self.resolution.map(i64::from)), ("seed", self.seed)] {
            value.map_or(Ok(()), |value| document.set_world(key, &Setting::Integer(value)))?;
        }
        for change in &self.set {
            let parts =
                change.split_once('=').and_then(|(address, value)| Some((address.trim().rsplit_once('.')?, value)));
            let ((node, key), value) =
                parts.ok_or_else(|| Stop::Usage(format!("--set takes NODE.PARAM=VALUE, not \"{change}\"")))?;
            document.set_from_text(node, key, value).map_err(|reason| format!("--set {change}: {reason}"))?;
        }
        Ok(document)
    }

    /// The document as a graph, unless it has faults. A node that is only unfinished fails later, if it is used.
    pub fn sound_graph(&self, document: &Document) -> Result<Graph, Stop> {
        let graph = Graph::new(document);
        refuse(&self.graph, graph.problems().filter(|problem| !problem.unfinished).cloned())?;
        Ok(graph)
    }
}

fn refuse(file: &Path, problems: impl Iterator<Item = crate::document::Problem>) -> Result<(), Stop> {
    const MOST_SHOWN: usize = 20;
    let mut lines: Vec<String> = problems.map(|problem| problem.in_file(&file.display().to_string())).collect();
    if lines.len() > MOST_SHOWN {
        let more = lines.len() - MOST_SHOWN;
        lines.splice(MOST_SHOWN.., [format!("and {more} more")]);
    }
    if lines.is_empty() { Ok(()) } else { Err(lines.join("\n").into()) }
}

impl Build {
    pub fn request(&self) -> Result<Request, Stop> {
        if let Some(([x, y], [columns, rows])) =
            self.tile.zip(self.tiles).filter(|(tile, tiles)| tile[0] >= tiles[0] || tile[1] >= tiles[1])
        {
            return Err(Stop::Usage(format!("there is no tile {x},{y} among {columns}x{rows}; they count from 0,0")));
        }
        let defaults = Request::into_folder(self.out.clone().unwrap_or_else(|| "out".into()));
        let (shared_edges, memory_bytes) = (!self.no_shared_edges, self.memory.unwrap_or(defaults.memory_bytes));
        Ok(Request {
            node: self.node.clone(),
            target: self.target,
            tiles: self.tiles,
            tile: self.tile,
            shared_edges,
            memory_bytes,
            ..defaults
        })
    }
}

pub fn build(options: &Build) -> Result<(), Stop> {
    let request = options.request()?;
    let graph = options.variation.sound_graph(&options.variation.document()?)?;
    let report = progress::showing(|progress| export::build(&graph, &request, progress))?;
    report.notes.iter().for_each(|note| tell(&format!("note: {note}")));
    report.instructions.iter().for_each(|text| tell(text));
    let files: Vec<String> = report.files.iter().map(|file| file.display().to_string()).collect();
    let nodes: Vec<_> =
        report.nodes.iter().map(|(id, took)| json!({ "id": id, "ms": took.as_micros() as f64 / 1000.0 })).collect();
    print(&if options.json {
        json!({ "nodes": nodes, "files": files, "notes": report.notes }).to_string()
    } else {
        files.join("\n")
    })
}

pub fn check(file: &Path) -> Result<(), Stop> {
    let graph = Graph::new(&examples::open(file)?);
    let unreadable = graph
        .files()
        .filter_map(|(vertex, path)| Some(vertex.problem("path", &atomic::open(&path, MAX_FILE_BYTES).err()?)));
    refuse(file, graph.problems().cloned().chain(unreadable))?;
    if graph
        .vertices()
        .any(|(_, vertex)| vertex.spec().is_some_and(|spec| spec.outputs.is_empty()) && !vertex.entry.bypass)
    {
        // One tile a map would be refused for a huge world, which is built in tiles.
        let tiles =
            Some(graph.world.grid().samples.map(|samples| samples.div_ceil(32_768))).filter(|&tiles| tiles != [1, 1]);
        BuildPlan::new(&graph, &Request { tiles, ..Request::into_folder("out".into()) })
            .map_err(|reason| format!("{}: {reason}", file.display()))?;
    }
    print(&format!("{}: {} nodes, no faults", file.display(), graph.order().len()))
}
