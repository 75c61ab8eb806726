//! A parameter that is waiting for a file.

use std::path::Path;

use crate::document::RowEdit;
use crate::io::path;
use crate::node::Setting;
use crate::ui::session::Session;

pub struct FileSlot {
    pub node: String,
    pub key: &'static str,
    /// For a list: the row, and its field.
    pub row: Option<(usize, &'static str)>,
}

impl FileSlot {
    pub fn fill(&self, session: &mut Session, file: &Path) {
        session.edit(|document| {
            let value = Setting::from(path::relative_to(&document.folder, file).as_str());
            match self.row {
                Some((row, field)) => document.edit_rows(
                    &self.node,
                    self.key,
                    &RowEdit::SetField { row, field, value },
                ),
                None => document.set(&self.node, self.key, &value),
            }
        });
    }
}
