//! Reading a graph file. Only a broken structure fails; any other fault is kept in the document and
//! reported by its graph.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use toml_edit::{Item, Key, TableLike, TomlError};

use super::entry::Settings;
use super::format::{MAX_FILE_BYTES, MAX_NODES};
use super::source::{FileSource, NodeSource, Source, comments_in, lost_comments, take_entries};
use super::table::Table;
use super::view::View;
use super::{Document, Entry, Frame, OpenError, Problem, ProblemKind};
use crate::io::{atomic, text};
use crate::node::{Params, Record, Registry, Setting, Spec};
use crate::nodes;

/// No position or size on the canvas is larger than this.
const CANVAS_LIMIT: f64 = 1e7;

impl Document {
    pub fn open(path: &Path) -> Result<Self, OpenError> {
        Self::from_file(path, &Self::read_file(path)?)
    }

    /// The bytes of a graph file, for [`Self::from_file`].
    pub fn read_file(path: &Path) -> Result<Vec<u8>, OpenError> {
        Ok(atomic::read(path, MAX_FILE_BYTES)?)
    }

    pub fn from_file(path: &Path, bytes: &[u8]) -> Result<Self, OpenError> {
        match Self::parse(&text::decode(bytes)) {
            Ok(document) => Ok(Self {
                folder: atomic::folder_of(path).to_owned(),
                has_windows_line_ends: bytes.contains(&b'\r'),
                ..document
            }),
            Err(problem) => Err(OpenError::Invalid {
                path: path.to_owned(),
                problem,
            }),
        }
    }

    pub fn parse(text: &str) -> Result<Self, Box<Problem>> {
        Self::parse_with(text, nodes::registry())
    }

    pub fn parse_with(text: &str, registry: &'static Registry) -> Result<Self, Box<Problem>> {
        let problem = match Reader::new(text, registry).read() {
            Ok(document) => return Ok(document),
            Err(problem) => problem,
        };

        // Text copied from a web page has no-break spaces.
        let spaced = text.replace('\u{a0}', " ");
        let mended: String = spaced
            .split_inclusive('\n')
            .map(with_windows_path_mended)
            .collect();
        if mended == text {
            Err(problem)
        } else {
            Reader::new(&mended, registry).read()
        }
    }
}

/// TOML refuses `path = "C:\Users\dem.png"`, though it can mean only one thing.
fn with_windows_path_mended(line: &str) -> String {
    let quoted_after = |key: &str| {
        let value = line
            .split_once(key)?
            .1
            .trim_start()
            .strip_prefix('=')?
            .trim_start();
        value.strip_prefix('"')?.split('"').next()
    };
    for path in ["path", "image"].into_iter().filter_map(quoted_after) {
        if path.contains('\\') && Setting::parse(&format!("\"{path}\"")).is_none() {
            return line.replace(path, &path.replace('\\', "/"));
        }
    }
    line.to_owned()
}

struct Reader<'a> {
    text: &'a str,
    line_starts: Vec<usize>,
    document: Document,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, registry: &'static Registry) -> Self {
        let mut line_starts = vec![0];
        line_starts.extend(text.match_indices('\n').map(|(at, _)| at + 1));
        let document = Document {
            top: Table::default(),
            world: Table::default(),
            registry,
            ..Document::default()
        };
        Self {
            text,
            line_starts,
            document,
        }
    }

    fn read(mut self) -> Result<Document, Box<Problem>> {
        let toml = toml_edit::Document::parse(self.text).map_err(|error| self.syntax(&error))?;
        for (key, item) in entries(toml.as_table()) {
            self.read_section(key, item)?;
        }
        self.document.top.lines = self.lines_of_keys(toml.as_table());
        self.document.view.canonicalize(View::specs());

        self.keep_source(toml.into_mut());
        Ok(self.document)
    }

    fn line_at(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    fn line_of(&self, key: &Key) -> Option<usize> {
        key.span().map(|span| self.line_at(span.start))
    }

    fn problem(&self, key: &Key, kind: ProblemKind) -> Box<Problem> {
        Box::new(Problem::new(self.line_of(key), kind))
    }

    fn syntax(&self, error: &TomlError) -> Box<Problem> {
        let line = error.span().map(|span| self.line_at(span.start));
        let written = line
            .and_then(|line| self.text.lines().nth(line - 1))
            .unwrap_or_default();

        let value = written
            .rsplit_once('=')
            .map_or("", |(_, value)| value.trim());
        let hint = if written.contains('\\') {
            "; write a path with / or in single quotes"
        } else if written.contains(['“', '”']) {
            "; use straight quotes"
        } else if value.contains(',') && text::parse_number(value).is_some() {
            "; write numbers with a decimal point and no other separator"
        } else {
            ""
        };

        let cause = error.message().trim().replace('\n', "; ");
        Box::new(Problem::new(line, ProblemKind::Syntax { cause, hint }))
    }

    fn lines_of_keys(&self, table: &dyn TableLike) -> Arc<HashMap<String, usize>> {
        let line = |(key, _): (&Key, &Item)| Some((key.get().to_lowercase(), self.line_of(key)?));
        Arc::new(entries(table).filter_map(line).collect())
    }

    fn table(&self, key: &Key, table: &dyn TableLike) -> Table {
        let values = table
            .iter()
            .map(|(key, item)| (key.to_owned(), Setting::from_item(item)));
        Table {
            values: values.collect(),
            header_line: self.line_of(key),
            lines: self.lines_of_keys(table),
        }
    }

    /// One key at the top of the file.
    fn read_section(&mut self, key: &Key, item: &Item) -> Result<(), Box<Problem>> {
        let is_unread = |table: &Table| table.header_line.is_none();
        match (
            key.get().to_ascii_lowercase().as_str(),
            item.as_table_like(),
        ) {
            ("world", Some(table)) if is_unread(&self.document.world) => {
                self.document.world = self.table(key, table);
            }
            ("view", Some(table)) if is_unread(&self.document.view) => {
                self.document.view = self.table(key, table);
            }
            ("world" | "view", _) => {
                let kind = ProblemKind::NotOneTable {
                    key: key.get().to_owned(),
                };
                return Err(self.problem(key, kind));
            }
            ("nodes", Some(table)) => {
                for (name, node) in entries(table) {
                    self.read_node(name, node)?;
                }
            }
            ("nodes", None) => return Err(self.problem(key, ProblemKind::NodesNotTables)),
            ("frames", _) => {
                let frames = read_frames(&Setting::from_item(item));
                let frames = frames.ok_or_else(|| self.problem(key, ProblemKind::BadFrame))?;
                self.document.frames.extend(frames);
            }
            _ => {
                self.document
                    .top
                    .values
                    .insert(key.get().to_owned(), Setting::from_item(item));
            }
        }
        Ok(())
    }

    fn read_node(&mut self, name: &Key, item: &Item) -> Result<(), Box<Problem>> {
        let node = name.get().to_owned();
        if self.document.nodes.len() == MAX_NODES {
            return Err(self.problem(name, ProblemKind::TooManyNodes));
        }
        if self.document.nodes.contains_key(name.get()) {
            return Err(self.problem(name, ProblemKind::RepeatedNode { node }));
        }
        let Some(table) = item.as_table_like() else {
            return Err(self.problem(name, ProblemKind::NodeNotATable { node }));
        };

        let entry = read_entry(self.table(name, table), self.document.registry);
        self.document.nodes.insert(node.into(), Arc::new(entry));
        Ok(())
    }

    /// Hands each node its own TOML, and the document the rest.
    fn keep_source(&mut self, mut toml: toml_edit::DocumentMut) {
        let mut node_comments = String::new();
        for (section, item) in toml.iter_mut() {
            let is_nodes = section.eq_ignore_ascii_case("nodes");
            let Some(table) = item.as_table_like_mut().filter(|_| is_nodes) else {
                continue;
            };

            for (name, node) in take_entries(table) {
                let source = NodeSource::new(name.clone(), node);
                node_comments += &source.comments().join("\n");
                node_comments.push('\n');
                Arc::make_mut(&mut self.document.nodes[name.get()]).source = Source::new(source);
            }
        }

        let comments = lost_comments(&comments_in(self.text), &node_comments);
        self.document.source = Source::new(FileSource { toml, comments });
    }
}

fn entries(table: &dyn TableLike) -> impl Iterator<Item = (&Key, &Item)> {
    table.iter().filter_map(|(key, _)| table.get_key_value(key))
}

fn owned_text(setting: &Setting) -> Option<String> {
    setting.text().map(str::to_owned)
}

fn canvas_point(setting: &Setting) -> Option<[f32; 2]> {
    let pair = setting.pair()?;
    let fits = pair.iter().all(|value| value.abs() < CANVAS_LIMIT);
    fits.then(|| pair.map(|value| value.round() as f32))
}

fn read_entry(mut table: Table, registry: &'static Registry) -> Entry {
    let type_id = table.take("type", owned_text).unwrap_or_default();
    let type_id = registry
        .newest(&type_id)
        .map_or(type_id, |spec| spec.id.to_owned());

    let whole = |value: &Setting| value.number().filter(|n| n.fract() == 0.0 && *n >= 1.0);
    let version = table.take("version", whole).unwrap_or(1.0);
    let spec = registry.find(&type_id, version as u32);

    let inputs = take_wires(&mut table, spec);
    let position = table.take("position", canvas_point);
    let bypass = table.take("bypass", Setting::toggle).unwrap_or(false);
    table.canonicalize(spec.map_or(&[], |spec| spec.params));

    let settings = Settings::new(type_id, version as i64, spec, table);
    Entry {
        settings,
        inputs,
        position,
        bypass,
        source: Source::default(),
    }
}

/// Any input that is not text stays in the table, to be reported and saved with the rest.
fn take_wires(table: &mut Table, spec: Option<&Spec>) -> IndexMap<String, String> {
    let given = table
        .take("inputs", |value| value.record().cloned())
        .unwrap_or_default();

    let mut wires = IndexMap::new();
    let mut faulty = Record::new();
    for (input, value) in &given {
        let Some(address) = owned_text(value) else {
            faulty.insert(input.clone(), value.clone());
            continue;
        };
        // A name in another letter case is respelled, unless that would hide a second wire.
        let known = spec.and_then(|spec| Some(spec.inputs[spec.find_input(input)?].name));
        let name = known.filter(|name| !given.contains_key(*name) && !wires.contains_key(*name));
        wires.insert(name.unwrap_or(input).to_owned(), address);
    }

    if !faulty.is_empty() {
        table.values.insert("inputs".to_owned(), faulty.into());
    }
    wires
}

fn read_frames(frames: &Setting) -> Option<Vec<Frame>> {
    frames.entries()?.into_iter().map(read_frame).collect()
}

fn read_frame(setting: &Setting) -> Option<Frame> {
    let mut table = Table::new(setting.record()?.clone());
    Some(Frame {
        title: table.take("title", owned_text).unwrap_or_default(),
        text: table.take("text", owned_text).unwrap_or_default(),
        position: table.take("position", canvas_point)?,
        size: table.take("size", canvas_point)?,
        unknown: table.values,
    })
}
