//! Water, and land made to a brief.

mod brief;
mod cases;
mod drawing;
mod packages;
mod properties;
mod travel;

use orograph::internals::document::Graph;
use orograph::internals::field::Field;
use orograph::internals::ops::course::{Course, CourseKind, Station, heading, left_of, moved};
use orograph::internals::ops::water::Water;

use crate::support::{document, values_on};

/// With every node at its newest version, as `orograph upgrade` leaves it.
fn upgraded(world: &str, nodes: &str) -> Graph {
    let mut document = document(world, nodes);
    for name in document.upgradable() {
        assert_eq!(document.upgrade(&name).unwrap(), []);
    }
    let graph = Graph::new(&document);
    assert_eq!(graph.problems().next(), None);
    graph
}

/// The water that has travelled to a node's height.
fn water_on(graph: &Graph, node: &str) -> Water {
    use orograph::internals::eval::{Evaluator, Quality};

    let port = graph.water_on(graph.port(node).unwrap()).unwrap().port;
    let wants = [(port, graph.world.grid().whole())];
    let outcome = Evaluator::for_building(1 << 28).evaluate(
        graph,
        &wants,
        Quality::Final,
        &Default::default(),
    );
    outcome
        .unwrap()
        .values
        .remove(0)
        .unwrap()
        .water()
        .unwrap()
        .clone()
}

fn field_of(graph: &Graph, address: &str) -> Field {
    values_on(graph, &[address], graph.world.grid().whole())[0].planes()[0].clone()
}

fn of_kind(water: &Water, kind: CourseKind) -> Vec<&Course> {
    water
        .courses
        .iter()
        .filter(|course| course.kind == kind)
        .collect()
}

/// The sample nearest to a position.
fn at(field: &Field, position_m: [f64; 2]) -> f32 {
    let [column, row] = field.window().grid.locate(position_m);
    field.nearest(column.round() as i32, row.round() as i32)
}

fn is_wet(water: &Water, position_m: [f64; 2]) -> bool {
    at(&water.surface, position_m) > at(&water.ground, position_m)
}

fn is_inside(field: &Field, position_m: [f64; 2], margin_m: f64) -> bool {
    let size_m = field.window().grid.size_m;
    (0..2).all(|axis| position_m[axis].abs() + margin_m < 0.5 * size_m[axis])
}

/// A place some way to the left of a station.
fn beside(pair: &[Station], left_m: f64) -> [f64; 2] {
    moved(
        pair[0].position_m,
        left_of(heading(pair[0].position_m, pair[1].position_m)),
        left_m,
    )
}

/// The most that any water stands above the dry ground on both sides of it, along both a row and a
/// column. It reads the maps alone, as an engine would.
fn above_both_banks_m(water: &Water) -> f32 {
    /// Water wider than this many cells is a lake.
    const WIDEST: i32 = 30;

    let window = water.window();
    let depth = |x: i32, y: i32| water.surface.nearest(x, y) - water.ground.nearest(x, y);
    let mut worst_m = 0.0_f32;
    for y in 0..window.height as i32 {
        for x in (0..window.width as i32).filter(|&x| depth(x, y) > 0.0) {
            let bank = |[east, south]: [i32; 2]| {
                let steps = (1..=WIDEST).map(|step| (x + east * step, y + south * step));
                steps
                    .into_iter()
                    .find(|&(x, y)| depth(x, y) <= 0.0)
                    .map(|(x, y)| water.ground.nearest(x, y))
            };
            for [one, other] in [[[1, 0], [-1, 0]], [[0, 1], [0, -1]]] {
                if let Some((one_m, other_m)) = bank(one).zip(bank(other)) {
                    worst_m = worst_m.max(water.surface.nearest(x, y) - one_m.max(other_m));
                }
            }
        }
    }
    worst_m
}

/// Each sample raised to its spill point, by a plain priority flood from the edges.
fn flooded(height: &Field) -> Vec<f32> {
    use std::cmp::Reverse;

    let window = height.window();
    let (columns, rows) = (window.width as i32, window.height as i32);
    let ground = height.to_vec();
    let ordered = |z: f32| (f64::from(z) * 1e6) as i64;
    let mut levels = vec![f32::NAN; ground.len()];
    let mut queue = std::collections::BinaryHeap::new();
    for at in 0..ground.len() {
        let (x, y) = (at as i32 % columns, at as i32 / columns);
        if x == 0 || y == 0 || x == columns - 1 || y == rows - 1 {
            levels[at] = ground[at];
            queue.push(Reverse((ordered(ground[at]), at)));
        }
    }
    while let Some(Reverse((_, at))) = queue.pop() {
        for step in 0..9 {
            let (x, y) = (
                at as i32 % columns + step % 3 - 1,
                at as i32 / columns + step / 3 - 1,
            );
            let side = (y * columns + x) as usize;
            if (0..columns).contains(&x) && (0..rows).contains(&y) && levels[side].is_nan() {
                levels[side] = ground[side].max(levels[at]);
                queue.push(Reverse((ordered(levels[side]), side)));
            }
        }
    }
    levels
}

/// The largest step between two samples of a roadway that are next to each other.
fn steepest_step_m(height: &Field, mask: &Field) -> f32 {
    let window = height.window();
    let mut worst_m = 0.0_f32;
    for row in 0..window.height - 1 {
        for column in (0..window.width - 1).filter(|&column| mask.at(column, row) > 0.5) {
            for (x, y) in [(column + 1, row), (column, row + 1)] {
                if mask.at(x, y) > 0.5 {
                    worst_m = worst_m.max((height.at(x, y) - height.at(column, row)).abs());
                }
            }
        }
    }
    worst_m
}
