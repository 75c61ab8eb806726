//! Water goes down the chain with the height, and knows where it is dry.

use orograph::internals::field::Field;

use super::{at, field_of, is_wet, upgraded, water_on};
use crate::support::{Sandbox, assert_near, graph, largest_difference, values_on};

const WORLD: &str = "size = 4000, resolution = 513";
/// A bowl that holds a lake at 50 m, out to 1,000 m from the centre.
const LAKE: &str = "
    bowl = { type = 'expression', formula = '50 - 0.05 * abs(hypot(x, y) - 1000)' }
    pool = { type = 'lakes', inputs = { height = 'bowl' } }
";
const RIVERS: &str = "
    land = { type = 'fractal', feature_size = 1800, height = 200, octaves = 5 }
    streams = { type = 'rivers', catchment = 400, breach = 200, inputs = { height = 'land' } }
";

fn after(start: &str, from: &str, formula: &str) -> String {
    format!(
        "{start}it = {{ type = 'expression', formula = '{formula}', inputs = {{ a = '{from}' }} }}\n"
    )
}

fn wet_count(surface: &Field, ground: &Field) -> usize {
    surface
        .to_vec()
        .into_iter()
        .zip(ground.to_vec())
        .filter(|(surface, z)| surface > z)
        .count()
}

#[test]
fn lowering_a_hillside_floods_nothing_and_its_rivers_sink_with_it() {
    let graph = upgraded(
        WORLD,
        &after(
            RIVERS,
            "streams",
            "a - 60 * exp(-(hypot(x - 900, y) / 700)^2)",
        ),
    );
    let [before, after] = ["streams", "it"].map(|node| water_on(&graph, node));
    let [was, is] = [&before, &after].map(|water| water.depth());
    assert!(
        was.to_vec()
            .into_iter()
            .zip(is.to_vec())
            .all(|(was, is)| is <= was + 0.1 && (was > 0.0 || is == 0.0))
    );
    assert!(
        wet_count(&after.surface, &after.ground) as f32
            > 0.97 * wet_count(&before.surface, &before.ground) as f32
    );
}

#[test]
fn ground_flattened_over_a_river_is_dry_at_any_height() {
    for height_m in [-50, 60, 400] {
        let graph = upgraded(
            WORLD,
            &after(
                RIVERS,
                "streams",
                &format!("if(abs(x) < 1200, {height_m}, a)"),
            ),
        );
        let middle = graph
            .world
            .grid()
            .enclosing([-1150.0, -2000.0], [1150.0, 2000.0]);
        let counts = ["streams", "it"].map(|node| {
            let water = water_on(&graph, node);
            wet_count(&water.surface.crop(middle), &water.ground.crop(middle))
        });
        assert!(
            counts[0] > 1000 && counts[1] < counts[0] / 100,
            "{counts:?} at {height_m} m"
        );
    }
}

#[test]
fn a_lake_keeps_its_level_until_its_shore_is_cut() {
    let level_after = |formula: &str| {
        let water = water_on(&upgraded(WORLD, &after(LAKE, "pool", formula)), "it");
        assert!(!is_wet(&water, [1500.0, 0.0]));
        is_wet(&water, [0.0; 2]).then(|| at(&water.surface, [0.0; 2]))
    };
    let level_m = level_after("a").unwrap();
    assert_near(level_m, 50.0, 0.3);
    assert_eq!(
        level_after("if(hypot(x, y) < 300, a - 40, a)"),
        Some(level_m)
    );
    assert_eq!(level_after("if(hypot(x, y) < 300, 70, a)"), None);
    assert_near(
        level_after("if(abs(y) < 50, min(a, 30), a)").unwrap(),
        30.0,
        0.3,
    );
    for shift_m in [-200.0, 200.0] {
        assert_near(
            level_after(&format!("a + {shift_m}")).unwrap(),
            level_m + shift_m,
            0.3,
        );
    }
}

#[test]
fn water_passes_through_filters_joins_and_bypassed_nodes_and_not_through_a_move() {
    let nodes = format!(
        "{LAKE}soft = {{ type = 'blur', radius = 5, inputs = {{ height = 'pool' }} }}
        off = {{ type = 'terrace', bypass = true, inputs = {{ height = 'soft' }} }}
        zero = {{ type = 'constant', height = 0 }}
        sum = {{ type = 'combine', inputs = {{ a = 'zero', b = 'off' }} }}
        moved = {{ type = 'transform', offset = [500, 0], inputs = {{ height = 'sum' }} }}
        masked = {{ type = 'blur', inputs = {{ height = 'zero', mask = 'sum' }} }}
        trees = {{ type = 'scatter', coverage = 1, spacing = 60, inputs = {{ height = 'sum' }} }}"
    );
    let graph = upgraded(WORLD, &nodes);
    assert_near(at(&water_on(&graph, "sum").surface, [0.0; 2]), 50.0, 0.3);
    for dry in ["moved", "masked"] {
        assert_eq!(graph.water_on(graph.port(dry).unwrap()), None);
    }

    let trees = values_on(&graph, &["trees"], graph.world.grid().whole())
        .remove(0)
        .into_points()
        .unwrap();
    assert!(
        trees.0.len() > 500
            && trees
                .0
                .iter()
                .all(|tree| tree.position_m[0].hypot(tree.position_m[1]) > 950.0)
    );
}

#[test]
fn a_package_has_the_same_water_with_or_without_a_wire() {
    let build = |wire: &str| {
        let nodes =
            after(
                RIVERS,
                "streams",
                "a - 60 * exp(-(hypot(x - 900, y) / 700)^2)",
            ) + &format!("result = {{ type = 'terrain', inputs = {{ height = 'it'{wire} }} }}");
        let sandbox = Sandbox::with_graph(WORLD, &nodes);
        sandbox.run("upgrade g.oro");
        sandbox.run("build g.oro");
        [
            "water.png",
            "water_depth.png",
            "water_flow.png",
            "splines.json",
        ]
        .map(|name| sandbox.read(&format!("out/{name}")))
    };
    assert!(build("") == build(", water = 'streams.water'"));
}

#[test]
fn the_water_of_version_1_stays_where_its_wire_puts_it() {
    let nodes =
        after(LAKE, "pool", "a - 30") + "result = { type = 'terrain', inputs = { height = 'it' } }";
    let graph = graph(WORLD, &nodes);
    assert_eq!(graph.full_order(), graph.order());
    assert_eq!(
        graph[graph.index_of("result").unwrap()]
            .sources
            .iter()
            .flatten()
            .count(),
        1
    );
    assert_eq!(
        largest_difference(&field_of(&graph, "pool"), &field_of(&graph, "bowl")),
        0.0
    );
}
