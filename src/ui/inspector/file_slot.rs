//! A parameter that is waiting for a file.

use std::path::Path;

use crate::document::RowEdit;
use crate::io::{path, read};
use crate::node::Setting;
use crate::ops::ramp;
use crate::ui::session::Session;

pub struct FileSlot {
    pub node: String,
    pub key: &'static str,
    /// For a list: the row, and its field.
    pub row: Option<(usize, &'static str)>,
}

impl FileSlot {
    /// The gradient of the selected node, which takes its colours from a photograph.
    pub fn for_photograph(session: &Session) -> Option<Self> {
        let vertex = session.selected()?;
        Some(Self {
            node: vertex.name.to_string(),
            key: vertex.spec()?.gradient()?.key,
            row: None,
        })
    }

    fn is_gradient(&self, session: &Session) -> bool {
        let graph = session.graph();
        let gradient = session
            .find(&self.node)
            .and_then(|node| graph[node].spec()?.gradient());
        gradient.is_some_and(|param| param.key == self.key)
    }

    /// Only the colours are kept, so the graph does not depend on the file.
    fn take_colors(&self, session: &mut Session, file: &Path) {
        const SIDE: usize = 192;

        match read::texture_pixels(file, SIDE) {
            Ok(pixels) => {
                let value = Setting::from(&ramp::of_photograph(pixels));
                session.edit(|document| document.set(&self.node, self.key, &value));
            }
            Err(error) => session.warn(error),
        }
    }

    pub fn fill(&self, session: &mut Session, file: &Path) {
        if self.is_gradient(session) {
            return self.take_colors(session, file);
        }
        session.allow_host_of(file);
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
        session.fit_world_if_alone();
    }
}
