//! The types that a port may have. An input may also be an `Option` of one.

use super::port::{Accepts, InputType, OutputType, Yields};
use super::{Kind, Value};
use crate::field::Field;
use crate::ops;

/// A field in metres.
pub struct Height;
/// A field from 0 to 1. A height wired to it is scaled over its range.
pub struct Mask;
/// Red, green and blue in linear light. A mask wired to it is grey, and a splat gives its colour.
pub struct Color;
pub struct Splat;
pub struct Points;
/// The water on a land. An input reads as its surface, or whole by [`super::Context::water`].
pub struct Water;
/// An input that takes a height or a mask, as it is.
pub struct Scalar;
/// An input that takes anything but points.
pub struct AnyMap;
/// An input that takes any kind.
pub struct Anything;
/// An output of the kind wired to the first input.
pub struct LikeInput;

macro_rules! input_type {
    ($name:ident, $accepts:expr, $data:ty, $convert:expr) => {
        impl InputType for $name {
            type Data = $data;
            const ACCEPTS: Accepts = $accepts;

            fn read(value: Option<Value>) -> $data {
                let value = value.expect("a node runs only with its required inputs wired");
                $convert(value).expect("a graph checks the kind of each wire")
            }
        }
    };
}

input_type!(Height, Accepts::HEIGHT, Field, Value::into_field);
input_type!(Mask, Accepts::MASK, Field, Value::into_field);
input_type!(Scalar, Accepts::Scalar, Field, Value::into_field);
input_type!(Color, Accepts::COLOR, [Field; 3], |value: Value| value
    .color());
input_type!(
    Splat,
    Accepts::Only(Kind::Splat),
    ops::splat::Splat,
    Value::into_splat
);
input_type!(
    Points,
    Accepts::Only(Kind::Points),
    ops::points::Points,
    Value::into_points
);
input_type!(AnyMap, Accepts::Map, Value, Some);
input_type!(Anything, Accepts::Anything, Value, Some);

macro_rules! output_type {
    ($name:ident, $data:ty) => {
        impl OutputType for $name {
            type Data = $data;
            const YIELDS: Yields = Yields::Always(Kind::$name);

            fn wrap(data: $data) -> Value {
                Value::$name(data)
            }
        }
    };
}

output_type!(Height, Field);
output_type!(Mask, Field);
output_type!(Color, [Field; 3]);
output_type!(Splat, ops::splat::Splat);
output_type!(Points, ops::points::Points);

impl OutputType for LikeInput {
    type Data = Value;
    const YIELDS: Yields = Yields::LikeInput;

    fn wrap(value: Value) -> Value {
        value
    }
}

impl InputType for Water {
    type Data = Field;
    const ACCEPTS: Accepts = Accepts::HEIGHT;
    const IS_WATER: bool = true;

    fn read(value: Option<Value>) -> Field {
        Height::read(value)
    }
}

impl OutputType for Water {
    type Data = ops::water::Water;
    const YIELDS: Yields = Yields::Water;

    fn wrap(water: Self::Data) -> Value {
        Value::Water(water)
    }
}
