//! Checking settings against their parameters, and putting each in its one canonical form.

use std::sync::Arc;

use super::param_spec::AUTO;
use super::{
    FromSetting, ListSpec, ParamKind, ParamSpec, Record, Rows, Setting, SettingFault, ValueError,
    Waypoint, did_you_mean,
};
use crate::ops::color::Rgb;

const MAX_TEXT_BYTES: usize = 16_384;
const MAX_CONTROL_POINTS: usize = 256;
const MAX_LINE_POINTS: usize = 100_000;
const POSITIONS_M: [f64; 2] = [-1e9, 1e9];
const UNIT: [f64; 2] = [0.0, 1.0];

/// A table of settings, sorted into what can be used and what is wrong.
#[derive(Default)]
pub struct Checked {
    /// Canonical, under canonical keys. Of a list with a fault, it holds all that fits, so that
    /// an edit which starts from it loses nothing else.
    pub values: Record,
    pub faults: Vec<SettingFault>,
}

impl Checked {
    pub fn new(specs: &[ParamSpec], given: &Record) -> Self {
        let mut checked = Self::default();
        for (key, value) in given {
            match ParamSpec::find(specs, key) {
                Ok(spec) if checked.values.contains_key(spec.key) => {
                    checked
                        .faults
                        .push(SettingFault::Repeated { key: key.clone() });
                }
                Ok(spec) => checked.add(spec, key, value),
                Err(fault) => checked.faults.push(fault),
            }
        }
        checked
    }

    fn add(&mut self, spec: &ParamSpec, key: &str, value: &Setting) {
        let result = match (spec.list(), value.rows()) {
            // Rows were checked as they were stored.
            (Some(list), Some(rows)) => list.verdict(rows).map(|()| value.clone()),
            _ => spec.accept(value),
        };
        let usable = result.map(Some).unwrap_or_else(|cause| {
            self.faults.push(SettingFault::bad(key, cause));
            spec.salvage(value)
        });
        if let Some(usable) = usable {
            self.values.insert(spec.key.to_owned(), usable);
        }
    }
}

impl ParamSpec {
    /// The setting in its canonical form.
    pub fn accept(&self, setting: &Setting) -> Result<Setting, ValueError> {
        let text = setting.text().map(str::trim);
        if self.manual.is_some() && text.is_some_and(|text| text.eq_ignore_ascii_case(AUTO)) {
            return Ok(AUTO.into());
        }

        let limit = self.kind.limit().unwrap_or_default();
        match &self.kind {
            ParamKind::Number(_) => number(setting, limit),
            ParamKind::Integer(_) | ParamKind::Seed => match number(setting, limit)? {
                whole @ Setting::Integer(_) => Ok(whole),
                _ => Err(setting.is_not("a whole number")),
            },
            ParamKind::Toggle => match setting {
                Setting::Toggle(_) => Ok(setting.clone()),
                _ => Err(setting.is_not("true or false")),
            },
            ParamKind::Choice(names) => choice(setting, names),
            ParamKind::Span(_) => {
                let span = numbers(setting, 2, limit, "[low, high]")?;
                match span.pair() {
                    Some([low, high]) if low <= high => Ok(span),
                    _ => Err(setting.is_not("[low, high], the lower first")),
                }
            }
            ParamKind::Pair(_) => numbers(setting, 2, limit, "[east, north]"),
            ParamKind::Triple(_) => numbers(setting, 3, limit, "[x, y, z]"),
            ParamKind::Color => color(setting),
            ParamKind::Text | ParamKind::File => match setting.text() {
                Some(text) if text.len() <= MAX_TEXT_BYTES => Ok(setting.clone()),
                Some(_) => Err(ValueError::TooLong {
                    limit_bytes: MAX_TEXT_BYTES,
                }),
                None => Err(setting.is_not("text in quotes")),
            },
            ParamKind::Curve => CURVE.accept(setting),
            ParamKind::Gradient => GRADIENT.accept(setting),
            ParamKind::Line => LINE.accept(setting),
            ParamKind::Route => ROUTE.accept(setting),
            ParamKind::List(list) => {
                let rows = list
                    .rows_of(setting)
                    .ok_or_else(|| setting.is_not("a list"))?;
                list.verdict(&rows)?;
                Ok(rows.into())
            }
        }
    }

    /// What can still be used of a setting that is not accepted.
    fn salvage(&self, setting: &Setting) -> Option<Setting> {
        match &self.kind {
            ParamKind::Curve => CURVE.salvage(setting),
            ParamKind::Gradient => GRADIENT.salvage(setting),
            ParamKind::Line => LINE.salvage(setting),
            ParamKind::Route => ROUTE.salvage(setting),
            ParamKind::List(_) if setting.rows().is_some() => Some(setting.clone()),
            ParamKind::List(list) => list.rows_of(setting).map(Setting::from),
            _ => None,
        }
    }
}

impl ListSpec {
    /// Checks each entry of a list. One with a fault is kept, and marked.
    pub fn rows_of(&self, setting: &Setting) -> Option<Rows> {
        let mut rows = Rows::default();
        for entry in setting.entries()? {
            self.push(&mut rows, entry);
        }
        Some(rows)
    }

    pub fn push(&self, rows: &mut Rows, entry: &Setting) {
        let Some(record) = entry.record() else {
            let fault = SettingFault::NotATable {
                found: entry.quoted(),
            };
            return rows.push(entry.clone(), Arc::default(), Some(fault), &[]);
        };

        let Checked { values, faults } = Checked::new(self.fields, record);
        let mut choices = Vec::new();
        for field in self.fields {
            let made = field.value_in(&values).text();
            let name = field.choices().iter().find(|&&name| Some(name) == made);
            choices.extend(name.map(|&name| (field.key, name)));
        }

        let valid = Arc::new(values);
        match faults.into_iter().next() {
            None => rows.push(Setting::Record(valid.clone()), valid, None, &choices),
            fault => rows.push(entry.clone(), valid, fault, &choices),
        }
    }

    fn verdict(&self, rows: &Rows) -> Result<(), ValueError> {
        count(rows.count(), [self.least, self.most])?;
        match rows.first_fault() {
            Some((index, fault)) => Err(ValueError::Row {
                index,
                fault: Box::new(fault.clone()),
            }),
            None => Ok(()),
        }
    }
}

/// The rules for one kind of list of pairs.
struct PointList {
    count: [usize; 2],
    first_limit: [f64; 2],
    second: fn(&Setting) -> Result<Setting, ValueError>,
    /// Whether the first numbers must rise.
    ordered: bool,
    /// Whether a height and a width may follow.
    has_extras: bool,
}

const CURVE: PointList = PointList {
    count: [2, MAX_CONTROL_POINTS],
    first_limit: UNIT,
    second: |y| number(y, UNIT),
    ordered: true,
    has_extras: false,
};

const GRADIENT: PointList = PointList {
    count: [1, MAX_CONTROL_POINTS],
    first_limit: UNIT,
    second: color,
    ordered: true,
    has_extras: false,
};

const LINE: PointList = PointList {
    count: [0, MAX_LINE_POINTS],
    first_limit: POSITIONS_M,
    second: |north| number(north, POSITIONS_M),
    ordered: false,
    has_extras: false,
};

const ROUTE: PointList = PointList {
    has_extras: true,
    ..LINE
};

impl PointList {
    fn point(&self, item: &Setting) -> Result<Setting, ValueError> {
        if self.has_extras {
            return waypoint(item);
        }
        let [first, second] = item.items() else {
            return Err(item.is_not("a pair in brackets"));
        };
        Ok([number(first, self.first_limit)?, (self.second)(second)?]
            .into_iter()
            .collect())
    }

    fn accept(&self, setting: &Setting) -> Result<Setting, ValueError> {
        let Setting::List(items) = setting else {
            return Err(setting.is_not("a list"));
        };
        count(items.len(), self.count)?;

        let mut points = Vec::with_capacity(items.len());
        for (index, item) in items.iter().enumerate() {
            let point = self.point(item);
            points.push(point.map_err(|cause| ValueError::Point {
                index,
                cause: cause.into(),
            })?);
        }

        if self.ordered && !points.is_sorted_by_key(first_number) {
            return Err(ValueError::Unordered);
        }
        Ok(points.into_iter().collect())
    }

    /// The points that fit, if there are enough.
    fn salvage(&self, setting: &Setting) -> Option<Setting> {
        let fitting = setting
            .items()
            .iter()
            .filter_map(|item| self.point(item).ok());
        let mut points: Vec<Setting> = fitting.collect();
        if self.ordered {
            points.sort_by(|a, b| first_number(a).total_cmp(&first_number(b)));
        }
        (points.len() >= self.count[0].max(1)).then(|| points.into_iter().collect())
    }
}

fn waypoint(item: &Setting) -> Result<Setting, ValueError> {
    const LIMITS: [[f64; 2]; 4] = [POSITIONS_M, POSITIONS_M, [-1e5, 1e5], [0.0, 1e5]];

    if !(2..=LIMITS.len()).contains(&item.items().len()) {
        return Err(item.is_not("[east, north], perhaps with a height and a width after them"));
    }
    for (index, (part, limit)) in item.items().iter().zip(LIMITS).enumerate() {
        if index < 2
            || !part
                .text()
                .is_some_and(|text| text.trim().eq_ignore_ascii_case(AUTO))
        {
            number(part, limit)?;
        }
    }
    Ok(Waypoint::from_setting(item).into())
}

fn first_number(point: &Setting) -> f64 {
    point
        .items()
        .first()
        .and_then(Setting::number)
        .unwrap_or_default()
}

fn count(found: usize, [least, most]: [usize; 2]) -> Result<(), ValueError> {
    if (least..=most).contains(&found) {
        Ok(())
    } else {
        Err(ValueError::WrongCount { least, most, found })
    }
}

fn number(setting: &Setting, limit: [f64; 2]) -> Result<Setting, ValueError> {
    match setting.number() {
        Some(number) if (limit[0]..=limit[1]).contains(&number) => Ok(number.into()),
        Some(number) if number.is_finite() => Err(ValueError::OutOfRange {
            limit,
            found: setting.quoted(),
        }),
        Some(_) => Err(setting.is_not("a finite number")),
        None => Err(setting.is_not("a number")),
    }
}

fn numbers(
    setting: &Setting,
    count: usize,
    limit: [f64; 2],
    expected: &str,
) -> Result<Setting, ValueError> {
    if setting.items().len() != count {
        return Err(setting.is_not(expected));
    }
    setting
        .items()
        .iter()
        .map(|item| number(item, limit))
        .collect()
}

fn choice(setting: &Setting, names: &[&str]) -> Result<Setting, ValueError> {
    let Some(text) = setting.text().map(str::trim) else {
        return Err(setting.is_not(format!("one of {}", names.join(", "))));
    };
    match names.iter().find(|name| name.eq_ignore_ascii_case(text)) {
        Some(&name) => Ok(name.into()),
        None => Err(ValueError::UnknownChoice {
            found: setting.quoted(),
            hint: did_you_mean(text, names.iter().copied()),
        }),
    }
}

fn color(setting: &Setting) -> Result<Setting, ValueError> {
    match setting.text().and_then(Rgb::from_hex) {
        Some(color) => Ok(color.hex().as_str().into()),
        None => Err(setting.is_not("a colour like \"#8a7f6d\"")),
    }
}
