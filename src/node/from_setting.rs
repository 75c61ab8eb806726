//! Reading checked settings as Rust types.

use std::marker::PhantomData;

use super::param_spec::AUTO;
use super::{ParamSpec, Record, Rows, Setting};
use crate::ops::Choice;
use crate::ops::color::{Gradient, Rgb};
use crate::ops::curve::Curve;

/// A struct whose fields are parameters. Implement it with `params!`.
pub trait Params: Sized {
    /// The struct's doc comment.
    fn about() -> String;
    fn specs() -> &'static [ParamSpec];
    /// From settings that their specs have accepted; what is missing takes its default.
    fn read(values: &Record) -> Self;
}

/// Reads a setting that its spec has accepted.
pub trait FromSetting {
    fn from_setting(setting: &Setting) -> Self;
}

/// The rows of a list parameter. A row is read only when it is asked for, so that an edit of one
/// stroke does not read them all.
#[derive(Clone, Debug)]
pub struct List<T> {
    rows: Rows,
    marker: PhantomData<fn() -> T>,
}

impl<T: Params> List<T> {
    pub fn count(&self) -> usize {
        self.rows.count()
    }

    pub fn iter(&self) -> impl Iterator<Item = T> {
        self.rows.iter().map(|row| T::read(&row.valid))
    }

    pub fn read(&self, indices: std::ops::Range<usize>) -> Vec<T> {
        let rows = indices.filter_map(|index| self.rows.get(index));
        rows.map(|row| T::read(&row.valid)).collect()
    }

    /// Whether any row makes this choice. It reads none of them.
    pub fn any_chooses<C: Choice>(&self, choice: C) -> bool {
        let mut fields = T::specs()
            .iter()
            .filter(|field| field.choices() == C::NAMES);
        fields.any(|field| self.rows.any_chooses((field.key, choice.name())))
    }

    pub(super) fn hash_of_first(&self, count: usize) -> Option<blake3::Hash> {
        self.rows.hash_of_first(count)
    }
}

impl<T> PartialEq for List<T> {
    fn eq(&self, other: &Self) -> bool {
        self.rows.hash() == other.rows.hash()
    }
}

impl<T> FromSetting for List<T> {
    fn from_setting(setting: &Setting) -> Self {
        Self {
            rows: setting.rows().cloned().unwrap_or_default(),
            marker: PhantomData,
        }
    }
}

impl FromSetting for f64 {
    fn from_setting(setting: &Setting) -> Self {
        setting.number().unwrap_or_default()
    }
}

impl FromSetting for f32 {
    fn from_setting(setting: &Setting) -> Self {
        f64::from_setting(setting) as f32
    }
}

impl FromSetting for u32 {
    fn from_setting(setting: &Setting) -> Self {
        f64::from_setting(setting) as u32
    }
}

impl FromSetting for bool {
    fn from_setting(setting: &Setting) -> Self {
        setting.toggle().unwrap_or_default()
    }
}

impl FromSetting for String {
    fn from_setting(setting: &Setting) -> Self {
        setting.text().unwrap_or_default().to_owned()
    }
}

impl FromSetting for Rgb {
    fn from_setting(setting: &Setting) -> Self {
        setting.text().and_then(Self::from_hex).unwrap_or_default()
    }
}

impl FromSetting for Curve {
    fn from_setting(setting: &Setting) -> Self {
        Self::new(Vec::from_setting(setting))
    }
}

impl FromSetting for Gradient {
    fn from_setting(setting: &Setting) -> Self {
        let mut stops = Vec::new();
        for stop in setting.items() {
            if let [position, color] = stop.items() {
                stops.push((f32::from_setting(position), Rgb::from_setting(color)));
            }
        }
        Self(stops)
    }
}

impl<T: Choice> FromSetting for T {
    fn from_setting(setting: &Setting) -> Self {
        setting.text().and_then(T::named).unwrap_or(T::ALL[0])
    }
}

impl<T: FromSetting, const N: usize> FromSetting for [T; N] {
    fn from_setting(setting: &Setting) -> Self {
        std::array::from_fn(|index| T::from_setting(&setting.items()[index]))
    }
}

impl<T: FromSetting> FromSetting for Vec<T> {
    fn from_setting(setting: &Setting) -> Self {
        setting.items().iter().map(T::from_setting).collect()
    }
}

impl<T: FromSetting> FromSetting for Option<T> {
    fn from_setting(setting: &Setting) -> Self {
        (setting.text() != Some(AUTO)).then(|| T::from_setting(setting))
    }
}

/// One point of a route.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Waypoint {
    pub position_m: [f64; 2],
    pub height_m: Option<f64>,
    pub width_m: Option<f64>,
}

impl FromSetting for Waypoint {
    fn from_setting(setting: &Setting) -> Self {
        let number = |index: usize| setting.items().get(index)?.number();
        Self {
            position_m: [0, 1].map(|axis| number(axis).unwrap_or_default()),
            height_m: number(2),
            width_m: number(3),
        }
    }
}

/// With nothing after the last number that it has.
impl From<Waypoint> for Setting {
    fn from(point: Waypoint) -> Self {
        let mut items: Vec<Self> = point.position_m.map(Self::from).into();
        match (point.height_m, point.width_m) {
            (height_m, Some(width_m)) => {
                items.extend([height_m.map_or(AUTO.into(), Self::from), width_m.into()]);
            }
            (height_m, None) => items.extend(height_m.map(Self::from)),
        }
        items.into_iter().collect()
    }
}
