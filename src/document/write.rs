//! Writing a graph file, by patching the TOML that it was read from.

use std::path::Path;

use toml_edit::{ArrayOfTables, DocumentMut, Item, Key, Table};

use super::format::{MAX_FILE_BYTES, format_for_node, format_for_tables};
use super::patch::{patch_item, patch_table};
use super::source::{NodeSource, lost_comments, text_of};
use super::view::View;
use super::{Document, Entry, Frame};
use crate::io::{WriteError, atomic};
use crate::node::{ParamSpec, Params, Record, Setting};

impl Document {
    /// Saves atomically, and returns the text. In another folder, import paths are rewritten so
    /// that they still find their files.
    pub fn save(&mut self, path: &Path) -> Result<String, WriteError> {
        let moved = self.moved_to(atomic::folder_of(path));
        let mut text = moved.to_text();
        if self.has_windows_line_ends {
            text = text.replace("\r\n", "\n").replace('\n', "\r\n");
        }

        // A file that could not be opened again must not replace one that can.
        if text.len() as u64 > MAX_FILE_BYTES {
            let limit = format!("it would pass the limit of {} MiB", MAX_FILE_BYTES >> 20);
            return Err(WriteError::at(path)(std::io::Error::other(limit)));
        }
        atomic::write(path, text.as_bytes())?;
        *self = moved;
        Ok(text)
    }

    pub fn to_text(&self) -> String {
        let mut file = self.source.to_owned();
        self.patch_sections(&mut file.toml);

        let nodes_key = find_key(&file.toml, "nodes").expect("the sections include the nodes");
        let without_nodes = file.toml.to_string();
        self.add_nodes(
            file.toml[&nodes_key]
                .as_table_mut()
                .expect("the nodes have a header"),
        );

        // A comment on a line that is gone goes to the end of the file.
        let lost = lost_comments(&file.comments, &without_nodes);
        file.add_to_end(&lost);

        number_tables(&mut file.toml, &mut 0);
        file.toml.to_string()
    }

    /// Patches all but the nodes, and leaves an empty table for them.
    fn patch_sections(&self, toml: &mut DocumentMut) {
        let mut wanted = self.top.values.clone();
        if let Some(index) = self.top.index_of("format")
            && wanted[index].number() == Some(1.0)
        {
            wanted[index] = Setting::Integer(self.oldest_format());
        }

        let mut view = self.view.values.clone();
        if let Some(key) = find_key(toml, "view") {
            keep_commented_defaults(&mut view, View::specs(), &toml[&key]);
        }
        for (name, values) in [("world", self.world.values.clone()), ("view", view)] {
            if !values.is_empty() || find_key(toml, name).is_some() {
                wanted.insert(name.to_owned(), values.into());
            }
        }
        wanted.insert("nodes".to_owned(), Record::new().into());
        if !self.frames.is_empty() {
            wanted.insert(
                "frames".to_owned(),
                self.frames.iter().map(frame_values).collect(),
            );
        }

        let is_new = ["world", "view", "frames"].map(|name| (name, find_key(toml, name).is_none()));
        let has_header = find_key(toml, "nodes")
            .and_then(|key| toml[&key].as_table())
            .is_some_and(|nodes| !nodes.is_dotted());
        patch_table(toml.as_table_mut(), &wanted);

        // What the patch has added is inline, and a section that is new gets a header.
        for (name, is_new) in is_new {
            if let Some(item) = toml.get_mut(name).filter(|_| is_new) {
                *item = match name {
                    "frames" => Item::ArrayOfTables(ArrayOfTables::new()),
                    _ => Item::Table(Table::new()),
                };
                patch_item(item, &wanted[name]);
            }
        }
        if !has_header {
            let key = find_key(toml, "nodes").expect("it has just been patched in");
            let mut nodes = Table::new();
            nodes.set_implicit(true);
            toml[&key] = Item::Table(nodes);
            toml.key_mut(&key)
                .expect("it is there")
                .leaf_decor_mut()
                .clear();
        }
    }

    /// The oldest format whose readers know all that the graph uses.
    fn oldest_format(&self) -> i64 {
        // What this release does not know says nothing about the format.
        let known = self.nodes().filter(|(_, entry)| entry.spec().is_some());
        known
            .map(|(_, entry)| format_for_node(entry.type_id(), entry.version()))
            .fold(
                format_for_tables(&self.world.values, &self.view.values),
                i64::max,
            )
    }

    fn add_nodes(&self, nodes: &mut Table) {
        let mut follows_header = false;
        for (name, entry) in self.nodes() {
            let mut source = entry.source.to_owned();
            source.rename(name);

            // TOML puts a table's inline values before its sub-tables, which would reorder nodes.
            if source.is_inline() && follows_header {
                source.give_header();
            }
            follows_header = !source.is_inline();

            let wanted = node_values(entry, &source);
            patch_item(&mut source.item, &wanted.into());
            source.restore_comments();
            nodes.insert_formatted(&source.key, source.item);
        }
    }
}

/// A key as the file spells it.
fn find_key(table: &Table, name: &str) -> Option<String> {
    let in_any_case = || {
        table
            .iter()
            .map(|(key, _)| key)
            .find(|key| key.eq_ignore_ascii_case(name))
    };
    table
        .key(name)
        .map(Key::get)
        .or_else(in_any_case)
        .map(str::to_owned)
}

/// Has the tables written in the order of the tree, wherever each was read from.
fn number_tables(table: &mut Table, next: &mut isize) {
    table.set_position(Some(*next));
    *next += 1;
    for (_, item) in table.iter_mut() {
        match item {
            Item::Table(inner) => number_tables(inner, next),
            Item::ArrayOfTables(tables) => {
                for inner in tables.iter_mut() {
                    number_tables(inner, next);
                }
            }
            _ => {}
        }
    }
}

/// A setting that has gone back to its default keeps its line, if there is a comment on it.
fn keep_commented_defaults(values: &mut Record, specs: &[ParamSpec], written: &Item) {
    let Some(table) = written.as_table_like() else {
        return;
    };
    for spec in specs {
        let Some((key, Item::Value(value))) = table.get_key_value(spec.key) else {
            continue;
        };
        let gaps = [key.leaf_decor().prefix(), value.decor().suffix()];
        if gaps.into_iter().any(|gap| text_of(gap).contains('#')) {
            values
                .entry(spec.key.to_owned())
                .or_insert_with(|| spec.default.clone());
        }
    }
}

fn canvas_point(point: [f32; 2]) -> Setting {
    point.map(f64::from).into()
}

/// In the order that a new node is written in.
fn node_values(entry: &Entry, source: &NodeSource) -> Record {
    let was_written = |key: &str| source.item.get(key).is_some();
    let params = entry.spec().map_or(&[][..], |spec| spec.params);
    let mut settings = entry.values().clone();
    keep_commented_defaults(&mut settings, params, &source.item);

    let mut values = Record::new();
    if !entry.type_id().is_empty() {
        values.insert("type".to_owned(), entry.type_id().into());
    }
    if entry.version() != 1 || was_written("version") {
        values.insert("version".to_owned(), Setting::Integer(entry.version()));
    }
    for param in params {
        if let Some(value) = settings.shift_remove(param.key) {
            values.insert(param.key.to_owned(), value);
        }
    }
    // What is left was not understood, and is saved as it is.
    values.extend(settings);

    if !entry.inputs.is_empty() {
        let mut wires = values
            .get("inputs")
            .and_then(Setting::record)
            .cloned()
            .unwrap_or_default();
        for (input, address) in &entry.inputs {
            wires.insert(input.clone(), address.as_str().into());
        }
        values.insert("inputs".to_owned(), wires.into());
    }
    if entry.bypass || (was_written("bypass") && !values.contains_key("bypass")) {
        values.insert("bypass".to_owned(), Setting::Toggle(entry.bypass));
    }
    if let Some(position) = entry.position {
        values.insert("position".to_owned(), canvas_point(position));
    }
    values
}

fn frame_values(frame: &Frame) -> Setting {
    let mut values = frame.unknown.clone();
    for (key, text) in [("title", &frame.title), ("text", &frame.text)] {
        if !text.is_empty() {
            values.insert(key.to_owned(), text.as_str().into());
        }
    }
    values.insert("position".to_owned(), canvas_point(frame.position));
    values.insert("size".to_owned(), canvas_point(frame.size));
    values.into()
}
