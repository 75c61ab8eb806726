//! `build` and `check`.

use std::path::Path;

use serde_json::json;

use super::arguments::{Build, Hosts, Variation};
use super::output::{Stop, print, tell};
use super::progress;
use crate::document::{Document, EditError, Graph, Part, Problem, ProblemKind, examples};
use crate::export::{self, BuildPlan, GraphOrigin, Report, Request};
use crate::io::{MAX_FILE_BYTES, atomic};
use crate::node::{Role, Setting};

/// `check` plans a huge world in tiles of this many samples a side, as it would be built.
const CHECKED_TILE_SIDE: u32 = 32_768;

impl Hosts {
    fn open(&self, graph: &Path) -> Result<Document, Stop> {
        let mut document = examples::open(graph)?;
        for host in &self.allow_host {
            document.allowed_hosts.add(host);
        }
        Ok(document)
    }
}

impl Variation {
    /// [`Self::open`], with the threads started.
    pub fn document(&self) -> Result<Document, Stop> {
        self.start_threads()?;
        self.open()
    }

    pub fn start_threads(&self) -> Result<(), Stop> {
        let Some(threads) = self.threads else {
            return Ok(());
        };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global();
        pool.map_err(|cause| Stop::Failed(format!("cannot start {threads} threads: {cause}")))
    }

    /// Opens the graph and applies the changes.
    pub fn open(&self) -> Result<Document, Stop> {
        let mut document = self.hosts.open(&self.graph)?;
        if let Some(resolution) = self.resolution {
            document.set_world("resolution", &Setting::Integer(resolution.into()))?;
        }
        if let Some(seed) = self.seed {
            document.set_world("seed", &Setting::Integer(seed))?;
        }

        const USAGE: &str = "--set takes NODE.PARAM=VALUE or VARIABLE=VALUE";
        for change in &self.set {
            let misused = || Stop::Usage(format!("{USAGE}, not \"{change}\""));
            let (address, value) = change.split_once('=').ok_or_else(misused)?;
            document.allowed_hosts.add_host_in(value.trim());
            let result = match address.trim().rsplit_once('.') {
                Some((node, key)) => document.set_from_text(node, key, value),
                None => document.set_variable_from_text(address.trim(), value),
            };
            if let Err(unknown @ EditError::NoVariable { .. }) = &result {
                return Err(Stop::Usage(format!("{USAGE}, and {unknown}")));
            }
            result.map_err(|error| Stop::Failed(format!("--set {change}: {error}")))?;
        }
        Ok(document)
    }

    /// The document as a graph, unless it has faults.
    pub fn sound_graph(&self, document: &Document) -> Result<Graph, Stop> {
        let graph = Graph::new(document);
        refuse(&self.graph, graph.faults().cloned())?;
        Ok(graph)
    }
}

/// Stops with a line for each problem, if there are any.
pub fn refuse(file: &Path, problems: impl Iterator<Item = Problem>) -> Result<(), Stop> {
    const MOST_SHOWN: usize = 20;

    let file = file.display().to_string();
    let mut lines = Vec::new();
    for problem in problems {
        let mut line = problem.in_file(&file);
        if matches!(problem.kind, ProblemKind::HostNotAllowed { .. }) {
            line += "; if you trust it, name it with --allow-host";
        }
        lines.push(line);
    }
    if lines.len() > MOST_SHOWN {
        let more = lines.len() - MOST_SHOWN;
        lines.splice(MOST_SHOWN.., [format!("and {more} more")]);
    }
    if lines.is_empty() {
        Ok(())
    } else {
        Err(Stop::Failed(lines.join("\n")))
    }
}

impl Build {
    pub fn request(&self) -> Result<Request, Stop> {
        if let (Some([x, y]), Some([columns, rows])) = (self.tile, self.tiles)
            && (x >= columns || y >= rows)
        {
            return Err(Stop::Usage(format!(
                "there is no tile {x},{y} among {columns}x{rows}; they count from 0,0"
            )));
        }

        let defaults = Request::into_folder(self.out.clone().unwrap_or_else(|| "out".into()));
        Ok(Request {
            origin: Some(GraphOrigin::of(&self.variation.graph)),
            node: self.node.clone(),
            target: self.target,
            tiles: self.tiles,
            tile: self.tile,
            shared_edges: (self.shared_edges || self.no_shared_edges).then_some(self.shared_edges),
            memory_bytes: self.memory.unwrap_or(defaults.memory_bytes),
            ..defaults
        })
    }
}

pub fn build(options: &Build) -> Result<(), Stop> {
    let request = options.request()?;
    let graph = options
        .variation
        .sound_graph(&options.variation.document()?)?;
    let report = progress::showing(|progress| export::build(&graph, &request, progress))?;
    announce(options, &report)
}

pub fn announce(options: &Build, report: &Report) -> Result<(), Stop> {
    for note in &report.notes {
        tell(&format!("note: {note}"));
    }
    for steps in &report.instructions {
        tell(steps);
    }

    let files: Vec<String> = report
        .files
        .iter()
        .map(|file| file.display().to_string())
        .collect();
    if !options.json {
        return print(&files.join("\n"));
    }
    let mut nodes = Vec::new();
    for (id, took) in &report.nodes {
        nodes.push(json!({ "id": id, "ms": took.as_micros() as f64 / 1000.0 }));
    }
    print(&json!({ "nodes": nodes, "files": files, "notes": report.notes }).to_string())
}

pub fn check(file: &Path, hosts: &Hosts) -> Result<(), Stop> {
    let graph = Graph::new(&hosts.open(file)?);
    let mut problems: Vec<Problem> = graph.problems().cloned().collect();
    let mut builds_something = false;
    for (_, vertex) in graph.vertices() {
        builds_something |=
            matches!(vertex.role(), Role::Terrain(_) | Role::Export(_)) && !vertex.entry.bypass;
        for path in graph.files_named(vertex) {
            if let Err(error) = atomic::open(&path, MAX_FILE_BYTES) {
                let kind = ProblemKind::Unreadable {
                    node: vertex.path.to_string(),
                    cause: error.to_string(),
                };
                problems.push(vertex.problem("path", kind));
            }
        }
    }
    refuse(file, problems.into_iter())?;

    if builds_something {
        let counts = graph
            .world
            .grid()
            .samples
            .map(|samples| samples.div_ceil(CHECKED_TILE_SIDE));
        let tiles = (counts != [1, 1]).then_some(counts);
        let plan = BuildPlan::new(
            &graph,
            &Request {
                tiles,
                ..Request::into_folder("out".into())
            },
        );
        plan.map_err(|error| Stop::Failed(format!("{}: {error}", file.display())))?;
    }
    print(&format!(
        "{}: {} nodes, no faults",
        file.display(),
        graph
            .vertices()
            .filter(|(_, vertex)| vertex.part() == Part::Node)
            .count()
    ))
}
