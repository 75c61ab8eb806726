//! What a parameter may hold.

use super::{Record, Setting, SettingFault, did_you_mean};

/// The word that leaves an optional parameter to the node.
pub const AUTO: &str = "auto";

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// Enforced.
    pub limit: [f64; 2],
    /// What a slider covers; typing reaches the rest.
    pub slider: [f64; 2],
    pub logarithmic: bool,
}

#[derive(Clone, Debug)]
pub enum ParamKind {
    Number(Bounds),
    Integer(Bounds),
    Seed,
    Toggle,
    Choice(&'static [&'static str]),
    /// A low and a high value.
    Span(Bounds),
    /// An east-west and a north-south value.
    Pair(Bounds),
    /// A value for each of x, y and z.
    Triple(Bounds),
    Color,
    Text,
    /// A file to read, relative to the graph. Its content is part of the cache key.
    File,
    /// Points `[x, y]` within 0..1.
    Curve,
    /// Stops `[position, "#rrggbb"]`.
    Gradient,
    /// Points `[east, north]` in metres.
    Line,
    /// The same, each perhaps with a height and then a width. Either may be `"auto"`.
    Route,
    List(ListSpec),
}

/// A list of rows, each with the same fields.
#[derive(Clone, Debug)]
pub struct ListSpec {
    pub fields: &'static [ParamSpec],
    pub least: usize,
    pub most: usize,
    /// What the inspector's Add button starts a row with.
    pub new_row: Setting,
}

/// When a parameter has an effect. The inspector hides it otherwise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Condition {
    /// Another parameter is one of these choices.
    OneOf(&'static str, &'static [&'static str]),
    /// Another parameter is off its default.
    Changed(&'static str),
    /// The input at this index is wired.
    Wired(usize),
    Unwired(usize),
}

/// What the editor makes of a default when it adds a node. Defaults suit a world of
/// [`USUAL_WORLD_M`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scaling {
    Fixed,
    /// Smaller in a smaller world. In a larger one it keeps the size that it has in nature.
    Shrinks,
    FollowsWorld,
}

const USUAL_WORLD_M: f64 = 10_000.0;

/// How a parameter is dragged in the views.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Handle {
    /// Where the node stands. Its other handles are measured from there.
    Place,
    Radius,
    Bearing,
    /// From end to end along its bearing.
    Length,
    /// From side to side across its bearing.
    Width,
    /// A line that is always closed.
    Outline,
}

#[derive(Clone, Debug)]
pub struct ParamSpec {
    pub key: &'static str,
    pub tip: String,
    pub unit: &'static str,
    pub kind: ParamKind,
    pub default: Setting,
    /// For a parameter that may be `"auto"`: the value to start from when it stops being so.
    pub manual: Option<Setting>,
    pub condition: Option<Condition>,
    pub scaling: Scaling,
    pub handle: Option<Handle>,
}

impl ParamKind {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Number(_) => "number",
            Self::Integer(_) | Self::Seed => "integer",
            Self::Toggle => "boolean",
            Self::Choice(_) => "choice",
            Self::Span(_) => "span",
            Self::Pair(_) => "pair",
            Self::Triple(_) => "triple",
            Self::Color => "color",
            Self::Text => "text",
            Self::File => "path",
            Self::Curve => "curve",
            Self::Gradient => "gradient",
            Self::Line | Self::Route => "line",
            Self::List(_) => "list",
        }
    }

    pub fn limit(&self) -> Option<[f64; 2]> {
        match self {
            Self::Number(bounds) | Self::Integer(bounds) => Some(bounds.limit),
            Self::Span(bounds) | Self::Pair(bounds) | Self::Triple(bounds) => Some(bounds.limit),
            Self::Seed => Some([0.0, f64::from(u32::MAX)]),
            _ => None,
        }
    }
}

impl ParamSpec {
    /// Finds a parameter by its key, in any letter case.
    pub fn find<'a>(specs: &'a [Self], key: &str) -> Result<&'a Self, SettingFault> {
        let found = specs.iter().find(|spec| spec.key.eq_ignore_ascii_case(key));
        found.ok_or_else(|| SettingFault::Unknown {
            key: key.to_owned(),
            hint: did_you_mean(key, specs.iter().map(|spec| spec.key)),
        })
    }

    /// A default or a preset's value as it suits a world of this size, to two figures, if it differs.
    pub fn suited(&self, value: &Setting, world_m: f64) -> Option<Setting> {
        let factor = match self.scaling {
            Scaling::Fixed => 1.0,
            Scaling::Shrinks => (world_m / USUAL_WORLD_M).min(1.0),
            Scaling::FollowsWorld => world_m / USUAL_WORLD_M,
        };
        let [low, high] = self.kind.limit()?;
        let scaled = factor * value.number()?;
        let rounded: f64 = format!("{scaled:.1e}").parse().ok()?;
        (factor != 1.0).then(|| rounded.clamp(low, high).into())
    }

    pub fn value_in<'a>(&'a self, values: &'a Record) -> &'a Setting {
        values.get(self.key).unwrap_or(&self.default)
    }

    pub fn list(&self) -> Option<&ListSpec> {
        match &self.kind {
            ParamKind::List(list) => Some(list),
            _ => None,
        }
    }

    /// Empty for anything but a choice.
    pub fn choices(&self) -> &'static [&'static str] {
        match self.kind {
            ParamKind::Choice(names) => names,
            _ => &[],
        }
    }

    /// The fields of each row. Empty for anything but a list.
    pub fn fields(&self) -> &'static [Self] {
        self.list().map_or(&[], |list| list.fields)
    }

    /// Whether it is a list whose rows each hold a line.
    pub fn holds_strokes(&self) -> bool {
        self.fields()
            .iter()
            .any(|field| matches!(field.kind, ParamKind::Line))
    }

    /// Whether the parameter has an effect, given its siblings' values and which inputs are wired.
    pub fn applies(
        &self,
        siblings: &[Self],
        values: &Record,
        wired: &dyn Fn(usize) -> bool,
    ) -> bool {
        match self.condition {
            None => true,
            Some(Condition::OneOf(key, names)) => {
                let sibling = Self::find(siblings, key).ok();
                let chosen = sibling.and_then(|sibling| sibling.value_in(values).text());
                chosen.is_some_and(|name| names.contains(&name))
            }
            Some(Condition::Changed(key)) => Self::find(siblings, key)
                .is_ok_and(|sibling| *sibling.value_in(values) != sibling.default),
            Some(Condition::Wired(input)) => wired(input),
            Some(Condition::Unwired(input)) => !wired(input),
        }
    }

    /// Whether the parameter, or a field of its rows, names a file.
    pub fn names_files(&self) -> bool {
        matches!(self.kind, ParamKind::File) || self.fields().iter().any(Self::names_files)
    }

    /// Adds the paths of the files that a checked setting names.
    pub fn collect_files(&self, setting: &Setting, files: &mut Vec<String>) {
        if !self.names_files() {
            return;
        }

        if let Some(rows) = setting.rows() {
            for row in rows.iter() {
                for field in self.fields() {
                    field.collect_files(field.value_in(&row.valid), files);
                }
            }
        } else if let Some(path) = setting.text().filter(|path| !path.is_empty()) {
            files.push(path.to_owned());
        }
    }
}
