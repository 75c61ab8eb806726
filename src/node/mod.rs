//! What a node is: its spec, parameters and ports, and what it may ask of the evaluator.

mod accept;
mod context;
mod definition;
mod facts;
pub mod formula;
mod from_setting;
mod needs;
pub mod param;
mod param_spec;
pub mod port;
pub mod port_types;
mod registry;
pub mod role;
mod seam;
mod setting;
mod setting_error;
mod setting_toml;
mod spec;
mod suggest;
mod value;

pub use accept::Checked;
pub use context::{Checkpoint, Context, Failure, Pieces, Supply};
pub use definition::Node;
pub use formula::Bindings;
pub use from_setting::{FromSetting, List, Params, Waypoint};
pub use needs::{LevelMemory, Need, Needs, Source};
pub use param_spec::{AUTO, Bounds, Condition, Handle, ListSpec, ParamKind, ParamSpec, Scaling};
pub use port::{Accepts, Input, InputSpec, Yields};
pub use registry::Registry;
pub use role::Role;
pub use seam::Seam;
pub use setting::{Record, Rows, Setting};
pub use setting_error::{Owner, SettingError, SettingFault, ValueError};
pub use spec::{Category, Migration, Runner, Spec};
pub use suggest::did_you_mean;
pub use value::{Kind, Value};
