//! Declaring a node's inputs and outputs, so that the compiler checks each use of one.

use std::marker::PhantomData;

use serde::{Deserialize, Serialize};

use super::{Kind, Value};
use crate::ops::Choice;

/// What may be wired to an input.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Accepts {
    /// This kind, or one that converts to it.
    Only(Kind),
    /// A height or a mask, as it is.
    Scalar,
    /// Anything but points.
    Map,
    Anything,
}

impl Accepts {
    pub const HEIGHT: Self = Self::Only(Kind::Height);
    pub const MASK: Self = Self::Only(Kind::Mask);
    pub const COLOR: Self = Self::Only(Kind::Color);

    pub fn admits(self, kind: Kind) -> bool {
        match self {
            Self::Scalar | Self::MASK => matches!(kind, Kind::Height | Kind::Mask),
            Self::COLOR => matches!(kind, Kind::Color | Kind::Mask | Kind::Splat),
            Self::Only(wanted) => kind == wanted,
            Self::Map => kind != Kind::Points,
            Self::Anything => true,
        }
    }

    /// The kind it is drawn and listed as.
    pub fn usual(self) -> Kind {
        match self {
            Self::Only(kind) => kind,
            _ => Kind::Height,
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::Only(kind) => kind.name(),
            Self::Scalar => "height or mask",
            Self::Map => "any map",
            Self::Anything => "any",
        }
    }
}

/// The kind of an output.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Yields {
    Always(Kind),
    /// The kind wired to the first input.
    LikeInput,
    /// A height that knows where it is dry, and travels on with the first output.
    Water,
}

impl Yields {
    /// The kind it is drawn and listed as, while nothing is wired.
    pub fn usual(self) -> Kind {
        match self {
            Self::Always(kind) => kind,
            Self::LikeInput | Self::Water => Kind::Height,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct InputSpec {
    pub name: &'static str,
    pub accepts: Accepts,
    pub required: bool,
    /// Whether, if it is not wired, it reads the water that travels with the first input.
    pub is_water: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct OutputSpec {
    pub name: &'static str,
    pub yields: Yields,
}

/// The type of an input in [`ports!`]. The types are in [`super::port_types`].
pub trait InputType {
    /// What the node reads.
    type Data;
    const ACCEPTS: Accepts;
    const REQUIRED: bool = true;
    const IS_WATER: bool = false;

    /// `value` is of a kind that the input accepts, or `None` if nothing is wired.
    fn read(value: Option<Value>) -> Self::Data;
}

impl<T: InputType> InputType for Option<T> {
    type Data = Option<T::Data>;
    const ACCEPTS: Accepts = T::ACCEPTS;
    const REQUIRED: bool = false;
    const IS_WATER: bool = T::IS_WATER;

    fn read(value: Option<Value>) -> Self::Data {
        value.map(|value| T::read(Some(value)))
    }
}

/// The type of an output in [`ports!`].
pub trait OutputType {
    /// What the node returns.
    type Data;
    const YIELDS: Yields;

    fn wrap(data: Self::Data) -> Value;
}

/// One input of a node, by which it asks for and reads what is wired there.
pub struct Input<T> {
    pub index: usize,
    pub name: &'static str,
    marker: PhantomData<fn() -> T>,
}

impl<T> Clone for Input<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Input<T> {}

impl<T: InputType> Input<T> {
    pub const fn new(index: usize, name: &'static str) -> Self {
        Self {
            index,
            name,
            marker: PhantomData,
        }
    }

    pub const fn spec(self) -> InputSpec {
        InputSpec {
            name: self.name,
            accepts: T::ACCEPTS,
            required: T::REQUIRED,
            is_water: T::IS_WATER,
        }
    }
}

/// A node's inputs and outputs. Implement it with [`ports!`].
pub trait Ports {
    /// A struct with a field for each output.
    type Outputs: Into<Vec<Value>>;
    const INPUTS: &'static [InputSpec];
    const OUTPUTS: &'static [OutputSpec];
}

/// Declares a node's ports, whose names and order are permanent.
///
/// It defines the constant `IN`, with a field for each input, and the struct `Outputs`.
macro_rules! ports {
    ($node:ident {
        inputs { $($input:ident: $input_type:ty),* $(,)? }
        outputs { $($output:ident: $output_type:ty),* $(,)? }
    }) => {
        // A node with no inputs, or no outputs, leaves part of this unused.
        #[allow(dead_code, unused_imports, unused_variables)]
        mod ports {
            use $crate::node::Value;
            use $crate::node::port::{Input, InputSpec, OutputSpec, OutputType, Ports};
            use $crate::node::port_types::*;

            #[allow(non_camel_case_types)]
            enum Index { $($input),* }

            pub struct Inputs { $(pub $input: Input<$input_type>),* }

            pub const IN: Inputs = Inputs {
                $($input: Input::new(Index::$input as usize, stringify!($input))),*
            };

            pub struct Outputs { $(pub $output: <$output_type as OutputType>::Data),* }

            impl From<Outputs> for Vec<Value> {
                fn from(outputs: Outputs) -> Self {
                    vec![$(<$output_type as OutputType>::wrap(outputs.$output)),*]
                }
            }

            impl Ports for super::$node {
                type Outputs = Outputs;
                const INPUTS: &'static [InputSpec] = &[$(IN.$input.spec()),*];
                const OUTPUTS: &'static [OutputSpec] = &[$(OutputSpec {
                    name: stringify!($output),
                    yields: <$output_type as OutputType>::YIELDS,
                }),*];
            }
        }
        #[allow(unused_imports)]
        use ports::{IN, Outputs};
    };
}
pub(crate) use ports;
