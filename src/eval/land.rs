//! What to evaluate in order to show a node: its output, and the land that output lies on.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Evaluator, NodeError, NodeRun, Quality, Want};
use crate::document::{Graph, NodeIndex, Part, Port, PortPath, Vertex};
use crate::field::{Cancelled, Field, Grid, Progress, Window};
use crate::node::role::TerrainInputs;
use crate::node::{Kind, Role, Value};
use crate::ops::color::mix;
use crate::ops::course::Course;
use crate::ops::material::Source;
use crate::ops::points::Points;
use crate::ops::relief::Relief;
use crate::ops::splat::Splat;

/// What a mask's black and white look like when it is draped over the land, in linear light.
const MASK_COLORS: [[f32; 3]; 2] = [[0.015, 0.02, 0.035], [0.75, 0.72, 0.62]];

/// The output that supplies each part of a land.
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

/// A land, evaluated on one window. A worker sends only what is seen from above.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Land {
    pub relief: Relief,
    /// The mask that is shown, if one is.
    pub mask: Option<Field>,
    #[serde(skip)]
    pub splat: Option<Splat>,
    /// Whether the colour is the splat's own.
    pub colored_by_splat: bool,
    #[serde(skip)]
    pub plants: Points,
    /// Its rivers and roads.
    pub courses: Arc<[Course]>,
}

/// The height that a node's other outputs belong to: its own, or the nearest one upstream.
fn ground_of(graph: &Graph, node: NodeIndex) -> Option<Port> {
    let is_height = |port: &Port| graph.kind(*port) == Some(Kind::Height);
    let wired_height = |node: NodeIndex| {
        graph[node]
            .sources
            .iter()
            .flatten()
            .copied()
            .find(is_height)
    };

    let own = graph
        .through_bypass(Port { node, output: 0 })
        .filter(is_height);
    own.or_else(|| graph.upstream(node).find_map(wired_height))
}

impl LandPorts {
    /// What is wired to a terrain node.
    pub fn of_terrain(graph: &Graph, node: NodeIndex, inputs: TerrainInputs) -> Self {
        let sources = &graph[node].sources;
        Self {
            height: sources[inputs.height],
            color: sources[inputs.color],
            splat: sources[inputs.splat],
            light: sources[inputs.light],
            water: sources[inputs.water],
            plants: sources[inputs.plants],
        }
    }

    /// A terrain node shows all that is wired to it, and an export node its map.
    pub fn of(graph: &Graph, port: Port) -> Self {
        let vertex = &graph[port.node];
        let shown = match vertex.role() {
            Role::Terrain(terrain) => return Self::of_terrain(graph, port.node, terrain.inputs),
            Role::Export(_) => vertex.sources[0],
            // A group with no outputs shows the terrain that is in it.
            _ if vertex.outputs.is_empty() && vertex.part() == Part::Group => {
                let is_terrain =
                    |(_, inner): &(NodeIndex, &Vertex)| matches!(inner.role(), Role::Terrain(_));
                let terrain = graph.members(Some(port.node)).find(is_terrain);
                return terrain.map_or_else(Self::default, |(node, _)| {
                    Self::of(graph, Port { node, output: 0 })
                });
            }
            _ if vertex.part() == Part::Outlet => vertex.sources.first().copied().flatten(),
            _ if !vertex.has_known_ports() => None,
            // A bypassed node that has nothing of its own kind to hand on shows what it is given.
            _ if vertex.entry.bypass => {
                graph
                    .through_bypass(port)
                    .or(vertex.sources.first().copied().flatten())
            }
            _ => graph.through_bypass(port),
        };
        let Some(shown) = shown else {
            return Self::default();
        };

        let height = ground_of(graph, shown.node);
        let ground = Self {
            height,
            ..Self::default()
        };
        // The water that the shown node is told of, unless it has its own. An early version's does
        // not travel, and is found by its name.
        let travelling = height.and_then(|port| Some(graph.water_on(port)?.port));
        let own = height.and_then(|port| {
            let output = graph[port.node].spec()?.find_output("water")?;
            Some(Port { output, ..port })
        });
        let told = graph[shown.node]
            .spec()
            .and_then(|spec| spec.find_input("water"));
        let told = told.and_then(|input| graph[shown.node].sources[input]);
        let water = match height.is_some_and(|port| port.node == shown.node) {
            true => travelling.or(own).or(told),
            false => told.or(travelling).or(own),
        };

        match graph.kind(shown) {
            Some(Kind::Height) if water.is_some() => Self { water, ..ground },
            Some(Kind::Height) | None => Self {
                height: Some(shown),
                ..ground
            },
            // Water would hide a mask.
            Some(Kind::Mask) => Self {
                color: Some(shown),
                ..ground
            },
            Some(Kind::Color) => Self {
                color: Some(shown),
                water,
                ..ground
            },
            Some(Kind::Splat) => Self {
                splat: Some(shown),
                water,
                ..ground
            },
            Some(Kind::Points) => Self {
                plants: Some(shown),
                water,
                ..ground
            },
        }
    }

    /// Of an output that a worker has been told of, if it has.
    pub fn at(graph: &Graph, shown: Option<&PortPath>) -> Self {
        let port = shown.and_then(|path| graph.port_at(path));
        port.map(|port| Self::of(graph, port)).unwrap_or_default()
    }

    /// What to show when no node is chosen: the first terrain, or else the last node that nothing
    /// is wrong with.
    pub fn default_port(graph: &Graph) -> Option<Port> {
        let mut chosen = None;
        for (node, vertex) in graph
            .vertices()
            .filter(|(_, vertex)| vertex.problems.is_empty())
        {
            if let Role::Terrain(_) = vertex.role() {
                return Some(Port { node, output: 0 });
            } else if vertex.scope.is_none() {
                chosen = Some(Port { node, output: 0 });
            }
        }
        chosen
    }

    /// For a picture in which plants would not show, since they are slow to place.
    pub fn without_plants(self) -> Self {
        Self {
            plants: None,
            ..self
        }
    }

    pub fn slots(&self) -> [Option<Port>; 6] {
        [
            self.height,
            self.color,
            self.splat,
            self.light,
            self.water,
            self.plants,
        ]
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

    /// Starts on the textures that must be generated. The coarsest levels of the land leave most cores
    /// idle, and so these are made meanwhile.
    pub fn start_textures(&self, graph: &Graph) {
        let layers = self.splat.iter().flat_map(|&port| graph.layers(port));
        let sources: Vec<Source> = layers.filter_map(|layer| layer.texture.clone()).collect();

        // They leave one thread for the land.
        let lanes = rayon::current_num_threads() - 1;
        for lane in 0..lanes.min(sources.len()) {
            let own: Vec<Source> = sources[lane..].iter().step_by(lanes).cloned().collect();
            rayon::spawn(move || {
                for source in own {
                    source.maps();
                }
            });
        }
    }

    /// The land, or the first error, and the work that was done.
    pub fn evaluate(
        &self,
        evaluator: &mut Evaluator,
        graph: &Graph,
        window: Window,
        quality: Quality,
        progress: &Progress,
    ) -> Result<(Result<Land, NodeError>, Vec<NodeRun>), Cancelled> {
        let outcome = evaluator.evaluate(graph, &self.wants(window), quality, progress)?;
        let values: Result<Vec<Value>, NodeError> = outcome.values.into_iter().collect();
        Ok((values.map(|values| self.land(values, window)), outcome.runs))
    }

    /// `values` has one for each wired port, in order.
    fn land(&self, values: Vec<Value>, window: Window) -> Land {
        let mut values = values.into_iter();
        let [height, color, splat, light, water, plants] =
            self.slots().map(|slot| slot.and_then(|_| values.next()));

        let mask = color.clone().and_then(Value::into_field);
        let [black, white] = MASK_COLORS;
        let painted = match &mask {
            Some(mask) => Some(Field::zip_into([mask], |[value]| {
                mix(black, white, value * value)
            })),
            None => color.as_ref().or(splat.as_ref()).and_then(Value::color),
        };
        // A height wired as the light has no place there.
        let light = light.filter(|light| light.kind() == Some(Kind::Mask));

        let courses = water
            .as_ref()
            .and_then(Value::water)
            .map(|water| water.courses.clone());
        let relief = Relief {
            height: height
                .and_then(Value::into_field)
                .unwrap_or(Field::constant(window, 0.0)),
            color: painted,
            light: light.and_then(Value::into_field),
            water: water.and_then(Value::into_field),
        };
        Land {
            relief,
            mask,
            splat: splat.and_then(Value::into_splat),
            colored_by_splat: color.is_none(),
            plants: plants.and_then(Value::into_points).unwrap_or_default(),
            courses: courses.unwrap_or_default(),
        }
    }
}

impl Land {
    /// With samples left out until at most `side` are left each way. What is not seen from above is
    /// dropped.
    pub fn thinned(&self, side: usize) -> Self {
        let window = self.relief.height.window();
        let step = window.width.max(window.height).div_ceil(side);
        if step == 1 {
            return self.clone();
        }

        let samples = [window.width, window.height].map(|count| count.div_ceil(step).max(2));
        let cell_m = window.grid.cell_m();
        let size_m = [0, 1].map(|axis| cell_m[axis] * (step * (samples[axis] - 1)) as f64);
        let thinner = Grid::new(size_m, samples.map(|count| count as u32)).whole();
        let thin = |field: &Field| {
            Field::from_cells(thinner, |column, row| {
                field.nearest((column * step) as i32, (row * step) as i32)
            })
        };

        let from_above = Self {
            splat: None,
            ..self.clone()
        };
        from_above.map_planes(thin)
    }

    /// With each of its maps changed, and without plants.
    pub fn map_planes(&self, change: impl Fn(&Field) -> Field) -> Self {
        let Relief {
            height,
            color,
            light,
            water,
        } = &self.relief;
        let relief = Relief {
            height: change(height),
            color: color.as_ref().map(|color| color.each_ref().map(&change)),
            light: light.as_ref().map(&change),
            water: water.as_ref().map(&change),
        };
        let splat = self.splat.as_ref().map(|splat| Splat {
            weights: splat.weights.iter().map(&change).collect(),
            materials: splat.materials.clone(),
            color: match &relief.color {
                Some(color) if self.colored_by_splat => color.clone(),
                _ => splat.color.each_ref().map(&change),
            },
        });
        Self {
            relief,
            mask: self.mask.as_ref().map(&change),
            splat,
            colored_by_splat: self.colored_by_splat,
            plants: Points::default(),
            courses: Arc::default(),
        }
    }

    /// Seen from above, in linear light.
    pub fn picture(&self) -> [Field; 3] {
        Relief {
            height: self.relief.height.padded(1),
            ..self.relief.clone()
        }
        .picture()
    }
}
