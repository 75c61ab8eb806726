//! The TOML that a document was read from. A save patches it, and so keeps its comments and layout.
//!
//! Each node holds its own part, which follows it through a rename, a paste and an undo.

use std::collections::HashMap;
use std::sync::Arc;

use toml_edit::{Decor, DocumentMut, Item, Key, RawString, Table, TableLike, Value};
use toml_parser::lexer::TokenKind;

/// A list with no comments and more entries than this is written afresh. As TOML, a long list of
/// strokes takes many times the memory of its numbers.
const LONGEST_KEPT_LIST: usize = 64;

/// How something was written, which is no part of what it means. Empty for what is new.
pub struct Source<T>(Option<Arc<T>>);

impl<T: Clone + Default> Source<T> {
    pub fn new(source: T) -> Self {
        Self(Some(Arc::new(source)))
    }

    /// A copy to patch.
    pub fn to_owned(&self) -> T {
        self.0.as_deref().cloned().unwrap_or_default()
    }
}

impl<T> Default for Source<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Clone for Source<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Source<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> std::fmt::Debug for Source<T> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("..")
    }
}

/// A file without its nodes.
#[derive(Clone, Default)]
pub struct FileSource {
    pub toml: DocumentMut,
    /// Every comment that belongs to no node.
    pub comments: Vec<String>,
}

impl FileSource {
    pub fn add_to_end(&mut self, comments: &[String]) {
        if !comments.is_empty() {
            let end = format!("{}\n{}", text_of(self.toml.trailing()), lines_of(comments));
            self.toml.set_trailing(end);
        }
    }
}

/// One node, as `[nodes.NAME]` or as `NAME = { … }`.
#[derive(Clone)]
pub struct NodeSource {
    pub key: Key,
    pub item: Item,
    comments: Vec<String>,
}

impl Default for NodeSource {
    fn default() -> Self {
        Self {
            key: Key::new(""),
            item: Item::Table(Table::new()),
            comments: Vec::new(),
        }
    }
}

impl NodeSource {
    pub fn new(key: Key, item: Item) -> Self {
        let mut source = Self {
            key,
            item,
            comments: Vec::new(),
        };
        source.comments = comments_in(&source.text());

        // Dotted keys, and a table that only its sub-tables imply, have no line to put a comment
        // on.
        let is_dotted = source
            .item
            .as_table_like()
            .is_some_and(|table| table.is_dotted());
        if is_dotted || source.item.as_table().is_some_and(Table::is_implicit) {
            source.give_header();
        }
        if source.comments.is_empty() {
            source.forget_long_lists();
        }
        source
    }

    pub fn comments(&self) -> &[String] {
        &self.comments
    }

    fn text(&self) -> String {
        let mut alone = DocumentMut::new();
        alone.insert_formatted(&self.key, self.item.clone());
        alone.to_string()
    }

    fn forget_long_lists(&mut self) {
        let Some(table) = self.item.as_table_like_mut() else {
            return;
        };
        for (_, item) in table.iter_mut() {
            if let Some(list) = item
                .as_array_mut()
                .filter(|list| list.len() > LONGEST_KEPT_LIST)
            {
                *list = toml_edit::Array::new();
            }
        }
    }

    pub fn is_inline(&self) -> bool {
        self.item.is_value()
    }

    /// Rewrites the node as `[nodes.NAME]`.
    pub fn give_header(&mut self) {
        let mut table = match std::mem::take(&mut self.item) {
            Item::Value(Value::InlineTable(inline)) => {
                let above = text_of(self.key.leaf_decor().prefix());
                let beside = text_of(inline.decor().suffix()).trim_end().to_owned();
                let above = format!("\n{}", lines_of(&comments_in(above)));
                let mut table = inline.into_table();
                *table.decor_mut() = Decor::new(above, first_line(&beside));
                table
            }
            item => item.into_table().unwrap_or_default(),
        };
        table.set_dotted(false);
        table.set_implicit(false);
        self.key.leaf_decor_mut().clear();
        self.item = Item::Table(table);
    }

    pub fn rename(&mut self, name: &str) {
        if self.key.get() != name {
            self.key = Key::new(name).with_leaf_decor(self.key.leaf_decor().clone());
        }
    }

    /// What holds the lines above the node.
    fn heading(&mut self) -> &mut Decor {
        match &mut self.item {
            Item::Table(table) => table.decor_mut(),
            _ => self.key.leaf_decor_mut(),
        }
    }

    /// Puts above the node each of its comments whose line is gone.
    pub fn restore_comments(&mut self) {
        if self.comments.is_empty() {
            return;
        }
        let lost = lost_comments(&self.comments, &self.text());
        if !lost.is_empty() {
            let heading = self.heading();
            let above = text_of(heading.prefix())
                .trim_end_matches([' ', '\t'])
                .to_owned();
            heading.set_prefix(above + &lines_of(&lost));
        }
    }

    /// The comments above the node that a blank line parts from it, which are about something else.
    pub fn detached_comments(mut self) -> Vec<String> {
        let above = text_of(self.heading().prefix());
        let lines: Vec<&str> = above.split_inclusive('\n').collect();
        let blank = lines
            .iter()
            .rposition(|line| line.ends_with('\n') && line.trim().is_empty());
        comments_in(&lines[..blank.unwrap_or(0)].concat())
    }

    /// Takes over the detached comments of the node before it.
    pub fn adopt(&mut self, comments: Vec<String>) {
        let heading = self.heading();
        let own = text_of(heading.prefix()).trim_start_matches('\n');
        let above = format!("\n{}\n{own}", lines_of(&comments));
        heading.set_prefix(above);
        self.comments.extend(comments);
    }
}

/// Empties a table, and returns what it held as it was written.
pub fn take_entries(table: &mut dyn TableLike) -> Vec<(Key, Item)> {
    let keys: Vec<Key> = table
        .iter()
        .filter_map(|(name, _)| table.key(name))
        .cloned()
        .collect();
    let items: Vec<Item> = table
        .iter_mut()
        .map(|(_, item)| std::mem::take(item))
        .collect();
    table.clear();
    keys.into_iter().zip(items).collect()
}

/// The white space and comments in a gap between two tokens.
pub fn text_of<'a>(gap: impl Into<Option<&'a RawString>>) -> &'a str {
    gap.into().and_then(RawString::as_str).unwrap_or_default()
}

fn first_line(text: &str) -> &str {
    text.lines().next().unwrap_or_default()
}

fn lines_of(comments: &[String]) -> String {
    comments
        .iter()
        .map(|comment| format!("{comment}\n"))
        .collect()
}

/// Each comment in some TOML, from its `#` on.
pub fn comments_in(toml: &str) -> Vec<String> {
    let mut comments = Vec::new();
    for token in toml_parser::Source::new(toml).lex() {
        if token.kind() == TokenKind::Comment {
            comments.push(
                toml[token.span().start()..token.span().end()]
                    .trim_end()
                    .to_owned(),
            );
        }
    }
    comments
}

/// Those of `comments` that `toml` does not hold, or holds too few times.
pub fn lost_comments(comments: &[String], toml: &str) -> Vec<String> {
    let mut kept: HashMap<String, usize> = HashMap::new();
    for comment in comments_in(toml) {
        *kept.entry(comment).or_default() += 1;
    }

    let mut lost = Vec::new();
    for comment in comments {
        match kept.get_mut(comment) {
            Some(count) if *count > 0 => *count -= 1,
            _ => lost.push(comment.clone()),
        }
    }
    lost
}
