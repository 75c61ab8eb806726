//! One node of a document, and its settings as checked against its spec.

use std::convert::Infallible;
use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::source::{NodeSource, Source};
use super::table::Table;
use crate::node::{
    Bindings, Checked, ParamSpec, Record, Role, Runner, Setting, SettingFault, Spec, formula,
};

/// What a node is. All but the first only hand on what other nodes make.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Part {
    /// One of the registry's types, or an unknown one.
    Node,
    /// A use of a group.
    Group,
    /// A dot that a wire is led through.
    Reroute,
    /// The same with a name, which its readers show in place of a wire.
    Link,
    /// The inputs of a group, as its own nodes see them.
    Inlet,
    Outlet,
}

impl Part {
    /// Those that a file names as a type.
    pub const TYPES: [(&str, Self); 3] = [
        ("group", Self::Group),
        ("reroute", Self::Reroute),
        ("link", Self::Link),
    ];

    pub fn is_boundary(self) -> bool {
        matches!(self, Self::Inlet | Self::Outlet)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    part: Part,
    pub(super) settings: Arc<Settings>,
    /// From each input's name to `"node"` or `"node.port"`.
    pub inputs: IndexMap<String, String>,
    pub position: Option<[f32; 2]>,
    pub bypass: bool,
    pub(super) source: Source<NodeSource>,
}

impl Entry {
    /// With no wires and no place.
    pub(super) fn with_settings(settings: Arc<Settings>) -> Self {
        let named = Part::TYPES
            .iter()
            .find(|(type_id, _)| type_id.eq_ignore_ascii_case(settings.type_id.trim()));
        Self {
            part: named
                .filter(|_| settings.version == 1)
                .map_or(Part::Node, |(_, part)| *part),
            settings,
            inputs: IndexMap::new(),
            position: None,
            bypass: false,
            source: Source::default(),
        }
    }

    /// At its defaults.
    pub(super) fn new(spec: &'static Spec) -> Self {
        Self::with_settings(Settings::of(spec, Table::default()))
    }

    /// A part that has no spec.
    pub(super) fn of_part(part: Part, table: Table) -> Self {
        let named = Part::TYPES.iter().find(|(_, other)| *other == part);
        let type_id = named.map_or("", |(type_id, _)| type_id).to_owned();
        Self {
            part,
            ..Self::with_settings(Settings::new(type_id, 1, None, table))
        }
    }

    pub(super) fn use_of(group: &str) -> Self {
        let values = Record::from([("group".to_owned(), group.into())]);
        Self::of_part(Part::Group, Table::new(values))
    }

    pub fn part(&self) -> Part {
        self.part
    }

    /// The group that it is a use of.
    pub fn group(&self) -> Option<&str> {
        let table = Some(&self.settings.table).filter(|_| self.part == Part::Group)?;
        table.values[table.index_of("group")?].text()
    }

    /// Empty if it has no spec.
    pub fn params(&self) -> &'static [ParamSpec] {
        self.spec().map_or(&[], |spec| spec.params)
    }

    /// Whether any of its settings looks like a formula.
    pub fn has_formulas(&self) -> bool {
        let find = || self.values().values().any(Setting::has_formula);
        *self.settings.has_formulas.get_or_init(find)
    }

    /// With its formulas worked out. A setting for which that fails is left out.
    pub(super) fn worked_out(
        self: &Arc<Self>,
        bindings: &Bindings,
        faults: &mut Vec<SettingFault>,
    ) -> Arc<Self> {
        let mut entry = self.clone();
        if self.spec().is_some() && self.has_formulas() {
            let values = bindings.values_for(self.params(), self.values(), faults);
            Arc::make_mut(&mut entry).set_values(values);
        }
        entry
    }

    /// Replaces the names in its formulas, as [`Setting::with_names_replaced`] does. `is_text` says
    /// which names stand for text.
    pub(super) fn replace_names(
        &mut self,
        is_text: &impl Fn(&str) -> bool,
        meaning: &mut impl FnMut(&str) -> Option<Setting>,
    ) {
        if !self.has_formulas() {
            return;
        }
        let mut values = self.values().clone();
        for (key, value) in values
            .iter_mut()
            .filter(|(key, _)| !key.eq_ignore_ascii_case("group"))
        {
            let mut replace = |spec: Option<&ParamSpec>, value: &Setting| {
                Ok::<_, Infallible>(formula::rounded_for(
                    spec,
                    value.with_names_replaced(meaning),
                ))
            };
            let Ok(replaced) =
                formula::map_settings(self.params(), key, value, is_text, &mut replace);
            *value = replaced;
        }
        self.set_values(values);
    }

    pub(super) fn set_values(&mut self, values: Record) {
        let mut table = Table {
            values,
            ..self.settings.table.clone()
        };
        table.canonicalize(self.params());
        self.set_table(table);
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
    has_formulas: OnceLock<bool>,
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
            has_formulas: OnceLock::new(),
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
pub(super) fn reworded_if_reserved(fault: SettingFault, given: &Record) -> SettingFault {
    let expected = match fault.key().to_lowercase().as_str() {
        "inputs" => "a table like { height = \"node\" }",
        "position" => "[x, y]",
        "bypass" => "true or false",
        "version" => "a whole number from 1",
        _ => return fault,
    };
    SettingFault::bad(fault.key(), given[fault.key()].is_not(expected))
}
