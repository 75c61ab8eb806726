//! Reading a graph file. Only broken TOML fails; any other fault is kept in the document and reported by its graph.

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::model::{MAX_NODES, Settings};
use super::table::{HEADER, Remark, Table};
use super::view::View;
use super::{Document, Entry, Frame, Problem};
use crate::io::{atomic, text};
use crate::node::{Params, Setting};
use crate::nodes;

const MAX_FILE_BYTES: u64 = 64 << 20;

type Key<'a> = Spanned<DeString<'a>>;

/// The text of a file, for finding lines and comments.
struct Source<'a> {
    text: &'a str,
    line_starts: Vec<usize>,
}

impl<'a> Source<'a> {
    fn new(text: &'a str) -> Self {
        Self { text, line_starts: std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect() }
    }

    fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    fn line(&self, number: usize) -> &'a str {
        let end = self.line_starts.get(number).copied().unwrap_or(self.text.len());
        self.text[self.line_starts[number - 1]..end].trim()
    }

    fn remark(&self, key: &Key<'_>, value: &Spanned<DeValue<'_>>) -> Remark {
        let line = self.line_of(key.span().start);
        let before = self.text[self.line_starts[line - 1]..key.span().start].trim_start();
        // A key inside an inline table shares its line, and the comments there belong to the outer key.
        if !(before.is_empty() || before.starts_with('[')) {
            return Remark { line, ..Remark::default() };
        }
        let mut above: Vec<&str> = (1..line)
            .rev()
            .map(|number| self.line(number))
            .take_while(|text| text.is_empty() || text.starts_with('#'))
            .collect();
        above.retain(|text| !text.is_empty());
        let rest = self.text.get(value.span().end..).unwrap_or_default().trim_start_matches([' ', '\t']);
        let beside = if rest.starts_with('#') { rest.lines().next().unwrap_or_default().trim() } else { "" };
        Remark { line, above: above.iter().rev().map(|text| format!("{text}\n")).collect(), beside: beside.to_owned() }
    }

    fn table(&self, header: Remark, source: &DeTable<'_>) -> Table {
        let mut table = Table::default();
        table.remarks.insert(HEADER.to_owned(), header);
        source.iter().for_each(|(key, value)| self.add(&mut table, key, value));
        table
    }

    fn add(&self, table: &mut Table, key: &Key<'_>, value: &Spanned<DeValue<'_>>) {
        table.remarks.entry(key.get_ref().to_string()).or_insert_with(|| self.remark(key, value));
        table.values.insert(key.get_ref().to_string(), Setting::from_toml(value.get_ref()));
    }
}

impl Document {
    pub fn open(path: &Path) -> Result<Self, String> {
        let text = text::decode(&atomic::read(path, MAX_FILE_BYTES)?);
        let document = Self::parse(&text).map_err(|problem| problem.in_file(&path.display().to_string()))?;
        Ok(Self { folder: atomic::folder_of(path).to_owned(), ..document })
    }

    pub fn parse(text: &str) -> Result<Self, Problem> {
        Self::parse_strictly(text).or_else(|problem| {
            // Text copied from a web page has no-break spaces.
            let mended: String =
                text.replace('\u{a0}', " ").split_inclusive('\n').map(with_windows_path_mended).collect();
            if mended == text { Err(problem) } else { Self::parse_strictly(&mended) }
        })
    }

    fn parse_strictly(text: &str) -> Result<Self, Problem> {
        let source = Source::new(text);
        let root = DeTable::parse(text).map_err(|error| syntax_problem(&source, &error))?;
        let mut document = Self { top: Table::default(), world: Table::default(), ..Self::default() };
        for (key, value) in root.get_ref() {
            let header = source.remark(key, value);
            match (key.get_ref().to_lowercase().as_str(), value.get_ref()) {
                ("world", DeValue::Table(table)) if document.world.remarks.is_empty() => {
                    document.world = source.table(header, table)
                }
                ("view", DeValue::Table(table)) if document.view.remarks.is_empty() => {
                    document.view = source.table(header, table)
                }
                ("nodes", DeValue::Table(table)) => read_nodes(&source, table, &mut document.nodes)?,
                ("nodes", _) => {
                    return Err(Problem::new(
                        Some(header.line),
                        "\"nodes\" must hold one table a node, as [nodes.NAME]".to_owned(),
                    ));
                }
                ("world" | "view", _) => {
                    return Err(Problem::new(
                        Some(header.line),
                        format!("\"{0}\" must be one table, as [{0}]", key.get_ref()),
                    ));
                }
                ("frames", frames) => {
                    let read = Setting::from_toml(frames).items().iter().map(read_frame).collect::<Option<Vec<_>>>();
                    let message = "each of \"frames\" must be a table with a position and a size, as [[frames]]";
                    document.frames.extend(read.ok_or_else(|| Problem::new(Some(header.line), message.to_owned()))?);
                }
                _ => source.add(&mut document.top, key, value),
            }
        }
        document.view.canonicalize(View::specs());
        Ok(document)
    }
}

/// TOML refuses `path = "C:\Users\dem.png"`, though it can mean only one thing.
fn with_windows_path_mended(line: &str) -> String {
    let is_refused = |text: &&str| text.contains('\\') && Setting::parse(&format!("\"{text}\"")).is_none();
    let path = ["path", "image"]
        .iter()
        .filter_map(|key| {
            line.split_once(key)?.1.trim_start().strip_prefix('=')?.trim_start().strip_prefix('"')?.split('"').next()
        })
        .find(is_refused);
    path.map_or(line.to_owned(), |path| line.replace(path, &path.replace('\\', "/")))
}

fn syntax_problem(source: &Source<'_>, error: &toml::de::Error) -> Problem {
    let line = error.span().map(|span| source.line_of(span.start));
    let text = line.map_or("", |line| source.line(line));
    let decimal_comma = text
        .rsplit_once('=')
        .is_some_and(|(_, value)| text::parse_number(value.trim()).is_some() && value.contains(','));
    let hint = match text {
        _ if text.contains('\\') => "; write a path with / or in single quotes",
        _ if text.contains(['“', '”']) => "; use straight quotes",
        _ if decimal_comma => "; write numbers with a decimal point and no other separator",
        _ => "",
    };
    Problem::new(line, format!("this is not valid TOML: {}{hint}", error.message().trim().replace('\n', "; ")))
}

fn read_nodes(
    source: &Source<'_>,
    table: &DeTable<'_>,
    nodes: &mut IndexMap<Arc<str>, Arc<Entry>>,
) -> Result<(), Problem> {
    for (name, value) in table {
        let header = source.remark(name, value);
        let fault = |message: String| Err(Problem::new(Some(header.line), message));
        if nodes.len() == MAX_NODES {
            return fault(format!("the graph has more than the limit of {MAX_NODES} nodes"));
        }
        let DeValue::Table(table) = value.get_ref() else {
            return fault(format!("node \"{0}\" must be a table, as [nodes.{0}]", name.get_ref()));
        };
        if nodes.contains_key(name.get_ref().as_ref()) {
            return fault(format!("there are two nodes named \"{}\"", name.get_ref()));
        }
        nodes.insert(name.get_ref().as_ref().into(), Arc::new(read_entry(source.table(header, table))));
    }
    Ok(())
}

/// Removes a key if `read` understands its value. What it does not understand stays, to be reported and saved.
fn take<T>(table: &mut Table, key: &str, read: impl Fn(&Setting) -> Option<T>) -> Option<T> {
    let index = table.values.keys().position(|other| other.eq_ignore_ascii_case(key))?;
    let value = read(&table.values[index])?;
    table.values.shift_remove_index(index);
    Some(value)
}

fn point(setting: &Setting) -> Option<[f32; 2]> {
    setting
        .pair()
        .filter(|pair| pair.iter().all(|value| value.abs() < 1e7))
        .map(|pair| pair.map(|value| value.round() as f32))
}

fn owned_text(setting: &Setting) -> Option<String> {
    setting.text().map(str::to_owned)
}

fn read_entry(mut table: Table) -> Entry {
    let type_id = take(&mut table, "type", owned_text).unwrap_or_default();
    let spec = nodes::find(&type_id);
    let version =
        take(&mut table, "version", |value| value.number().filter(|number| number.fract() == 0.0 && *number >= 1.0));
    let wires = |value: &Setting| -> Option<IndexMap<String, String>> {
        let record = value.record()?;
        let known = |port: &String| spec.and_then(|spec| Some(spec.inputs[spec.find_input(port).ok()?].name));
        let name = |port: &String| {
            known(port).filter(|known| !record.contains_key(*known)).map_or(port.clone(), str::to_owned)
        };
        record.iter().map(|(port, source)| Some((name(port), owned_text(source)?))).collect()
    };
    let inputs = take(&mut table, "inputs", wires).unwrap_or_default();
    let position = take(&mut table, "position", point);
    let bypass = take(&mut table, "bypass", |value| if let Setting::Toggle(on) = value { Some(*on) } else { None });
    table.canonicalize(spec.map_or(&[], |spec| spec.params));
    let type_id = spec.map_or(type_id, |spec| spec.id.to_owned());
    let settings = Settings::new(type_id, version.map_or(1, |version| version as i64), table);
    Entry { settings, inputs, position, bypass: bypass.unwrap_or(false) }
}

fn read_frame(setting: &Setting) -> Option<Frame> {
    let mut table = Table { values: setting.record()?.clone(), ..Table::default() };
    Some(Frame {
        title: take(&mut table, "title", owned_text).unwrap_or_default(),
        text: take(&mut table, "text", owned_text).unwrap_or_default(),
        position: take(&mut table, "position", point)?,
        size: take(&mut table, "size", point)?,
        unknown: table.values,
    })
}
