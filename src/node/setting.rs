//! A value as a graph file holds it.

use std::sync::Arc;

use indexmap::IndexMap;

use super::SettingFault;
use crate::ops::color::{Gradient, Rgb};

pub type Record = IndexMap<String, Setting>;

/// Cloning shares the content, so undo can keep every state.
#[derive(Clone, Debug)]
pub enum Setting {
    Toggle(bool),
    Integer(i64),
    Number(f64),
    Text(Arc<str>),
    List(Arc<[Setting]>),
    Record(Arc<Record>),
    /// A list that has been checked against a list parameter.
    Rows(Arc<Rows>),
    /// TOML that no parameter takes, such as a date, kept so that it is saved again.
    Verbatim(Arc<str>),
}

impl Setting {
    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Integer(whole) => Some(*whole as f64),
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }

    pub fn toggle(&self) -> Option<bool> {
        match self {
            Self::Toggle(on) => Some(*on),
            _ => None,
        }
    }

    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The items of a plain list, such as the points of a line. Empty for anything else.
    pub fn items(&self) -> &[Setting] {
        match self {
            Self::List(items) => items,
            _ => &[],
        }
    }

    pub fn rows(&self) -> Option<&Rows> {
        match self {
            Self::Rows(rows) => Some(rows),
            _ => None,
        }
    }

    /// The entries of a list or of rows, as a file holds them.
    pub fn entries(&self) -> Option<Vec<&Setting>> {
        match self {
            Self::List(items) => Some(items.iter().collect()),
            Self::Rows(rows) => Some(rows.iter().map(|row| &row.given).collect()),
            _ => None,
        }
    }

    pub fn record(&self) -> Option<&Record> {
        match self {
            Self::Record(record) => Some(record),
            _ => None,
        }
    }

    pub fn pair(&self) -> Option<[f64; 2]> {
        match self.items() {
            [first, second] => Some([first.number()?, second.number()?]),
            _ => None,
        }
    }

    /// Settings feed the hasher alike only if they mean the same, as `8` and `8.0` do.
    pub fn hash_into(&self, hasher: &mut blake3::Hasher) {
        let mut tagged = |tag: u8, bytes: &[u8]| {
            hasher
                .update(&[tag])
                .update(&(bytes.len() as u64).to_le_bytes())
                .update(bytes);
        };
        match self {
            Self::Toggle(on) => tagged(b'b', &[u8::from(*on)]),
            Self::Integer(whole) => tagged(b'n', &(*whole as f64).to_le_bytes()),
            Self::Number(number) => tagged(b'n', &number.to_le_bytes()),
            Self::Text(text) => tagged(b't', text.as_bytes()),
            Self::Verbatim(text) => tagged(b'v', text.as_bytes()),
            Self::Rows(rows) => tagged(b'r', &rows.hash().map_or([0; 32], Into::into)),
            Self::List(items) => {
                tagged(b'l', &(items.len() as u64).to_le_bytes());
                for item in items.iter() {
                    item.hash_into(hasher);
                }
            }
            Self::Record(record) => {
                tagged(b'm', &(record.len() as u64).to_le_bytes());
                let mut fields: Vec<(&String, &Setting)> = record.iter().collect();
                fields.sort_by_key(|(key, _)| *key);
                for (key, value) in fields {
                    hasher
                        .update(&(key.len() as u64).to_le_bytes())
                        .update(key.as_bytes());
                    value.hash_into(hasher);
                }
            }
        }
    }
}

/// Shared content is not looked into, since the editor compares documents on every frame.
impl PartialEq for Setting {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Toggle(a), Self::Toggle(b)) => a == b,
            (Self::Integer(a), Self::Integer(b)) => a == b,
            // A file that holds a NaN must still equal itself, or it would never count as saved.
            (Self::Number(a), Self::Number(b)) => a == b || (a.is_nan() && b.is_nan()),
            (Self::Text(a), Self::Text(b)) | (Self::Verbatim(a), Self::Verbatim(b)) => a == b,
            (Self::List(a), Self::List(b)) => Arc::ptr_eq(a, b) || a == b,
            (Self::Record(a), Self::Record(b)) => Arc::ptr_eq(a, b) || a == b,
            (Self::Rows(a), Self::Rows(b)) => a.hash() == b.hash(),
            (Self::List(_), Self::Rows(_)) | (Self::Rows(_), Self::List(_)) => {
                self.entries() == other.entries()
            }
            _ => false,
        }
    }
}

/// The rows of a list parameter, such as strokes or layers, each checked and hashed once.
///
/// States of a list share their common rows, so changing the last takes the same time and memory
/// however many come before it.
#[derive(Clone, Debug, Default)]
pub struct Rows(rpds::VectorSync<Row>);

#[derive(Debug)]
pub struct Row {
    /// What is saved: the row in its canonical form, or as it was written if it has a fault.
    pub given: Setting,
    /// The fields that fit.
    pub valid: Arc<Record>,
    pub fault: Option<SettingFault>,
    /// Of this row and all before it.
    hash: blake3::Hash,
    /// The index of the first row with a fault, among this one and those before it.
    first_faulty: Option<usize>,
    /// Each choice that this row or one before it makes.
    chosen: Arc<[Chosen]>,
}

/// The key of a field, and one of its choices.
pub type Chosen = (&'static str, &'static str);

impl Rows {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn get(&self, index: usize) -> Option<&Row> {
        self.0.get(index)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Row> {
        self.0.iter()
    }

    /// `None` for no rows.
    pub fn hash(&self) -> Option<blake3::Hash> {
        self.hash_of_first(self.count())
    }

    pub fn hash_of_first(&self, count: usize) -> Option<blake3::Hash> {
        Some(self.get(count.checked_sub(1)?)?.hash)
    }

    pub fn first_fault(&self) -> Option<(usize, &SettingFault)> {
        let index = self.0.last()?.first_faulty?;
        Some((index, self.get(index)?.fault.as_ref()?))
    }

    pub fn any_chooses(&self, choice: Chosen) -> bool {
        self.0
            .last()
            .is_some_and(|row| row.chosen.contains(&choice))
    }

    pub(super) fn push(
        &mut self,
        given: Setting,
        valid: Arc<Record>,
        fault: Option<SettingFault>,
        choices: &[Chosen],
    ) {
        let mut hasher = blake3::Hasher::new();
        hasher.update(&self.hash().map_or([0; 32], Into::into));
        given.hash_into(&mut hasher);

        let earlier_fault = self.0.last().and_then(|row| row.first_faulty);
        let first_faulty = earlier_fault.or(fault.is_some().then_some(self.count()));

        let mut chosen = self
            .0
            .last()
            .map(|row| row.chosen.clone())
            .unwrap_or_default();
        for &choice in choices.iter().filter(|&&choice| !self.any_chooses(choice)) {
            chosen = chosen.iter().copied().chain([choice]).collect();
        }
        let hash = hasher.finalize();
        self.0.push_back_mut(Row {
            given,
            valid,
            fault,
            hash,
            first_faulty,
            chosen,
        });
    }

    /// Removes the rows from `index` on, and returns them as they are saved.
    pub fn split_off(&mut self, index: usize) -> Vec<Setting> {
        let removed: Vec<Setting> = (index..self.count())
            .map(|index| self.0[index].given.clone())
            .collect();
        for _ in &removed {
            self.0.drop_last_mut();
        }
        removed
    }
}

/// A whole number becomes an integer, so that each number has one form in files and cache keys.
impl From<f64> for Setting {
    fn from(number: f64) -> Self {
        /// Beyond this a float no longer holds every whole number.
        const LARGEST_WHOLE: f64 = 1e15;

        if number.fract() == 0.0 && number.abs() < LARGEST_WHOLE {
            Self::Integer(number as i64)
        } else {
            Self::Number(number)
        }
    }
}

impl From<&str> for Setting {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<[f64; 2]> for Setting {
    fn from(pair: [f64; 2]) -> Self {
        pair.into_iter().map(Self::from).collect()
    }
}

impl From<&Gradient> for Setting {
    fn from(gradient: &Gradient) -> Self {
        let stop = |&(position, color): &(f32, Rgb)| {
            let position = (f64::from(position) * 1000.0).round() / 1000.0;
            Self::from_iter([position.into(), color.hex().as_str().into()])
        };
        gradient.0.iter().map(stop).collect()
    }
}

impl From<Record> for Setting {
    fn from(record: Record) -> Self {
        Self::Record(Arc::new(record))
    }
}

impl From<Rows> for Setting {
    fn from(rows: Rows) -> Self {
        Self::Rows(Arc::new(rows))
    }
}

impl FromIterator<Setting> for Setting {
    fn from_iter<I: IntoIterator<Item = Setting>>(items: I) -> Self {
        Self::List(items.into_iter().collect())
    }
}
