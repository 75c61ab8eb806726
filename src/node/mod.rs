//! What a node is: its spec, parameters and ports, and what it may ask of the evaluator.

mod context;
mod needs;
pub mod param;
mod param_spec;
mod setting;
mod spec;
mod suggest;
mod value;

pub use context::{Context, Failure, Outputs, Supply};
pub use needs::{Need, Needs, Source};
pub use param::{FromSetting, Params};
pub use param_spec::{Bounds, Condition, ParamKind, ParamSpec};
pub use setting::{Record, Setting};
pub use spec::{Accepts, Category, Input, Node, Spec, Yields};
pub use suggest::did_you_mean;
pub use value::{Kind, Value};
