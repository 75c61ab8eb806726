//! What most node files use.

pub use crate::field::math::*;
pub use crate::field::{Field, Window, Wrap};
pub(crate) use crate::node::param::*;
pub(crate) use crate::node::port::ports;
pub use crate::node::{
    Context, Failure, Handle, Kind, List, Needs, Node, Role, Seam, SettingFault, Spec, Value,
};
pub use crate::ops::charts::Pattern;
pub(crate) use crate::ops::choice;
pub use serde::{Deserialize, Serialize};
