//! Changes TOML to hold other values, and leaves as it was written all that can stay.

use std::collections::{HashMap, VecDeque};

use toml_edit::{Array, ArrayOfTables, InlineTable, Item, Key, Table, TableLike, Value};

use super::source::{comments_in, take_entries, text_of};
use crate::node::{Record, Setting};

/// A list of lists or tables that is longer than this goes one entry a line, for diffs.
const LINE_LENGTH: usize = 100;
/// Bounds the search for an edited entry's old self, which is quadratic.
const MOST_COMPARED: usize = 256;
const INDENT: &str = "    ";

pub fn patch_item(item: &mut Item, wanted: &Setting) {
    let records: Option<Vec<&Record>> = wanted
        .entries()
        .and_then(|entries| entries.into_iter().map(Setting::record).collect());

    match (&mut *item, wanted.record(), records) {
        (Item::Value(value), ..) => patch_value(value, wanted),
        (Item::Table(table), Some(record), _) if !(table.is_dotted() && record.is_empty()) => {
            patch_table(table, record);
        }
        (Item::ArrayOfTables(tables), _, Some(records)) if !records.is_empty() => {
            patch_tables(tables, &records);
        }
        _ => *item = Item::Value(new_value(wanted)),
    }
}

/// A key that is new goes after the one before it in `wanted`.
pub fn patch_table(table: &mut dyn TableLike, wanted: &Record) {
    // For each key that stays, its index in `wanted`.
    let mut is_present: Vec<bool> = wanted.keys().map(|key| table.contains_key(key)).collect();
    let mut kept: Vec<(usize, Key, Item)> = Vec::new();
    for (key, mut item) in take_entries(table) {
        let in_other_case = || {
            let mut keys = wanted.keys().enumerate();
            keys.position(|(index, other)| !is_present[index] && other.eq_ignore_ascii_case(&key))
        };
        if let Some(index) = wanted.get_index_of(key.get()).or_else(in_other_case) {
            is_present[index] = true;
            patch_item(&mut item, &wanted[index]);
            kept.push((index, key, item));
        }
    }

    for (index, (key, value)) in wanted.iter().enumerate() {
        if !is_present[index] {
            let before = kept.iter().position(|(other, ..)| other + 1 == index);
            let place = before.map_or(0, |before| before + 1);
            kept.insert(place, (index, Key::new(key), Item::Value(new_value(value))));
        }
    }

    for (_, key, item) in kept {
        table.entry_format(&key).or_insert(item);

        // An inline table takes the name alone.
        let mut inserted = table.key_mut(&key).expect("it has just been inserted");
        *inserted.leaf_decor_mut() = key.leaf_decor().clone();
        *inserted.dotted_decor_mut() = key.dotted_decor().clone();
    }
}

fn patch_value(value: &mut Value, wanted: &Setting) {
    match (&mut *value, wanted.record(), wanted.entries()) {
        (Value::InlineTable(table), Some(record), _)
            if !(table.is_dotted() && record.is_empty()) =>
        {
            patch_inline_table(table, record);
        }
        (Value::Array(array), _, Some(entries)) => patch_array(array, &entries),
        (old, ..) if is_same_scalar(&Setting::from_toml(old), wanted) => {}
        (old, ..) => {
            let decor = old.decor().clone();
            *old = new_value(wanted);
            *old.decor_mut() = decor;
        }
    }
}

/// `8.0` need not be respelled as `8`.
fn is_same_scalar(old: &Setting, wanted: &Setting) -> bool {
    match (old, wanted) {
        (Setting::Number(number), Setting::Integer(_)) => Setting::from(*number) == *wanted,
        _ => old == wanted,
    }
}

fn patch_inline_table(table: &mut InlineTable, wanted: &Record) {
    let keys = |table: &InlineTable| -> Vec<String> {
        table.iter().map(|(key, _)| key.to_owned()).collect()
    };
    let before = keys(table);
    patch_table(table, wanted);

    // The space before the closing brace belongs to whichever value was last.
    if keys(table) != before && !text_of(table.trailing()).contains('\n') {
        table.set_trailing("");
        for (mut key, value) in table.iter_mut() {
            if !text_of(key.leaf_decor().prefix()).contains('\n') {
                key.leaf_decor_mut().clear();
            }
            if !text_of(value.decor().suffix()).contains('\n') {
                value.decor_mut().clear();
            }
        }
    }
}

fn patch_tables(tables: &mut ArrayOfTables, wanted: &[&Record]) {
    let old: Vec<Table> = std::mem::take(tables).into_iter().collect();
    let old_rows: Vec<Setting> = old.iter().map(|table| Setting::from_table(table)).collect();
    let new_rows: Vec<Setting> = wanted.iter().map(|&record| record.clone().into()).collect();

    let origins = origins(&old_rows, &new_rows.iter().collect::<Vec<_>>());
    for (record, origin) in wanted.iter().zip(origins) {
        let mut table = origin.map_or_else(Table::new, |index| old[index].clone());
        patch_table(&mut table, record);
        tables.push(table);
    }
}

/// For each wanted entry, the old one that it is, or else most likely was before an edit.
fn origins(old: &[Setting], wanted: &[&Setting]) -> Vec<Option<usize>> {
    // The numbers of a pair or a span mean what they do by their place.
    if !is_nested(wanted) {
        return (0..wanted.len())
            .map(|index| (index < old.len()).then_some(index))
            .collect();
    }

    let digest = |entry: &Setting| {
        let mut hasher = blake3::Hasher::new();
        entry.hash_into(&mut hasher);
        hasher.finalize()
    };
    let mut unclaimed: HashMap<blake3::Hash, VecDeque<usize>> = HashMap::new();
    for (index, entry) in old.iter().enumerate() {
        unclaimed.entry(digest(entry)).or_default().push_back(index);
    }
    let mut origins: Vec<Option<usize>> = wanted
        .iter()
        .map(|entry| unclaimed.get_mut(&digest(entry))?.pop_front())
        .collect();

    let mut edited: Vec<usize> = unclaimed.into_values().flatten().collect();
    edited.sort_unstable();
    edited.truncate(MOST_COMPARED);
    for (index, origin) in origins
        .iter_mut()
        .enumerate()
        .filter(|(_, origin)| origin.is_none())
    {
        // An entry with nothing in common is still the same one if no entry has come or gone.
        let likeness = |candidate: usize| {
            let is_in_place = candidate == index && old.len() == wanted.len();
            (shared_parts(&old[candidate], wanted[index]), is_in_place)
        };
        let best = edited
            .iter()
            .copied()
            .rev()
            .max_by_key(|&candidate| likeness(candidate));
        *origin = best.filter(|&candidate| likeness(candidate) != (0, false));
        edited.retain(|&candidate| Some(candidate) != *origin);
    }
    origins
}

/// How many fields two tables have in common, or how many items two lists have in the same place.
fn shared_parts(a: &Setting, b: &Setting) -> usize {
    match (a.record(), b.record()) {
        (Some(a), Some(b)) => a
            .iter()
            .filter(|&(key, value)| b.get(key) == Some(value))
            .count(),
        _ => a
            .items()
            .iter()
            .zip(b.items())
            .filter(|(a, b)| a == b)
            .count(),
    }
}

fn is_nested(entries: &[&Setting]) -> bool {
    entries
        .iter()
        .any(|entry| matches!(entry, Setting::List(_) | Setting::Record(_)))
}

fn patch_array(array: &mut Array, wanted: &[&Setting]) {
    let old: Vec<Setting> = array.iter().map(Setting::from_toml).collect();
    let origins = origins(&old, wanted);

    let stays_in_place = origins.iter().copied().eq((0..old.len()).map(Some));
    if stays_in_place {
        for (value, entry) in array.iter_mut().zip(wanted) {
            patch_value(value, entry);
        }
        return;
    }

    let mut layout = Layout::of(array);
    let mut old_lines: Vec<Option<Line>> = layout.lines.drain(..).map(Some).collect();
    for (entry, origin) in wanted.iter().zip(origins) {
        let line = match origin.and_then(|index| old_lines[index].take()) {
            Some(mut line) => {
                patch_value(&mut line.value, entry);
                line
            }
            None => Line::new(entry.to_toml()),
        };
        layout.lines.push(line);
    }

    let decor = array.decor().clone();
    *array = layout.into_array(is_nested(wanted));
    *array.decor_mut() = decor;
}

fn new_value(wanted: &Setting) -> Value {
    let Some(entries) = wanted.entries() else {
        return wanted.to_toml();
    };
    let lines = entries
        .iter()
        .map(|entry| Line::new(entry.to_toml()))
        .collect();
    Layout {
        lines,
        ..Layout::default()
    }
    .into_array(is_nested(&entries))
    .into()
}

/// An entry of an array, with the comments that move with it.
struct Line {
    above: Vec<String>,
    value: Value,
    beside: Option<String>,
}

impl Line {
    fn new(value: Value) -> Self {
        Self {
            above: Vec::new(),
            value,
            beside: None,
        }
    }
}

/// An array taken apart. In TOML's own tree, the comment beside one entry belongs to the next.
#[derive(Default)]
struct Layout {
    beside_opening: Option<String>,
    lines: Vec<Line>,
    above_closing: Vec<String>,
    has_line_breaks: bool,
}

impl Layout {
    fn of(array: &Array) -> Self {
        let mut layout = Self::default();
        let mut gap = String::new();
        for value in array {
            gap += text_of(value.decor().prefix());
            let above = layout.take_gap(&gap);
            gap = text_of(value.decor().suffix()).to_owned();
            layout.lines.push(Line {
                above,
                value: value.clone(),
                beside: None,
            });
        }
        layout.above_closing = layout.take_gap(&(gap + text_of(array.trailing())));
        layout
    }

    /// Gives a gap's first line to what comes before it, and returns the comments on the rest.
    fn take_gap(&mut self, gap: &str) -> Vec<String> {
        let Some((beside, below)) = gap.split_once('\n') else {
            return Vec::new();
        };
        self.has_line_breaks = true;

        let owner = match self.lines.last_mut() {
            Some(line) => &mut line.beside,
            None => &mut self.beside_opening,
        };
        *owner = comments_in(beside).pop();
        comments_in(below)
    }

    fn is_too_long(&self) -> bool {
        let mut length = 0;
        self.lines.iter().any(|line| {
            length += line.value.to_string().len() + ", ".len();
            length > LINE_LENGTH
        })
    }

    fn into_array(self, is_nested: bool) -> Array {
        let mut array = Array::new();
        if !(self.has_line_breaks || (is_nested && self.is_too_long())) {
            array.extend(self.lines.into_iter().map(|line| line.value));
            array.fmt();
            return array;
        }

        let gap = |beside: Option<String>, above: &[String]| {
            let mut gap = beside.map_or(String::new(), |comment| format!("  {comment}")) + "\n";
            for comment in above {
                gap += &format!("{INDENT}{comment}\n");
            }
            gap
        };
        let mut beside = self.beside_opening;
        for line in self.lines {
            array.push_formatted(line.value.decorated(gap(beside, &line.above) + INDENT, ""));
            beside = line.beside;
        }
        array.set_trailing(gap(beside, &self.above_closing));
        array.set_trailing_comma(true);
        array
    }
}
