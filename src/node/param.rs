//! Declaring parameters: each once, with its type, default, unit, ranges and tooltip.

use std::marker::PhantomData;

use super::param_spec::AUTO;
use super::{
    Bounds, Condition, Handle, Input, List, ListSpec, ParamKind, ParamSpec, Params, Record,
    Scaling, Setting, Waypoint,
};
use crate::ops::Choice;
use crate::ops::color::{Gradient, Rgb};
use crate::ops::curve::Curve;

/// Declares a struct of parameters. Doc comments become the description and the tooltips.
macro_rules! params {
    (
        $(#[doc = $about:literal])+
        pub struct $name:ident {
            $($(#[doc = $tip:literal])+ $vis:vis $key:ident: $type:ty = $param:expr,)*
        }
    ) => {
        $(#[doc = $about])+
        #[derive(Clone, Debug, PartialEq)]
        pub struct $name { $($(#[doc = $tip])+ $vis $key: $type,)* }

        impl $crate::node::Params for $name {
            fn about() -> String {
                concat!($($about),+).trim().to_owned()
            }

            fn specs() -> &'static [$crate::node::ParamSpec] {
                static SPECS: std::sync::LazyLock<Vec<$crate::node::ParamSpec>> =
                    std::sync::LazyLock::new(|| {
                        vec![$($crate::node::param::Param::<$type>::named(
                            $param,
                            stringify!($key),
                            concat!($($tip),+),
                        )),*]
                    });
                &SPECS
            }

            fn read(_values: &$crate::node::Record) -> Self {
                let mut _settings = Self::specs().iter().map(|spec| spec.value_in(_values));
                Self {
                    $($key: $crate::node::FromSetting::from_setting(
                        _settings.next().expect("one spec a field"),
                    ),)*
                }
            }
        }
    };
}
pub(crate) use params;

/// A parameter being declared, which will be read as a `T`.
pub struct Param<T>(ParamSpec, PhantomData<T>);

fn declare<T>(kind: ParamKind, unit: &'static str, default: Setting) -> Param<T> {
    let spec = ParamSpec {
        key: "",
        tip: String::new(),
        unit,
        kind,
        default,
        manual: None,
        condition: None,
        scaling: Scaling::Fixed,
        handle: None,
    };
    Param(spec, PhantomData)
}

const fn bounds(low: f64, high: f64) -> Bounds {
    Bounds {
        limit: [low, high],
        slider: [low, high],
        logarithmic: false,
    }
}

const ALTITUDES: Bounds = Bounds {
    slider: [0.0, 4000.0],
    ..bounds(-1e5, 1e5)
};

impl<T> Param<T> {
    pub fn named(self, key: &'static str, tip: &str) -> ParamSpec {
        ParamSpec {
            key,
            tip: tip.trim().to_owned(),
            ..self.0
        }
    }

    fn adjust(mut self, change: impl FnOnce(&mut Bounds)) -> Self {
        use ParamKind::{Integer, Number, Pair, Span, Triple};
        if let Number(bounds) | Integer(bounds) | Span(bounds) | Pair(bounds) | Triple(bounds) =
            &mut self.0.kind
        {
            change(bounds);
        }
        self
    }

    pub fn slider(self, low: f64, high: f64) -> Self {
        self.adjust(|bounds| bounds.slider = [low, high])
    }

    pub fn limit(self, low: f64, high: f64) -> Self {
        self.adjust(|bounds| bounds.limit = [low, high])
    }

    pub fn logarithmic(self) -> Self {
        self.adjust(|bounds| bounds.logarithmic = true)
    }

    pub fn unit(mut self, unit: &'static str) -> Self {
        self.0.unit = unit;
        self
    }

    /// The editor starts it smaller in a small world.
    pub fn shrinks(mut self) -> Self {
        self.0.scaling = Scaling::Shrinks;
        self
    }

    /// The editor starts it in proportion to the world.
    pub fn follows_world(mut self) -> Self {
        self.0.scaling = Scaling::FollowsWorld;
        self
    }

    /// Gives it a handle in the views, or takes away the one that its kind has.
    pub fn handle(mut self, handle: impl Into<Option<Handle>>) -> Self {
        self.0.handle = handle.into();
        self
    }

    /// Makes `"auto"` the default, read as `None`.
    pub fn or_auto(self) -> Param<Option<T>> {
        Param(
            ParamSpec {
                manual: Some(self.0.default),
                default: AUTO.into(),
                ..self.0
            },
            PhantomData,
        )
    }

    /// It has an effect only while another parameter is one of these choices.
    pub fn when(self, key: &'static str, names: &'static [&'static str]) -> Self {
        self.only_if(Condition::OneOf(key, names))
    }

    /// It has an effect only while another parameter is off its default.
    pub fn when_changed(self, key: &'static str) -> Self {
        self.only_if(Condition::Changed(key))
    }

    pub fn when_wired<P>(self, input: Input<Option<P>>) -> Self {
        self.only_if(Condition::Wired(input.index))
    }

    pub fn unless_wired<P>(self, input: Input<Option<P>>) -> Self {
        self.only_if(Condition::Unwired(input.index))
    }

    fn only_if(mut self, condition: Condition) -> Self {
        self.0.condition = Some(condition);
        self
    }
}

pub trait Real {}
impl Real for f32 {}
impl Real for f64 {}

pub fn number<T: Real>(default: f64, low: f64, high: f64) -> Param<T> {
    declare(ParamKind::Number(bounds(low, high)), "", default.into())
}

/// From 0 to 1.
pub fn share<T: Real>(default: f64) -> Param<T> {
    number(default, 0.0, 1.0)
}

/// A horizontal size, above zero.
pub fn size<T: Real>(default_m: f64) -> Param<T> {
    number(default_m, 0.01, 1e7)
        .slider(default_m / 25.0, default_m * 10.0)
        .logarithmic()
        .unit("m")
}

/// A length or a rise, which may be zero.
pub fn metres<T: Real>(default_m: f64, slider_m: f64) -> Param<T> {
    number(default_m, 0.0, 1e5).slider(0.0, slider_m).unit("m")
}

/// A height above or below zero.
pub fn altitude<T: Real>(default_m: f64) -> Param<T> {
    declare(ParamKind::Number(ALTITUDES), "m", default_m.into())
}

pub fn degrees<T: Real>(default: f64, low: f64, high: f64) -> Param<T> {
    number(default, low, high).unit("°")
}

/// A bearing, clockwise from north.
pub fn compass<T: Real>(default: f64) -> Param<T> {
    degrees(default, -360.0, 360.0)
        .slider(0.0, 360.0)
        .handle(Handle::Bearing)
}

pub fn count(default: u32, low: u32, high: u32) -> Param<u32> {
    declare(
        ParamKind::Integer(bounds(low.into(), high.into())),
        "",
        Setting::Integer(default.into()),
    )
}

pub fn seed() -> Param<u32> {
    declare(ParamKind::Seed, "", Setting::Integer(0))
}

pub fn toggle(default: bool) -> Param<bool> {
    declare(ParamKind::Toggle, "", Setting::Toggle(default))
}

pub fn one_of<T: Choice>(default: T) -> Param<T> {
    declare(ParamKind::Choice(T::NAMES), "", default.name().into())
}

pub fn span<T: Real>(default: [f64; 2], low: f64, high: f64) -> Param<[T; 2]> {
    declare(ParamKind::Span(bounds(low, high)), "", default.into())
}

pub fn altitudes<T: Real>(default_m: [f64; 2]) -> Param<[T; 2]> {
    declare(ParamKind::Span(ALTITUDES), "m", default_m.into())
}

/// Metres east and north of the world's centre.
pub fn position(default_m: [f64; 2]) -> Param<[f64; 2]> {
    declare(ParamKind::Pair(bounds(-1e7, 1e7)), "m", default_m.into())
        .slider(-5000.0, 5000.0)
        .handle(Handle::Place)
}

pub fn triple<T: Real>(default: [f64; 3], low: f64, high: f64) -> Param<[T; 3]> {
    declare(
        ParamKind::Triple(bounds(low, high)),
        "",
        default.into_iter().map(Setting::from).collect(),
    )
}

pub fn color(default: &str) -> Param<Rgb> {
    declare(ParamKind::Color, "", default.into())
}

pub fn text(default: &str) -> Param<String> {
    declare(ParamKind::Text, "", default.into())
}

pub fn file() -> Param<String> {
    declare(ParamKind::File, "", "".into())
}

fn toml(default: &str) -> Setting {
    Setting::parse(default).expect("a default is valid TOML")
}

pub fn curve(default: &str) -> Param<Curve> {
    declare(ParamKind::Curve, "", toml(default))
}

pub fn gradient(default: &str) -> Param<Gradient> {
    declare(ParamKind::Gradient, "", toml(default))
}

pub fn line(default: &str) -> Param<Vec<[f64; 2]>> {
    declare(ParamKind::Line, "m", toml(default))
}

pub fn route() -> Param<Vec<Waypoint>> {
    declare(ParamKind::Route, "m", toml("[]"))
}

pub fn list<T: Params>(default: &str, least: usize, most: usize) -> Param<List<T>> {
    let list = ListSpec {
        fields: T::specs(),
        least,
        most,
        new_row: Record::new().into(),
    };
    let rows = list
        .rows_of(&toml(default))
        .expect("a list's default is a list");
    declare(ParamKind::List(list), "", rows.into())
}

impl<T> Param<List<T>> {
    /// What the inspector starts a new row with, as a TOML inline table.
    pub fn new_row(mut self, row: &str) -> Self {
        if let ParamKind::List(list) = &mut self.0.kind {
            list.new_row = toml(row);
        }
        self
    }
}
