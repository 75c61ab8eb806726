//! Whatever is used again to save time changes no bit.

use orograph::internals::document::Graph;
use orograph::internals::eval::{Evaluator, Leeway, Quality};
use orograph::internals::field::{Field, Progress, Spares, Window, spares};
use orograph::internals::node::Value;

use crate::support::{document, graph, values_on};

const ERODED: &str = "
land = { type = 'fractal' }
patch = { type = 'shape' }
worn = { type = 'erosion', version = 2, inputs = { height = 'land', mask = 'patch' } }
";

fn bits(value: &Value) -> Vec<u32> {
    let samples = value.planes().into_iter().flat_map(Field::to_vec);
    samples.map(f32::to_bits).collect()
}

/// The output, and how many steps its node ran.
fn evaluate(
    evaluator: &mut Evaluator,
    graph: &Graph,
    node: &str,
    window: Window,
) -> (Value, usize) {
    let port = graph.port(node).unwrap();
    let outcome = evaluator.evaluate(
        graph,
        &[(port, window)],
        Quality::Final,
        &Progress::default(),
    );
    let mut outcome = outcome.unwrap();
    let steps = outcome
        .runs
        .iter()
        .filter(|run| run.node == port.node)
        .count();
    (outcome.values.remove(0).unwrap(), steps)
}

#[test]
fn a_new_mask_costs_no_new_erosion() {
    let mut document = document("resolution = 129", ERODED);
    let mut evaluator = Evaluator::for_editing(1 << 30);
    let before = Graph::new(&document);
    let whole = before.world.grid().whole();
    let (first, steps) = evaluate(&mut evaluator, &before, "worn", whole);
    assert!(steps > 1);

    document.connect("land", "worn", "mask").unwrap();
    let after = Graph::new(&document);
    let (second, steps) = evaluate(&mut evaluator, &after, "worn", whole);
    assert_eq!(steps, 1);
    assert!(bits(&second) != bits(&first));
    assert!(bits(&second) == bits(&values_on(&after, &["worn"], whole)[0]));
}

#[test]
fn neighbouring_windows_that_share_their_erosion_have_the_bits_of_their_own() {
    for wrap in ["none", "both"] {
        let graph = graph(&format!("resolution = 2049, wrap = '{wrap}'"), ERODED);
        let mut evaluator = Evaluator::for_building(1 << 30);
        evaluator.set_leeway(Leeway::within(1 << 30));

        let windows = [[1700, 500], [1850, 500], [1990, 520]]
            .map(|first| Window::between(graph.world.grid(), first, first.map(|index| index + 58)));
        let shared = windows.map(|window| evaluate(&mut evaluator, &graph, "worn", window).0);
        assert!(evaluator.piece_bytes() > 0);

        evaluator.set_leeway(Leeway::default());
        for (window, shared) in windows.into_iter().zip(shared) {
            let (own, _) = evaluate(&mut evaluator, &graph, "worn", window);
            assert!(bits(&own) == bits(&shared), "{wrap} {window:?}");
        }
    }
}

#[test]
fn what_a_dropped_field_held_never_shows_in_a_new_one() {
    let graph = graph(
        "resolution = 600",
        "plain = { type = 'fractal' }
         bent = { type = 'fractal', distortion = 0.5 }
         soft = { type = 'blur', inputs = { height = 'bent' } }
         cover = { type = 'splat', version = 2, inputs = { height = 'plain' } }",
    );
    let (whole, nodes) = (
        graph.world.grid().whole(),
        ["plain", "bent", "soft", "cover"],
    );
    let fresh = values_on(&graph, &nodes, whole);

    let _spares = Spares::keep(1 << 28);
    for (node, fresh) in nodes.into_iter().zip(&fresh) {
        let dirty = |_| {
            let mut samples = spares::buffer(whole.count());
            samples.fill(f32::NAN);
            Field::new(whole, samples)
        };
        drop((0..30).map(dirty).collect::<Vec<Field>>());
        assert!(
            bits(&values_on(&graph, &[node], whole)[0]) == bits(fresh),
            "{node}"
        );
    }
}
