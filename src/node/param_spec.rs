//! What a parameter may hold, and the check that a setting fits.

use super::{Record, Setting, did_you_mean};
use crate::ops::color::Rgb;

/// The word that leaves an optional parameter to the node.
pub const AUTO: &str = "auto";
const MAX_TEXT_BYTES: usize = 16_384;
const MAX_CONTROL_POINTS: usize = 256;
const MAX_LINE_POINTS: usize = 100_000;
const MAX_POSITION_M: f64 = 1e9;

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
    /// Records of the given fields.
    List {
        fields: Vec<ParamSpec>,
        least: usize,
        most: usize,
    },
}

/// When a parameter has an effect. The inspector hides it otherwise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Condition {
    OneOf(&'static str, &'static [&'static str]),
    /// Another parameter is off its default.
    Changed(&'static str),
    Wired(&'static str),
    Unwired(&'static str),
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
            Self::Line => "line",
            Self::List { .. } => "list",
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
    pub fn find<'a>(specs: &'a [Self], key: &str) -> Result<&'a Self, String> {
        specs.iter().find(|spec| spec.key.eq_ignore_ascii_case(key)).ok_or_else(|| {
            format!("has no parameter \"{key}\"{}", did_you_mean(key, specs.iter().map(|spec| spec.key)))
        })
    }

    /// The setting in its one canonical form, or what is wrong with it, worded to follow the parameter's name.
    pub fn accept(&self, setting: &Setting) -> Result<Setting, String> {
        let wrong = |expected: &str| format!("must be {expected}, not {}", setting.quoted());
        let text = setting.text().map(str::trim);
        if self.manual.is_some() && text.is_some_and(|text| text.eq_ignore_ascii_case(AUTO)) {
            return Ok(AUTO.into());
        }
        let limit = self.kind.limit().unwrap_or_default();
        let numbers = |count: usize, expected: &str| -> Result<Vec<f64>, String> {
            let items = if setting.items().len() == count { setting.items() } else { return Err(wrong(expected)) };
            items.iter().map(|item| within(item, limit)).collect()
        };
        let listed = |numbers: Vec<f64>| numbers.into_iter().map(Setting::from).collect::<Setting>();
        match &self.kind {
            ParamKind::Number(_) => within(setting, limit).map(Setting::from),
            ParamKind::Integer(_) | ParamKind::Seed => match within(setting, limit)? {
                number if number.fract() == 0.0 => Ok(number.into()),
                _ => Err(wrong("a whole number")),
            },
            ParamKind::Toggle => {
                matches!(setting, Setting::Toggle(_)).then(|| setting.clone()).ok_or_else(|| wrong("true or false"))
            }
            ParamKind::Choice(names) => {
                let text = text.ok_or_else(|| wrong(&format!("one of {}", names.join(", "))))?;
                let known = names.iter().find(|name| name.eq_ignore_ascii_case(text));
                let unknown = || format!("cannot be {}{}", setting.quoted(), did_you_mean(text, names.iter().copied()));
                known.map(|name| Setting::from(*name)).ok_or_else(unknown)
            }
            ParamKind::Span(_) => match numbers(2, "[low, high]")? {
                span if span[0] <= span[1] => Ok(listed(span)),
                _ => Err(wrong("[low, high], the lower first")),
            },
            ParamKind::Pair(_) => numbers(2, "[east, north]").map(listed),
            ParamKind::Triple(_) => numbers(3, "[x, y, z]").map(listed),
            ParamKind::Color => color(setting),
            ParamKind::Text | ParamKind::File => match setting.text() {
                Some(text) if text.len() <= MAX_TEXT_BYTES => Ok(setting.clone()),
                Some(_) => Err(format!("is longer than the limit of {MAX_TEXT_BYTES} bytes")),
                None => Err(wrong("text in quotes")),
            },
            ParamKind::Curve => ascending(points(setting, [2, MAX_CONTROL_POINTS], [0.0, 1.0], |y| {
                within(y, [0.0, 1.0]).map(Setting::from)
            })?),
            ParamKind::Gradient => ascending(points(setting, [1, MAX_CONTROL_POINTS], [0.0, 1.0], color)?),
            ParamKind::Line => {
                let limit = [-MAX_POSITION_M, MAX_POSITION_M];
                points(setting, [0, MAX_LINE_POINTS], limit, |north| within(north, limit).map(Setting::from))
            }
            ParamKind::List { fields, least, most } => {
                let entry = |(index, item): (usize, &Setting)| {
                    record(fields, item).map_err(|reason| format!("entry {} {reason}", index + 1))
                };
                counted(setting, [*least, *most])?.iter().enumerate().map(entry).collect()
            }
        }
    }

    /// Whether the parameter has an effect, given its siblings' values and which inputs are wired.
    pub fn applies(&self, siblings: &[Self], values: &Record, wired: &dyn Fn(&str) -> bool) -> bool {
        let sibling = |key: &str| Self::find(siblings, key).ok().map(|spec| (spec.value_in(values), &spec.default));
        match self.condition {
            None => true,
            Some(Condition::OneOf(key, names)) => {
                sibling(key).and_then(|(value, _)| value.text()).is_some_and(|name| names.contains(&name))
            }
            Some(Condition::Changed(key)) => sibling(key).is_some_and(|(value, default)| value != default),
            Some(Condition::Wired(port)) => wired(port),
            Some(Condition::Unwired(port)) => !wired(port),
        }
    }

    pub fn value_in<'a>(&'a self, values: &'a Record) -> &'a Setting {
        values.get(self.key).unwrap_or(&self.default)
    }

    /// Adds the paths of the files that an accepted setting names.
    pub fn collect_files(&self, setting: &Setting, files: &mut Vec<String>) {
        match &self.kind {
            ParamKind::File => files.extend(setting.text().filter(|path| !path.is_empty()).map(str::to_owned)),
            ParamKind::List { fields, .. } => {
                for record in setting.items().iter().filter_map(Setting::record) {
                    fields.iter().for_each(|field| field.collect_files(field.value_in(record), files));
                }
            }
            _ => {}
        }
    }
}

fn within(setting: &Setting, [low, high]: [f64; 2]) -> Result<f64, String> {
    match setting.number() {
        Some(number) if (low..=high).contains(&number) => Ok(number),
        Some(number) if number.is_finite() => Err(format!("must be from {low} to {high}, not {setting}")),
        Some(_) => Err(format!("must be a finite number, not {setting}")),
        None => Err(format!("must be a number, not {}", setting.quoted())),
    }
}

fn color(setting: &Setting) -> Result<Setting, String> {
    let color = setting.text().and_then(Rgb::from_hex);
    color
        .map(|color| color.hex().as_str().into())
        .ok_or_else(|| format!("must be a colour like \"#8a7f6d\", not {}", setting.quoted()))
}

fn counted(setting: &Setting, [least, most]: [usize; 2]) -> Result<&[Setting], String> {
    match setting {
        Setting::List(items) if (least..=most).contains(&items.len()) => Ok(items),
        Setting::List(items) => Err(format!("must have from {least} to {most} entries, not {}", items.len())),
        _ => Err(format!("must be a list, not {}", setting.quoted())),
    }
}

fn points(
    setting: &Setting,
    count: [usize; 2],
    limit: [f64; 2],
    second: impl Fn(&Setting) -> Result<Setting, String>,
) -> Result<Setting, String> {
    let point = |(index, item): (usize, &Setting)| {
        let checked = match item.items() {
            [a, b] => within(a, limit).and_then(|a| Ok([a.into(), second(b)?].into_iter().collect::<Setting>())),
            _ => Err(format!("must be a pair in brackets, not {}", item.quoted())),
        };
        checked.map_err(|reason| format!("point {} {reason}", index + 1))
    };
    counted(setting, count)?.iter().enumerate().map(point).collect()
}

fn ascending(points: Setting) -> Result<Setting, String> {
    let sorted = points.items().is_sorted_by_key(|point| point.items()[0].number());
    if sorted { Ok(points) } else { Err("must list its points from left to right".to_owned()) }
}

fn record(fields: &[ParamSpec], item: &Setting) -> Result<Setting, String> {
    let given = item.record().ok_or_else(|| format!("must be a table, not {}", item.quoted()))?;
    let field = |(key, value): (&String, &Setting)| {
        let spec = ParamSpec::find(fields, key)?;
        Ok((spec.key.to_owned(), spec.accept(value).map_err(|reason| format!("\"{}\" {reason}", spec.key))?))
    };
    given.iter().map(field).collect::<Result<Record, String>>().map(Setting::from)
}
