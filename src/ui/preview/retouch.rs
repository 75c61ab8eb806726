//! A first picture of new strokes, made by retouching the last finished one where they fell.
//!
//! If little lies between the brush and the view, that window is evaluated as it will be built. If
//! something costly does, such as erosion, the finished land is only lifted by as much as the strokes
//! lifted theirs, and the next finished picture shows what became of them.

use std::sync::Arc;

use glam::DVec2;

use super::messages::Picture;
use super::stages::{DRAFT_CELLS, identity};
use crate::document::view::View;
use crate::document::{Graph, NodeIndex, Port, Vertex};
use crate::eval::{Evaluator, Land, LandPorts, NodeKeys, NodeRun, Quality, Want};
use crate::field::math::unit;
use crate::field::{Field, Grid, Progress, Window, Wrap};
use crate::node::{Kind, ParamSpec, Rows, Setting};
use crate::ops::relief::Relief;
use crate::ops::slope;
use crate::render::sun;

/// A larger window is retouched on a coarser grid, to be ready within a frame.
const MOST_SAMPLES: usize = 200 * 200;
/// Over all the nodes that run for it.
const MOST_SAMPLES_MADE: usize = 5 * MOST_SAMPLES;
/// A window fades into the whole over a tenth of each side, which must be clear of the strokes.
const MARGIN: f64 = 0.14;
/// Windows end on multiples of this many cells, so that most points of a brush find the same one, and
/// with it the checkpoint of the earlier strokes.
const SNAP_CELLS: i32 = 16;

/// The last picture that was no draft, and what it was made from.
pub struct Finished {
    pub graph: Arc<Graph>,
    pub ports: LandPorts,
    /// By node.
    pub keys: Vec<NodeKeys>,
    pub whole: Picture,
    pub close_up: Option<Picture>,
}

/// The south-west and north-east corners.
type Bounds = [DVec2; 2];

fn strokes_of(vertex: &Vertex) -> Option<&Rows> {
    let resolved = vertex.resolved()?;
    resolved.spec.strokes()?.value_in(&resolved.values).rows()
}

/// All that the strokes can reach which are in one list and not the other. `None` if they are no brush's.
fn touched(before: &Vertex, after: &Vertex) -> Option<Bounds> {
    let fields = after.spec()?.strokes()?.fields();
    let radius = ParamSpec::find(fields, "radius").ok()?;
    let points = ParamSpec::find(fields, "points").ok()?;

    let lists = [strokes_of(before)?, strokes_of(after)?];
    let mut shared = lists[0].count().min(lists[1].count());
    while lists[0].hash_of_first(shared) != lists[1].hash_of_first(shared) {
        shared -= 1;
    }

    let mut bounds: Option<Bounds> = None;
    for list in lists {
        for row in (shared..list.count()).filter_map(|index| list.get(index)) {
            let radius_m = radius.value_in(&row.valid).number()?;
            for point in points
                .value_in(&row.valid)
                .items()
                .iter()
                .filter_map(Setting::pair)
            {
                let point = DVec2::from(point);
                let [low, high] = bounds.unwrap_or([point; 2]);
                bounds = Some([low.min(point - radius_m), high.max(point + radius_m)]);
            }
        }
    }
    bounds
}

fn window_around(grid: Grid, [low, high]: Bounds) -> Option<Window> {
    let margin = MARGIN * (high - low);
    let window = grid.enclosing((low - margin).into(), (high + margin).into());
    let snapped = |index: i32| index.div_euclid(SNAP_CELLS) * SNAP_CELLS;
    let last = window.last().map(|index| snapped(index) + SNAP_CELLS);
    let window = Window::between(grid, window.first().map(snapped), last);

    // It may reach past an edge, but one picture cannot show both sides of a seam.
    let is_whole = grid.wrap == Wrap::None || grid.whole().contains(&window);
    (is_whole && window.intersection(&grid.whole()).is_some()).then_some(window)
}

/// Whether the strokes of `node` would show elsewhere than they were drawn.
fn is_moved(graph: &Graph, node: NodeIndex, ports: LandPorts) -> bool {
    let mut behind = ports.wired().flat_map(|port| graph.upstream(port.node));
    behind.any(|mover| {
        graph[mover].spec().is_some_and(|spec| spec.moves_land)
            && graph.upstream(mover).any(|other| other == node)
    })
}

impl Finished {
    /// The one node that has other strokes in `graph`, as it was and is, if nothing else has changed.
    fn redrawn(
        &self,
        graph: &Graph,
        keys: &[NodeKeys],
        ports: LandPorts,
    ) -> Option<[NodeIndex; 2]> {
        let undrawn = |ports: LandPorts, keys: &[NodeKeys]| {
            ports
                .slots()
                .map(|slot| slot.map(|port| (keys[port.node.index()].undrawn, port.output)))
        };
        if undrawn(self.ports, &self.keys) != undrawn(ports, keys) {
            return None;
        }

        let mut changed = Vec::new();
        for (node, vertex) in graph
            .vertices()
            .filter(|(_, vertex)| strokes_of(vertex).is_some())
        {
            let before = self.graph.index_of(&vertex.path)?;
            if self.keys[before.index()].own != keys[node.index()].own {
                changed.push([before, node]);
            }
        }
        let [before, node] = *changed.first().filter(|_| changed.len() == 1)?;
        let is_seen = identity(ports, keys) != identity(self.ports, &self.keys);
        is_seen.then_some([before, node])
    }

    /// The finest land in hand around some strokes, and the finest window on it that is small enough.
    fn land_around(&self, bounds: Bounds) -> Option<(&Land, Window)> {
        let holds = |picture: &&Picture| {
            let own = picture.land.relief.height.window();
            let inside = window_around(own.grid, bounds)
                .and_then(|window| window.intersection(&own.grid.whole()));
            inside.is_some_and(|window| own.contains(&window))
        };
        let land = &self.close_up.iter().chain([&self.whole]).find(holds)?.land;

        let mut grid = land.relief.height.window().grid;
        let mut window = window_around(grid, bounds)?;
        while window.count() > MOST_SAMPLES {
            if grid.cells() <= DRAFT_CELLS {
                return None;
            }
            grid = grid.level(grid.cells().next_power_of_two() / 2);
            window = window_around(grid, bounds)?;
        }
        Some((land, window))
    }

    /// The land around the strokes that `graph` has changed, if that is all and it is quick to find, and the
    /// work that was done on `graph`.
    pub fn retouched(
        &self,
        evaluator: &mut Evaluator,
        graph: &Graph,
        keys: &[NodeKeys],
        ports: LandPorts,
        view: &View,
    ) -> Option<(Land, Vec<NodeRun>)> {
        let [before, node] = self.redrawn(graph, keys, ports)?;
        if is_moved(graph, node, ports) {
            return None;
        }
        let bounds = touched(&self.graph[before], &graph[node])?;
        let (land, window) = self.land_around(bounds)?;

        let ports = ports.without_plants();
        if is_quick(evaluator, graph, &ports.wants(window)) {
            let evaluated = ports.evaluate(
                evaluator,
                graph,
                window,
                Quality::Final,
                &Progress::default(),
            );
            let (land, runs) = evaluated.ok()?;
            return Some((land.ok()?, runs));
        }

        let drawn = Port { node, output: 0 };
        let feeds_height = graph
            .upstream(ports.height?.node)
            .any(|other| other == node);
        if graph.kind(drawn) != Some(Kind::Height) || !feeds_height {
            return None;
        }
        let (after, runs) = height(evaluator, graph, drawn, window)?;
        let (before, _) = height(
            evaluator,
            &self.graph,
            Port {
                node: before,
                ..drawn
            },
            window,
        )?;
        let rise = Field::zip([&after, &before], |[after, before]| after - before);
        Some((lifted(land, &rise, view), runs))
    }
}

/// `land` on the window of `rise`, and higher by that.
fn lifted(land: &Land, rise: &Field, view: &View) -> Land {
    let mut land = land.map_planes(|plane| plane.picked(rise.window()));
    let Relief {
        height,
        water,
        light,
        ..
    } = &mut land.relief;
    let lift = |level: &Field| Field::zip([level, rise], |[z, rise]| z + rise);
    let facing = |height: &Field| slope::facing(&height.padded(1), sun(view).direction());

    let before = height.clone();
    *height = lift(&before);
    *water = water.as_ref().map(lift);
    // The 2D view shows relief only by baked light, where there is any.
    *light = light.as_ref().map(|light| {
        Field::zip(
            [light, &facing(height), &facing(&before)],
            |[light, after, before]| unit(light + (after - before)),
        )
    });
    land
}

fn is_quick(evaluator: &mut Evaluator, graph: &Graph, wants: &[Want]) -> bool {
    evaluator.samples_to_make(graph, wants, Quality::Final) <= MOST_SAMPLES_MADE
}

fn height(
    evaluator: &mut Evaluator,
    graph: &Graph,
    port: Port,
    window: Window,
) -> Option<(Field, Vec<NodeRun>)> {
    let wants = [(port, window)];
    if !is_quick(evaluator, graph, &wants) {
        return None;
    }
    let outcome = evaluator.evaluate(graph, &wants, Quality::Final, &Progress::default());
    let mut outcome = outcome.ok()?;
    Some((outcome.values.remove(0).ok()?.into_field()?, outcome.runs))
}
