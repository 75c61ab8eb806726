//! Writing a graph file: stable order, one table a node, and the comments it was read with.

use std::path::Path;

use super::table::{HEADER, Table};
use super::{Document, Entry, Frame};
use crate::io::atomic;
use crate::node::{Record, Setting};

/// A list of lists or tables longer than this goes one entry a line, for diffs.
const LINE_LENGTH: usize = 100;

impl Document {
    pub fn to_text(&self) -> String {
        let mut text = String::new();
        write_values(&mut text, &self.top, &self.top.values);
        for (name, table) in [("world", &self.world), ("view", &self.view)] {
            if !table.values.is_empty() {
                write_table(&mut text, &format!("[{name}]"), table, &table.values);
            }
        }
        for (name, entry) in &self.nodes {
            write_table(
                &mut text,
                &format!("[nodes.{}]", Setting::key(name)),
                &entry.settings.table,
                &node_values(entry),
            );
        }
        for frame in &self.frames {
            write_table(&mut text, "[[frames]]", &Table::default(), &frame_values(frame));
        }
        text
    }

    /// Saves atomically. In another folder, import paths are rewritten so that they still find their files.
    pub fn save(&mut self, path: &Path) -> Result<(), String> {
        let moved = self.moved_to(atomic::folder_of(path));
        atomic::write(path, moved.to_text().as_bytes()).map_err(|cause| atomic::cannot_write(path, cause))?;
        *self = moved;
        Ok(())
    }
}

fn point(point: [f32; 2]) -> Setting {
    point.map(f64::from).into()
}

fn node_values(entry: &Entry) -> Record {
    let mut values = Record::new();
    let mut put = |key: &str, value: Option<Setting>| values.extend(value.map(|value| (key.to_owned(), value)));
    put("type", (!entry.type_id().is_empty()).then(|| entry.type_id().into()));
    put("version", (entry.settings.version != 1).then_some(Setting::Integer(entry.settings.version)));
    for key in entry.spec().into_iter().flat_map(|spec| spec.params).map(|param| param.key) {
        put(key, entry.values().get(key).cloned());
    }
    for (key, value) in entry.values() {
        put(key, Some(value.clone()));
    }
    let wires: Record = entry.inputs.iter().map(|(port, source)| (port.clone(), source.as_str().into())).collect();
    put("inputs", (!wires.is_empty()).then(|| wires.into()));
    put("bypass", entry.bypass.then_some(Setting::Toggle(true)));
    put("position", entry.position.map(point));
    values
}

fn frame_values(frame: &Frame) -> Record {
    let texts = [("title", &frame.title), ("text", &frame.text)].into_iter().filter(|(_, text)| !text.is_empty());
    let known = texts
        .map(|(key, text)| (key, text.as_str().into()))
        .chain([("position", point(frame.position)), ("size", point(frame.size))]);
    frame.unknown.clone().into_iter().chain(known.map(|(key, value)| (key.to_owned(), value))).collect()
}

fn write_line(text: &mut String, table: &Table, key: &str, line: &str) {
    let remark = table.remarks.get(key).cloned().unwrap_or_default();
    let gap = if remark.beside.is_empty() { "" } else { "  " };
    *text += &format!("{}{line}{gap}{}\n", remark.above, remark.beside);
}

fn write_table(text: &mut String, header: &str, table: &Table, values: &Record) {
    text.push('\n');
    write_line(text, table, HEADER, header);
    write_values(text, table, values);
}

fn write_values(text: &mut String, table: &Table, values: &Record) {
    for (key, value) in values {
        let mut written = value.to_string();
        let nested = value.items().iter().any(|item| matches!(item, Setting::List(_) | Setting::Record(_)));
        if nested && written.len() > LINE_LENGTH {
            written = format!("[\n{}]", value.items().iter().map(|item| format!("    {item},\n")).collect::<String>());
        }
        write_line(text, table, key, &format!("{} = {written}", Setting::key(key)));
    }
}
