//! What a graph file holds, including whatever in it is not understood.

use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexMap;

use super::source::{FileSource, Source};
use super::table::Table;
use super::view::View;
use super::{Entry, World};
use crate::node::{Checked, Params, Record, Registry, Setting};
use crate::nodes;

/// Cloning shares the nodes, so undo can keep a document for every step.
#[derive(Clone, Debug, PartialEq)]
pub struct Document {
    /// `format`, and anything at the top of the file that is not understood.
    pub(super) top: Table,
    pub(super) world: Table,
    pub(super) view: Table,
    pub(super) nodes: IndexMap<Arc<str>, Arc<Entry>>,
    pub frames: Vec<Frame>,
    /// What import paths are relative to.
    pub folder: PathBuf,
    /// The node types that it may use.
    pub registry: &'static Registry,
    pub(super) source: Source<FileSource>,
    pub(super) has_windows_line_ends: bool,
}

/// A titled box on the canvas. It carries the nodes that lie in it, and with none it is a note.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub title: String,
    pub text: String,
    pub position: [f32; 2],
    pub size: [f32; 2],
    pub(super) unknown: Record,
}

impl Frame {
    pub fn new(title: &str, position: [f32; 2], size: [f32; 2]) -> Self {
        Self {
            title: title.to_owned(),
            text: String::new(),
            position,
            size,
            unknown: Record::new(),
        }
    }
}

impl Default for Document {
    fn default() -> Self {
        let world = World::default();
        let world = Record::from([
            ("size".to_owned(), Setting::from(world.size_m[0])),
            (
                "resolution".to_owned(),
                Setting::Integer(world.columns.into()),
            ),
            ("seed".to_owned(), Setting::Integer(world.seed)),
        ]);

        Self {
            top: Table::new(Record::from([("format".to_owned(), Setting::Integer(1))])),
            world: Table::new(world),
            view: Table::default(),
            nodes: IndexMap::new(),
            frames: Vec::new(),
            folder: PathBuf::new(),
            registry: nodes::registry(),
            source: Source::default(),
            has_windows_line_ends: false,
        }
    }
}

impl Document {
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = (&str, &Entry)> {
        self.nodes.iter().map(|(name, entry)| (&**name, &**entry))
    }

    pub fn node(&self, name: &str) -> Option<&Entry> {
        self.nodes.get(name).map(Arc::as_ref)
    }

    pub fn world(&self) -> World {
        World::read(&self.world, &mut Vec::new())
    }

    /// The view's valid settings.
    pub fn view_values(&self) -> Record {
        Checked::new(View::specs(), &self.view.values).values
    }

    pub fn view(&self) -> View {
        View::read(&self.view_values())
    }

    /// Splits `"node"` or `"node.port"`. A node's whole name wins, since a name may hold a dot.
    pub fn split_address<'a>(&self, address: &'a str) -> (&'a str, Option<&'a str>) {
        match address.rsplit_once('.') {
            Some((node, port)) if !self.nodes.contains_key(address) => (node, Some(port)),
            _ => (address, None),
        }
    }
}

/// The inverse of [`Document::split_address`].
pub(super) fn join_address(node: &str, port: Option<&str>) -> String {
    match port {
        Some(port) => format!("{node}.{port}"),
        None => node.to_owned(),
    }
}
