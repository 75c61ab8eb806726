//! What flows along a wire.

use std::any::Any;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::facts::Facts;
use crate::field::math::unit;
use crate::field::{Edge, Field, Window};
use crate::ops::choice;
use crate::ops::points::Points;
use crate::ops::splat::Splat;
use crate::ops::water::Water;

choice! {
    #[derive(Serialize, Deserialize)]
    pub enum Kind {
        Height = "height",
        Mask = "mask",
        Color = "color",
        Splat = "splat",
        Points = "points",
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Value {
    /// Metres.
    Height(Field),
    /// 0 to 1.
    Mask(Field),
    /// Red, green and blue in linear light.
    Color([Field; 3]),
    Splat(Splat),
    Points(Points),
    /// To all but an input for water, this is a height: its surface.
    Water(Water),
    /// Private work of a node that is not a map. Never on a wire.
    Facts(Facts),
}

impl Value {
    /// A height, or a mask clamped to its range.
    pub fn scalar(kind: Kind, field: Field) -> Self {
        match kind {
            Kind::Mask => Self::Mask(field.map(unit)),
            _ => Self::Height(field),
        }
    }

    /// What a level has found, and the memory that it takes.
    pub fn facts(facts: impl Serialize + Any + Send + Sync, bytes: usize) -> Self {
        Self::Facts(Facts::new(facts, bytes))
    }

    /// Likewise what a node has loaded, which is never written to the cache on disk.
    pub fn loaded(facts: impl Any + Send + Sync, bytes: usize) -> Self {
        Self::Facts(Facts::fleeting(facts, bytes))
    }

    pub fn kind(&self) -> Option<Kind> {
        match self {
            Self::Height(_) | Self::Water(_) => Some(Kind::Height),
            Self::Mask(_) => Some(Kind::Mask),
            Self::Color(_) => Some(Kind::Color),
            Self::Splat(_) => Some(Kind::Splat),
            Self::Points(_) => Some(Kind::Points),
            Self::Facts(..) => None,
        }
    }

    /// Every field it is made of. A splat's colour comes before its weights.
    pub fn planes(&self) -> Vec<&Field> {
        match self {
            Self::Height(field) | Self::Mask(field) => vec![field],
            Self::Water(water) => vec![&water.surface],
            Self::Color(channels) => channels.iter().collect(),
            Self::Splat(splat) => splat.color.iter().chain(&splat.weights).collect(),
            Self::Points(_) | Self::Facts(..) => Vec::new(),
        }
    }

    /// The field of a height or a mask.
    pub fn into_field(self) -> Option<Field> {
        match self {
            Self::Height(field) | Self::Mask(field) => Some(field),
            Self::Water(water) => Some(water.surface),
            _ => None,
        }
    }

    pub fn into_splat(self) -> Option<Splat> {
        match self {
            Self::Splat(splat) => Some(splat),
            _ => None,
        }
    }

    pub fn into_points(self) -> Option<Points> {
        match self {
            Self::Points(points) => Some(points),
            _ => None,
        }
    }

    /// What [`Self::facts`] was given, if it is a `T`.
    pub fn as_facts<T: DeserializeOwned + Any + Send + Sync>(&self) -> Option<Arc<T>> {
        match self {
            Self::Facts(facts) => facts.get(),
            _ => None,
        }
    }

    /// What [`Self::loaded`] was given, if it is a `T`.
    pub fn as_loaded<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        match self {
            Self::Facts(facts) => facts.get_fleeting(),
            _ => None,
        }
    }

    /// The colour of a colour or a splat, or a mask as grey.
    pub fn color(&self) -> Option<[Field; 3]> {
        match self {
            Self::Color(color) | Self::Splat(Splat { color, .. }) => Some(color.clone()),
            Self::Mask(grey) => Some([grey.clone(), grey.clone(), grey.clone()]),
            _ => None,
        }
    }

    /// The same kind of value with each plane replaced, in the order of [`Self::planes`].
    pub fn map_planes(&self, mut change: impl FnMut(&Field) -> Field) -> Self {
        match self {
            Self::Height(field) => Self::Height(change(field)),
            Self::Water(water) => Self::Height(change(&water.surface)),
            Self::Mask(field) => Self::Mask(change(field)),
            Self::Color(channels) => Self::Color(channels.each_ref().map(change)),
            Self::Splat(splat) => Self::Splat(Splat {
                color: splat.color.each_ref().map(&mut change),
                weights: splat.weights.iter().map(change).collect(),
                materials: splat.materials.clone(),
            }),
            Self::Points(_) | Self::Facts(..) => self.clone(),
        }
    }

    /// The part on `window`, continued past the world's edge where need be.
    pub fn on(&self, window: Window) -> Self {
        match self {
            Self::Points(points) => Self::Points(points.within(window)),
            Self::Height(field) => Self::Height(field.extended(window, Edge::Slope)),
            // It is mirrored with its own ground, so that it still knows where it is dry.
            Self::Water(water) => Self::Water(water.map_planes(|index, plane| {
                plane.extended(window, if index < 2 { Edge::Slope } else { Edge::Mirror })
            })),
            _ => self.map_planes(|plane| plane.extended(window, Edge::Mirror)),
        }
    }

    /// A window of a world that wraps, from one value for each of its [`Window::parts_inside`].
    pub fn gathered(window: Window, parts: &[Self]) -> Self {
        let held = window.mirrored_inside();
        let gather = |planes: Vec<&Field>| Field::gathered(held, &planes);
        match &parts[0] {
            Self::Points(_) => {
                let mut points = Vec::new();
                for (part, inside) in parts.iter().zip(window.parts_inside()) {
                    // A pole's part only repeats a sample of another.
                    if let (Self::Points(own), false) =
                        (part, inside.count() == 1 && inside != held)
                    {
                        points.extend_from_slice(&own.within(inside).0);
                    }
                }
                Self::Points(Points(points.into()))
            }
            Self::Water(first) => Self::Water(first.map_planes(|index, _| {
                gather(
                    parts
                        .iter()
                        .filter_map(|part| Some(part.water()?.planes()[index]))
                        .collect(),
                )
            })),
            first => {
                let mut indices = 0..;
                first.map_planes(|_| {
                    let index = indices.next().unwrap_or_default();
                    gather(parts.iter().map(|part| part.planes()[index]).collect())
                })
            }
        }
    }

    pub fn water(&self) -> Option<&Water> {
        match self {
            Self::Water(water) => Some(water),
            _ => None,
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Points(points) => size_of_val(&*points.0),
            Self::Water(water) => water.planes().iter().map(|plane| plane.bytes()).sum(),
            Self::Facts(facts) => facts.bytes,
            _ => self.planes().iter().map(|plane| plane.bytes()).sum(),
        }
    }
}
