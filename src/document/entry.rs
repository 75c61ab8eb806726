//! One node of a document, and its settings as checked against its spec.

use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;

use super::source::{NodeSource, Source};
use super::table::Table;
use crate::node::{Checked, Record, Role, Runner, SettingFault, Spec};

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub(super) settings: Arc<Settings>,
    /// From each input's name to `"node"` or `"node.port"`.
    pub inputs: IndexMap<String, String>,
    pub position: Option<[f32; 2]>,
    pub bypass: bool,
    pub(super) source: Source<NodeSource>,
}

impl Entry {
    /// At its defaults, with no wires and no place.
    pub(super) fn new(spec: &'static Spec) -> Self {
        Self {
            settings: Settings::of(spec, Table::default()),
            inputs: IndexMap::new(),
            position: None,
            bypass: false,
            source: Source::default(),
        }
    }

    pub fn type_id(&self) -> &str {
        &self.settings.type_id
    }

    pub fn version(&self) -> i64 {
        self.settings.version
    }

    /// As the file has them, faults and all.
    pub fn values(&self) -> &Record {
        &self.settings.table.values
    }

    /// `None` for a type or a version that this release does not know.
    pub fn spec(&self) -> Option<&'static Spec> {
        self.settings.spec
    }

    pub fn resolved(&self) -> Option<&Resolved> {
        let settings = &self.settings;
        let spec = settings.spec?;
        Some(
            settings
                .resolved
                .get_or_init(|| Resolved::new(spec, &settings.table.values)),
        )
    }

    pub(super) fn set_table(&mut self, table: Table) {
        let old = &self.settings;
        self.settings = Settings::new(old.type_id.clone(), old.version, old.spec, table);
    }
}

/// The part of a node that decides its result, kept apart so that moving the node does not check it
/// again.
pub(super) struct Settings {
    pub type_id: String,
    pub version: i64,
    pub spec: Option<&'static Spec>,
    pub table: Table,
    resolved: OnceLock<Resolved>,
}

impl Settings {
    pub fn new(
        type_id: String,
        version: i64,
        spec: Option<&'static Spec>,
        table: Table,
    ) -> Arc<Self> {
        Arc::new(Self {
            type_id,
            version,
            spec,
            table,
            resolved: OnceLock::new(),
        })
    }

    pub fn of(spec: &'static Spec, table: Table) -> Arc<Self> {
        Self::new(spec.id.to_owned(), spec.version.into(), Some(spec), table)
    }
}

impl PartialEq for Settings {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
            || (self.type_id == other.type_id
                && self.version == other.version
                && self.table == other.table)
    }
}

impl std::fmt::Debug for Settings {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            out,
            "{} {} {:?}",
            self.type_id, self.version, self.table.values
        )
    }
}

/// A node's settings, checked against its spec.
pub struct Resolved {
    pub spec: &'static Spec,
    /// Made from the settings that fit; it must not run while there are `faults`.
    pub node: Arc<dyn Runner>,
    pub role: Role,
    pub values: Record,
    pub faults: Vec<SettingFault>,
    /// The paths of the files that it names, relative to the graph.
    pub files: Vec<String>,
    /// Of the type, the version and every parameter's value.
    pub hash: blake3::Hash,
    /// The same without the strokes, for a node that has them.
    pub hash_without_strokes: blake3::Hash,
}

impl Resolved {
    fn new(spec: &'static Spec, given: &Record) -> Self {
        let Checked { values, faults } = Checked::new(spec.params, given);
        let mut faults: Vec<SettingFault> = faults
            .into_iter()
            .map(|fault| reworded_if_reserved(fault, given))
            .collect();

        let node = (spec.create)(&values);
        faults.extend(node.check().err());

        let mut files = Vec::new();
        let mut hasher = blake3::Hasher::new();
        hasher
            .update(&spec.version.to_le_bytes())
            .update(spec.id.as_bytes())
            .update(&[0]);
        for param in spec.params {
            param.collect_files(param.value_in(&values), &mut files);
            if !param.holds_strokes() {
                param.value_in(&values).hash_into(&mut hasher);
            }
        }
        let hash_without_strokes = hasher.finalize();
        if let Some(strokes) = spec.strokes() {
            strokes.value_in(&values).hash_into(&mut hasher);
        }

        Self {
            spec,
            role: node.role(),
            node,
            values,
            faults,
            files,
            hash: hasher.finalize(),
            hash_without_strokes,
        }
    }
}

/// A key that every node has is among the settings only if its value was not understood.
fn reworded_if_reserved(fault: SettingFault, given: &Record) -> SettingFault {
    let expected = match fault.key().to_lowercase().as_str() {
        "inputs" => "a table like { height = \"node\" }",
        "position" => "[x, y]",
        "bypass" => "true or false",
        "version" => "a whole number from 1",
        _ => return fault,
    };
    SettingFault::bad(fault.key(), given[fault.key()].is_not(expected))
}
