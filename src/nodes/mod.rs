//! Every node type: one file a node, and one line in its category's list.

pub mod color;
pub mod drawing;
mod landform;
mod mask;
mod nature;
pub mod output;
mod shaping;
pub mod source;
pub mod surface;
mod v1;

use std::sync::LazyLock;

use crate::node::{Category, Spec};

/// What most node files use.
mod prelude {
    pub use crate::field::math::*;
    pub use crate::field::{Field, Window};
    pub(crate) use crate::node::param::*;
    pub use crate::node::{Accepts, Condition, Context, Kind, Needs, Node, Outputs, Spec, Value};
    pub(crate) use crate::ops::choice;

    /// The outputs of a source that offers its shape both in metres and as a mask.
    pub fn height_and_mask(shape: &Field, height_m: f32) -> Outputs {
        Ok(vec![Value::Height(shape.map(|value| value * height_m)), Value::scalar(Kind::Mask, shape.clone())])
    }
}

static REGISTRY: LazyLock<Vec<Spec>> = LazyLock::new(|| {
    let lists = [
        (Category::Source, source::NODES),
        (Category::Landform, landform::NODES),
        (Category::Shaping, shaping::NODES),
        (Category::Nature, nature::NODES),
        (Category::Mask, mask::NODES),
        (Category::Color, color::NODES),
        (Category::Surface, surface::NODES),
        (Category::Drawing, drawing::NODES),
        (Category::Output, output::NODES),
    ];
    lists.into_iter().flat_map(|(category, list)| list.iter().map(move |spec| Spec { category, ..spec() })).collect()
});

pub fn all() -> &'static [Spec] {
    &REGISTRY
}

/// By type id, in any letter case.
pub fn find(id: &str) -> Option<&'static Spec> {
    all().iter().find(|spec| spec.id.eq_ignore_ascii_case(id.trim()))
}
