//! What a graph file holds, including whatever in it is not understood.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;

use super::World;
use super::table::Table;
use super::view::View;
use crate::node::{Node, Params, Record, Setting, Spec};
use crate::nodes;

/// The newest file format this version reads, and the one it writes.
pub const FORMAT: i64 = 1;
pub const MAX_NODES: usize = 10_000;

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
        Self { title: title.to_owned(), text: String::new(), position, size, unknown: Record::new() }
    }
}

/// One node.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub(super) settings: Arc<Settings>,
    /// From each input's name to `"node"` or `"node.port"`.
    pub inputs: IndexMap<String, String>,
    pub position: Option<[f32; 2]>,
    pub bypass: bool,
}

/// The part of a node that decides its result, kept apart so that moving the node does not check it again.
pub(super) struct Settings {
    pub type_id: String,
    pub version: i64,
    pub table: Table,
    resolved: OnceLock<Option<Arc<Resolved>>>,
}

/// A node's settings, checked against its spec.
pub struct Resolved {
    pub spec: &'static Spec,
    /// Made from the settings that fit; it must not run while there are `faults`.
    pub node: Arc<dyn Node>,
    pub values: Record,
    /// Each key at fault, and words to follow the node's name.
    pub faults: Vec<(String, String)>,
    pub files: Vec<String>,
    /// Of the type, the version and every parameter's value.
    pub hash: blake3::Hash,
}

impl Settings {
    pub fn new(type_id: String, version: i64, table: Table) -> Arc<Self> {
        Arc::new(Self { type_id, version, table, resolved: OnceLock::new() })
    }

    fn resolve(&self) -> Option<Arc<Resolved>> {
        let spec = nodes::find(&self.type_id)?;
        let (values, mut faults) = self.table.accepted(spec.params);
        if self.version > spec.version.into() {
            let reason =
                format!("is version {} of \"{}\", from a newer Orograph; update to use it", self.version, spec.id);
            faults.insert(0, ("version".to_owned(), reason));
        }
        let node = (spec.create)(&values);
        faults.extend(
            node.check().err().map(|(key, reason)| (key.to_owned(), format!("has a bad \"{key}\": it {reason}"))),
        );
        let (mut files, mut identity) = (Vec::new(), format!("{} {}", spec.id, spec.version));
        for param in spec.params {
            param.collect_files(param.value_in(&values), &mut files);
            identity += &format!("\n{}", param.value_in(&values));
        }
        Some(Arc::new(Resolved { spec, node, values, faults, files, hash: blake3::hash(identity.as_bytes()) }))
    }
}

impl PartialEq for Settings {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
            || (self.type_id == other.type_id && self.version == other.version && self.table == other.table)
    }
}

impl std::fmt::Debug for Settings {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{} {} {:?}", self.type_id, self.version, self.table.values)
    }
}

impl Entry {
    pub fn type_id(&self) -> &str {
        &self.settings.type_id
    }

    /// As the file has them, faults and all.
    pub fn values(&self) -> &Record {
        &self.settings.table.values
    }

    /// `None` for a type this version does not know.
    pub fn resolved(&self) -> Option<&Arc<Resolved>> {
        self.settings.resolved.get_or_init(|| self.settings.resolve()).as_ref()
    }

    pub fn spec(&self) -> Option<&'static Spec> {
        self.resolved().map(|resolved| resolved.spec)
    }
}

impl Default for Document {
    fn default() -> Self {
        let table = |values: &[(&str, i64)]| Table {
            values: values.iter().map(|&(key, value)| (key.to_owned(), Setting::Integer(value))).collect(),
            ..Table::default()
        };
        let world = World::default();
        Self {
            top: table(&[("format", FORMAT)]),
            world: table(&[
                ("size", world.size_m[0] as i64),
                ("resolution", world.columns.into()),
                ("seed", world.seed),
            ]),
            view: Table::default(),
            nodes: IndexMap::new(),
            frames: Vec::new(),
            folder: PathBuf::new(),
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
        self.view.accepted(View::specs()).0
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
