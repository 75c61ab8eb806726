//! What to evaluate in order to show a node: its output, and the land that output lies on.

use super::{Evaluator, NodeError, Quality, Run, Want};
use crate::document::{Graph, NodeIndex, Port};
use crate::field::{Cancelled, Field, Grid, Progress, Window};
use crate::node::{Kind, Value};
use crate::ops::color::mix;
use crate::ops::points::Points;
use crate::ops::relief::Relief;
use crate::ops::splat::Splat;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LandPorts {
    pub height: Option<Port>,
    /// A colour, or a mask, to drape over the height.
    pub color: Option<Port>,
    pub splat: Option<Port>,
    pub light: Option<Port>,
    pub water: Option<Port>,
    pub plants: Option<Port>,
}

/// A land, evaluated on one window.
#[derive(Clone, Debug)]
pub struct Land {
    pub relief: Relief,
    /// The mask that is shown, if one is.
    pub mask: Option<Field>,
    pub splat: Option<Splat>,
    /// Whether the colour is the splat's own.
    pub colored_by_splat: bool,
    pub plants: Points,
}

/// The height that a node's other outputs belong to: its own, or the nearest one upstream.
fn ground_of(graph: &Graph, node: NodeIndex) -> Option<Port> {
    let heights = |node: NodeIndex| {
        graph[node].sources.iter().flatten().copied().find(|&port| graph.kind(port) == Some(Kind::Height))
    };
    let own = graph.through_bypass(Port { node, output: 0 }).filter(|&port| graph.kind(port) == Some(Kind::Height));
    own.or_else(|| graph.upstream(node).find_map(heights))
}

impl LandPorts {
    /// A terrain node shows all that is wired to it, and an export node its map.
    pub fn of(graph: &Graph, port: Port) -> Self {
        let vertex = &graph[port.node];
        let Some(spec) = vertex.spec() else { return Self::default() };
        if spec.id == "terrain" {
            let [height, color, splat, light, water, plants] =
                ["height", "color", "splat", "light", "water", "plants"].map(|name| vertex.source(name));
            return Self { height, color, splat, light, water, plants };
        }
        let shown = if spec.outputs.is_empty() { vertex.sources[0] } else { graph.through_bypass(port) };
        let Some(shown) = shown else { return Self::default() };
        let ground = Self { height: ground_of(graph, shown.node), ..Self::default() };
        let water = ground
            .height
            .and_then(|port| Some(Port { output: graph[port.node].spec()?.find_output("water").ok()?, ..port }));
        match graph.kind(shown) {
            Some(Kind::Height) if water.is_some() => Self { water, ..ground },
            Some(Kind::Height) | None => Self { height: Some(shown), ..ground },
            // Water would hide a mask.
            Some(Kind::Mask) => Self { color: Some(shown), ..ground },
            Some(Kind::Color) => Self { color: Some(shown), water, ..ground },
            Some(Kind::Splat) => Self { splat: Some(shown), water, ..ground },
            Some(Kind::Points) => Self { plants: Some(shown), water, ..ground },
        }
    }

    /// What to show when no node is chosen: the first terrain, or else the last node that nothing is wrong with.
    pub fn default_port(graph: &Graph) -> Option<Port> {
        let terrain = graph
            .vertices()
            .find(|(_, vertex)| vertex.entry.type_id() == "terrain" && vertex.problems.is_empty())
            .map(|(node, _)| node);
        let last = || graph.vertices().filter(|(_, vertex)| vertex.problems.is_empty()).last().map(|(node, _)| node);
        terrain.or_else(last).map(|node| Port { node, output: 0 })
    }

    pub fn slots(&self) -> [Option<Port>; 6] {
        [self.height, self.color, self.splat, self.light, self.water, self.plants]
    }

    pub fn wired(&self) -> impl Iterator<Item = Port> + use<> {
        self.slots().into_iter().flatten()
    }

    pub fn wants(&self, window: Window) -> Vec<Want> {
        self.wired().map(|port| (port, window)).collect()
    }

    /// Whether all of it goes on beyond the world's edge.
    pub fn is_endless(&self, graph: &Graph) -> bool {
        self.height.is_some() && self.wired().all(|port| graph[port.node].endless)
    }

    /// The land, or the first error, and the work that was done.
    pub fn evaluate(
        &self,
        evaluator: &mut Evaluator,
        graph: &Graph,
        window: Window,
        quality: Quality,
        progress: &Progress,
    ) -> Result<(Result<Land, NodeError>, Vec<Run>), Cancelled> {
        let outcome = evaluator.evaluate(graph, &self.wants(window), quality, progress)?;
        let values = outcome.values.into_iter().collect::<Result<Vec<Value>, NodeError>>();
        Ok((values.map(|values| self.land(values, window)), outcome.runs))
    }

    fn land(&self, values: Vec<Value>, window: Window) -> Land {
        let mut values = values.into_iter();
        let [height, color, splat, light, water, plants] = self.slots().map(|slot| slot.and_then(|_| values.next()));
        let field = |value: Option<Value>| value.as_ref().and_then(Value::field).cloned();
        let (mask, colored_by_splat) = (field(color.clone()), color.is_none());
        let draped = mask.as_ref().map(|mask| {
            Field::zip_into([mask], |[value]| mix([0.015, 0.02, 0.035], [0.75, 0.72, 0.62], value * value))
        });
        let color = draped.or_else(|| color.as_ref().or(splat.as_ref())?.color());
        // A height wired as the light has no place there.
        let light = field(light.filter(|light| light.kind() == Some(Kind::Mask)));
        Land {
            relief: Relief {
                height: field(height).unwrap_or(Field::constant(window, 0.0)),
                color,
                light,
                water: field(water),
            },
            mask,
            splat: if let Some(Value::Splat(splat)) = splat { Some(splat) } else { None },
            colored_by_splat,
            plants: if let Some(Value::Points(points)) = plants { points } else { Points::default() },
        }
    }
}

impl Land {
    /// With samples left out until at most `side` are left each way. What is not seen from above is dropped.
    pub fn thinned(&self, side: usize) -> Self {
        let window = self.relief.height.window();
        let step = window.width.max(window.height).div_ceil(side);
        if step == 1 {
            return self.clone();
        }
        let [width, height] = [window.width, window.height].map(|count| count.div_ceil(step).max(2));
        let size_m =
            [(0, width), (1, height)].map(|(axis, count)| window.grid.cell_m()[axis] * (step * (count - 1)) as f64);
        let thin = |field: &Field| {
            Field::from_cells(Grid::new(size_m, [width as u32, height as u32]).whole(), |column, row| {
                field.nearest((column * step) as i32, (row * step) as i32)
            })
        };
        let Relief { height, color, light, water } = &self.relief;
        let relief = Relief {
            height: thin(height),
            color: color.as_ref().map(|color| color.each_ref().map(thin)),
            light: light.as_ref().map(thin),
            water: water.as_ref().map(thin),
        };
        Self {
            relief,
            mask: self.mask.as_ref().map(thin),
            splat: None,
            colored_by_splat: self.colored_by_splat,
            plants: Points::default(),
        }
    }

    /// Seen from above, in linear light.
    pub fn picture(&self) -> [Field; 3] {
        Relief { height: self.relief.height.padded(1), ..self.relief.clone() }.picture()
    }
}
