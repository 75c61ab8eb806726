//! A value as a graph file holds it.

use std::fmt::{self, Display, Write};
use std::sync::Arc;

use indexmap::IndexMap;
use toml::de::DeValue;

pub type Record = IndexMap<String, Setting>;

/// Cheap to clone, so that undo can keep every state of a long list of strokes.
#[derive(Clone, Debug, PartialEq)]
pub enum Setting {
    Toggle(bool),
    Integer(i64),
    Number(f64),
    Text(Arc<str>),
    List(Arc<[Setting]>),
    Record(Arc<Record>),
    /// TOML that no parameter takes, such as a date, kept so that it is saved again.
    Verbatim(Arc<str>),
}

impl Setting {
    /// Reads one TOML value.
    pub fn parse(text: &str) -> Option<Self> {
        DeValue::parse(text.trim()).ok().map(|value| Self::from_toml(value.get_ref()))
    }

    /// Offers `take` a value as typed on a command line: TOML, a list without its brackets, or text without its quotes.
    pub fn typed(text: &str, mut take: impl FnMut(&Self) -> Result<(), String>) -> Result<(), String> {
        let bare = Self::from(text);
        match Self::parse(text).or_else(|| Self::parse(&format!("[{text}]"))) {
            Some(value) => take(&value).or_else(|reason| take(&bare).map_err(|_| reason)),
            None => take(&bare),
        }
    }

    pub fn from_toml(value: &DeValue<'_>) -> Self {
        match value {
            DeValue::Boolean(on) => Self::Toggle(*on),
            DeValue::String(text) => Self::from(text.as_ref()),
            DeValue::Integer(digits) => i64::from_str_radix(digits.as_str(), digits.radix())
                .map_or_else(|_| Self::Verbatim(digits.to_string().into()), Self::Integer),
            DeValue::Float(digits) => Self::Number(digits.as_str().parse().unwrap_or(f64::NAN)),
            DeValue::Datetime(date) => Self::Verbatim(date.to_string().into()),
            DeValue::Array(items) => items.iter().map(|item| Self::from_toml(item.get_ref())).collect(),
            DeValue::Table(table) => {
                let fields =
                    table.iter().map(|(key, value)| (key.get_ref().to_string(), Self::from_toml(value.get_ref())));
                Self::from(fields.collect::<Record>())
            }
        }
    }

    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Integer(whole) => Some(*whole as f64),
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }

    pub fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// Empty for anything but a list.
    pub fn items(&self) -> &[Setting] {
        if let Self::List(items) = self { items } else { &[] }
    }

    pub fn record(&self) -> Option<&Record> {
        if let Self::Record(record) = self { Some(record) } else { None }
    }

    pub fn pair(&self) -> Option<[f64; 2]> {
        match self.items() {
            [first, second] => Some([first.number()?, second.number()?]),
            _ => None,
        }
    }

    /// The value as a message should quote it: cut short if it is long.
    pub fn quoted(&self) -> String {
        let text = self.to_string();
        text.char_indices().nth(60).map_or(text.clone(), |(cut, _)| format!("{}…", &text[..cut]))
    }

    /// A key as TOML writes it.
    pub fn key(key: &str) -> String {
        let bare = !key.is_empty() && key.chars().all(|letter| letter.is_ascii_alphanumeric() || "_-".contains(letter));
        if bare { key.to_owned() } else { Self::from(key).to_string() }
    }
}

/// As TOML, on one line.
impl Display for Setting {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Toggle(on) => write!(out, "{on}"),
            Self::Integer(whole) => write!(out, "{whole}"),
            Self::Number(number) if number.is_nan() => out.write_str("nan"),
            Self::Number(number) => write!(out, "{number:?}"),
            Self::Verbatim(text) => out.write_str(text),
            Self::Text(text) => {
                out.write_char('"')?;
                for letter in text.chars() {
                    match letter {
                        '"' | '\\' => write!(out, "\\{letter}")?,
                        '\n' => out.write_str("\\n")?,
                        _ if letter.is_control() => write!(out, "\\u{:04X}", u32::from(letter))?,
                        _ => out.write_char(letter)?,
                    }
                }
                out.write_char('"')
            }
            Self::List(items) => {
                out.write_char('[')?;
                for (index, item) in items.iter().enumerate() {
                    write!(out, "{}{item}", if index == 0 { "" } else { ", " })?;
                }
                out.write_char(']')
            }
            Self::Record(record) => {
                out.write_char('{')?;
                for (index, (key, value)) in record.iter().enumerate() {
                    write!(out, "{} {} = {value}", if index == 0 { "" } else { "," }, Self::key(key))?;
                }
                out.write_str(" }")
            }
        }
    }
}

/// A whole number becomes an integer, so that each number has one form in files and cache keys.
impl From<f64> for Setting {
    fn from(number: f64) -> Self {
        if number.fract() == 0.0 && number.abs() < 1e15 { Self::Integer(number as i64) } else { Self::Number(number) }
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

impl From<Record> for Setting {
    fn from(record: Record) -> Self {
        Self::Record(Arc::new(record))
    }
}

impl FromIterator<Setting> for Setting {
    fn from_iter<I: IntoIterator<Item = Setting>>(items: I) -> Self {
        Self::List(items.into_iter().collect())
    }
}
