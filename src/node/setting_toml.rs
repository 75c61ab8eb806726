//! Settings to and from TOML.

use std::fmt;

use toml_edit::{InlineTable, Item, TableLike, Value};

use super::{Record, Setting, ValueError};

impl Setting {
    /// Reads one TOML value.
    pub fn parse(text: &str) -> Option<Self> {
        let value: Value = text.trim().parse().ok()?;
        Some(Self::from_toml(&value))
    }

    /// Offers `take` a value as typed on a command line: TOML, a list without its brackets, or text
    /// without its quotes.
    pub fn typed<E>(text: &str, mut take: impl FnMut(&Self) -> Result<(), E>) -> Result<(), E> {
        let as_text = Self::from(text);
        let Some(value) = Self::parse(text).or_else(|| Self::parse(&format!("[{text}]"))) else {
            return take(&as_text);
        };
        // If neither reading fits, the first is the one that the user more likely meant.
        take(&value).or_else(|error| take(&as_text).map_err(|_| error))
    }

    pub fn from_toml(value: &Value) -> Self {
        match value {
            Value::Boolean(on) => Self::Toggle(*on.value()),
            Value::String(text) => Self::from(text.value().as_str()),
            Value::Integer(whole) => Self::Integer(*whole.value()),
            Value::Float(number) => Self::Number(*number.value()),
            Value::Datetime(date) => Self::Verbatim(date.value().to_string().into()),
            Value::Array(items) => items.iter().map(Self::from_toml).collect(),
            Value::InlineTable(table) => Self::from_table(table),
        }
    }

    pub fn from_item(item: &Item) -> Self {
        match item {
            Item::Value(value) => Self::from_toml(value),
            Item::Table(table) => Self::from_table(table),
            Item::ArrayOfTables(tables) => {
                tables.iter().map(|table| Self::from_table(table)).collect()
            }
            Item::None => Record::new().into(),
        }
    }

    pub fn from_table(table: &dyn TableLike) -> Self {
        let fields = table
            .iter()
            .map(|(key, item)| (key.to_owned(), Self::from_item(item)));
        fields.collect::<Record>().into()
    }

    /// With every table inline.
    pub fn to_toml(&self) -> Value {
        match self {
            Self::Toggle(on) => Value::from(*on),
            Self::Integer(whole) => Value::from(*whole),
            Self::Number(number) => Value::from(*number),
            Self::Text(text) => Value::from(&**text),
            Self::Verbatim(text) => text.parse().unwrap_or_else(|_| Value::from(&**text)),
            Self::List(items) => items.iter().map(Self::to_toml).collect(),
            Self::Rows(rows) => rows.iter().map(|row| row.given.to_toml()).collect(),
            Self::Record(record) => {
                let fields = record.iter().map(|(key, value)| (key, value.to_toml()));
                fields.collect::<InlineTable>().into()
            }
        }
    }

    /// The value as a message should quote it: on one line, and cut short if it is long.
    pub fn quoted(&self) -> String {
        const MOST_LETTERS: usize = 60;

        let text = match self {
            Self::Text(text) => format!("{text:?}"),
            _ => self.to_string().replace('\n', " "),
        };
        match text.char_indices().nth(MOST_LETTERS) {
            Some((cut, _)) => format!("{}…", &text[..cut]),
            None => text,
        }
    }

    /// The error for when this is not what was `expected`, as in "a whole number".
    pub fn is_not(&self, expected: impl Into<String>) -> ValueError {
        ValueError::Unexpected {
            expected: expected.into(),
            found: self.quoted(),
        }
    }
}

/// As TOML.
impl fmt::Display for Setting {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_toml().fmt(out)
    }
}
