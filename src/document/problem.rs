//! What can be wrong with a graph, and its wording.

use super::format::{MAX_NESTING, MAX_NODES, MAX_VARIABLES, NEWEST_FORMAT};
use crate::node::{Accepts, Kind, SettingError};
use crate::ops::Choice;

/// Something wrong with a graph, and the line of its file where that is.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{kind}")]
pub struct Problem {
    pub line: Option<usize>,
    pub kind: ProblemKind,
}

impl Problem {
    pub fn new(line: Option<usize>, kind: impl Into<ProblemKind>) -> Self {
        Self {
            line,
            kind: kind.into(),
        }
    }

    /// Whether a required input is not wired yet, which matters only if the node is used.
    pub fn is_unfinished(&self) -> bool {
        matches!(self.kind, ProblemKind::Unwired { .. })
    }

    /// As compilers write it: `alpine.oro:14: …`.
    pub fn in_file(&self, file: &str) -> String {
        match self.line {
            Some(line) => format!("{file}:{line}: {self}"),
            None => format!("{file}: {self}"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ProblemKind {
    // These keep a file from opening.
    #[error("this is not valid TOML: {cause}{hint}")]
    Syntax { cause: String, hint: &'static str },
    #[error("\"{key}\" must be one table, as [{key}]")]
    NotOneTable { key: String },
    #[error("\"nodes\" must hold one table a node, as [nodes.NAME]")]
    NodesNotTables,
    #[error("node \"{node}\" must be a table, as [nodes.{node}]")]
    NodeNotATable { node: String },
    #[error("there are two nodes named \"{node}\"")]
    RepeatedNode { node: String },
    #[error("the graph has more than the limit of {MAX_NODES} nodes")]
    TooManyNodes,
    #[error("each of \"frames\" must be a table with a position and a size, as [[frames]]")]
    BadFrame,
    #[error("\"groups\" must hold one table a group, each once, as [groups.NAME]")]
    GroupsNotTables,
    #[error("the \"{key}\" of group \"{group}\" must be {expected}")]
    BadGroupKey {
        group: String,
        key: String,
        expected: &'static str,
    },
    #[error("no node of a group can be named \"input\", which stands for the group's inputs")]
    NodeNamedInput,
    #[error("there are more than the limit of {MAX_VARIABLES} \"{key}\"")]
    TooMany { key: String },
    #[error(
        "each of \"snapshots\" must be a table of a name, shown and graph in quotes, as [[snapshots]]"
    )]
    BadSnapshot,

    // With any of these a file opens, and is saved again with the fault in it.
    #[error("a graph starts with the line: format = 1")]
    NoFormat,
    #[error("\"format\" must be from 1 to {NEWEST_FORMAT}, not {found}")]
    BadFormat { found: String },
    #[error(
        "the file is in format {found}, from a newer Orograph; this one reads up to format \
         {NEWEST_FORMAT}, so update it"
    )]
    NewerFormat { found: String },
    #[error("a graph has no \"{key}\"{hint}")]
    UnknownKey { key: String, hint: String },
    #[error("the world would have more than the limit of {limit} rows; lower its resolution")]
    TooManyRows { limit: u32 },
    #[error(transparent)]
    Setting(#[from] SettingError),
    #[error("node \"{node}\" needs a \"type\" in quotes, such as \"fractal\"")]
    NoType { node: String },
    #[error("node \"{node}\" has the unknown type \"{type_id}\"{hint}")]
    UnknownType {
        node: String,
        type_id: String,
        hint: String,
    },
    #[error(
        "node \"{node}\" is version {version} of \"{type_id}\", from a newer Orograph; update to \
         use it"
    )]
    NewerVersion {
        node: String,
        type_id: String,
        version: i64,
    },
    #[error("group \"{group}\" has no \"{key}\"{hint}")]
    UnknownGroupKey {
        group: String,
        key: String,
        hint: String,
    },
    #[error(
        "the input \"{input}\" of group \"{group}\" must be height, mask, color, splat or points, not {found}"
    )]
    BadInputKind {
        group: String,
        input: String,
        found: String,
    },
    #[error("node \"{node}\" needs the name of its \"group\" in quotes")]
    NoGroup { node: String },
    #[error("node \"{node}\" uses the unknown group \"{group}\"{hint}")]
    UnknownGroup {
        node: String,
        group: String,
        hint: String,
    },
    #[error("group \"{group}\" contains itself, through node \"{node}\"")]
    GroupInItself { node: String, group: String },
    #[error("this use of group \"{group}\" lies more than the limit of {MAX_NESTING} groups deep")]
    NestedTooDeeply { group: String },
    #[error(
        "with this use of group \"{group}\", the graph expands past the limit of {MAX_NODES} nodes"
    )]
    ExpandsTooFar { group: String },
    #[error(transparent)]
    Wire(#[from] WireError),
    #[error("node \"{node}\" has its input \"{input}\" wired to \"{address}\", but {cause}")]
    BadAddress {
        node: String,
        input: String,
        address: String,
        cause: Box<WireError>,
    },
    #[error("node \"{node}\" is wired wrongly: {cause}")]
    WiredWrongly { node: String, cause: WireError },
    #[error("node \"{node}\" is on a cycle through {through}; remove one of its wires")]
    OnCycle { node: String, through: String },
    #[error("node \"{node}\" needs its input \"{input}\" wired")]
    Unwired { node: String, input: &'static str },
    #[error("node \"{node}\": {cause}")]
    Unreadable { node: String, cause: String },
    #[error("node \"{node}\" reads from another computer, {host:?}, which you have not allowed")]
    HostNotAllowed { node: String, host: String },
}

/// Why an address names no port, or two ports cannot be wired.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum WireError {
    #[error("there is no node \"{node}\"{hint}")]
    NoNode { node: String, hint: String },
    #[error("node \"{node}\" has no outputs")]
    NoOutputs { node: String },
    #[error("node \"{node}\" has no output \"{name}\"{hint}")]
    NoOutput {
        node: String,
        name: String,
        hint: String,
    },
    #[error("node \"{node}\" has no inputs")]
    NoInputs { node: String },
    #[error("node \"{node}\" has no input \"{name}\"{hint}")]
    NoInput {
        node: String,
        name: String,
        hint: String,
    },
    #[error("\"{address}\" is bypassed, and has nothing to hand on")]
    Bypassed { address: String },
    #[error("that would make a cycle: \"{from}\" already depends on \"{to}\"")]
    Cycle { from: String, to: String },
    #[error(
        "the input \"{input}\" takes {}, not {}{}",
        accepts.words(), kind.name(), converter_hint(*kind, *accepts)
    )]
    WrongKind {
        input: String,
        accepts: Accepts,
        kind: Kind,
    },
}

fn converter_hint(kind: Kind, accepts: Accepts) -> &'static str {
    match (kind, accepts.usual()) {
        (Kind::Mask, Kind::Height) => "; put a \"to_height\" node between them",
        (Kind::Height, Kind::Color) => "; put a \"colorize\" node between them",
        (Kind::Color, Kind::Mask | Kind::Height) => "; put a \"split\" node between them",
        _ => "",
    }
}
