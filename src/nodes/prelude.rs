//! What most node files use.

pub use crate::field::math::*;
pub use crate::field::{Field, Window};
pub(crate) use crate::node::param::*;
pub(crate) use crate::node::port::ports;
pub use crate::node::{Context, Failure, Kind, List, Needs, Node, Role, SettingFault, Spec, Value};
pub(crate) use crate::ops::choice;
