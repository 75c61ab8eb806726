//! Nodes on inputs whose answer is known.

use orograph::internals::field::Field;

use crate::support::{
    Sandbox, assert_mentions, assert_near, field, fields, graph, largest_difference, mean, samples,
    values_on,
};

/// Samples are 10 m apart.
const WORLD: &str = "size = 2000, resolution = 201";

/// The node `it`, fed by `land`, a formula over position.
fn on_formula(formula: &str, input: &str, node: &str, output: &str) -> Field {
    let nodes = format!(
        "land = {{ type = 'expression', formula = '{formula}' }}\nit = {{ {node}, inputs = {{ {input} = 'land' }} }}"
    );
    field(&graph(WORLD, &nodes), output)
}

#[track_caller]
fn assert_follows(field: &Field, margin: usize, tolerance: f64, formula: impl Fn(f64, f64) -> f64) {
    let window = field.window();
    for (column, row) in (margin..window.width - margin)
        .flat_map(|column| (margin..window.height - margin).map(move |row| (column, row)))
    {
        assert_near(
            field.at(column, row),
            formula(window.east_m(column), window.north_m(row)),
            tolerance,
        );
    }
}

#[test]
fn bias_and_gain_are_perlins() {
    let bias = |amount: f64, t: f64| t.powf(amount.ln() / 0.5f64.ln());
    let shaped = |shape: &str| {
        on_formula(
            "x + 1000",
            "height",
            &format!("type = 'bias_gain', shape = '{shape}', amount = 0.3"),
            "it",
        )
    };
    assert_follows(&shaped("bias"), 0, 0.05, |x, _| {
        2000.0 * bias(0.3, (x + 1000.0) / 2000.0)
    });
    assert_follows(&shaped("gain"), 0, 0.05, |x, _| {
        1000.0 + 1000.0 * x.signum() * (1.0 - bias(0.7, 1.0 - x.abs() / 1000.0))
    });
}

#[test]
fn a_curve_passes_through_its_points_and_never_overshoots() {
    let curved = on_formula(
        "x + 1000",
        "height",
        "type = 'curve', points = [[0, 0], [0.25, 0.7], [0.5, 0.71], [1, 1]]",
        "it",
    );
    assert_near(curved.at(50, 0), 1400.0, 0.01);
    assert!(curved.row(0).is_sorted());
}

#[test]
fn filters_keep_a_plane() {
    for node in [
        "type = 'blur', radius = 60",
        "type = 'smooth', distance = 20",
        "type = 'sharpen', radius = 60",
        "type = 'thermal'",
    ] {
        assert_follows(
            &on_formula("0.2 * x - 0.1 * y", "height", node, "it"),
            45,
            0.02,
            |x, y| 0.2 * x - 0.1 * y,
        );
    }
}

#[test]
fn a_transform_moves_by_metres() {
    let moved = on_formula(
        "x + 2 * y",
        "height",
        "type = 'transform', offset = [130, -45]",
        "it",
    );
    assert_follows(&moved, 25, 0.01, |x, y| x - 130.0 + 2.0 * (y + 45.0));
}

#[test]
fn combine_does_its_arithmetic() {
    type Rule = fn(f64, f64) -> f64;
    let rules: [(&str, Rule); 6] = [
        ("add", |a, b| a + b),
        ("subtract", |a, b| a - b),
        ("max", f64::max),
        ("min", f64::min),
        ("average", |a, b| (a + b) / 2.0),
        ("difference", |a, b| (a - b).abs()),
    ];
    for (mode, rule) in rules {
        let nodes = format!(
            "a = {{ type = 'expression', formula = 'x' }}\nb = {{ type = 'expression', formula = 'y' }}\nit = {{ type = 'combine', mode = '{mode}', inputs = {{ a = 'a', b = 'b' }} }}"
        );
        assert_follows(&field(&graph(WORLD, &nodes), "it"), 0, 1e-3, rule);
    }
}

#[test]
fn an_expression_keeps_precedence_and_points_at_its_error() {
    let formula = "-2 ^ 2 + x / 4 * 2 - if(y > 0, hypot(3, 4), 7 % 4)";
    let value = field(
        &graph(
            WORLD,
            &format!("it = {{ type = 'expression', formula = '{formula}' }}"),
        ),
        "it",
    );
    assert_follows(&value, 0, 1e-3, |x, y| {
        -4.0 + x / 2.0 - if y > 0.0 { 5.0 } else { 3.0 }
    });
    let sandbox = Sandbox::with_graph(
        WORLD,
        "it = { type = 'expression', formula = '1 + sine(x)' }",
    );
    assert_mentions(
        &sandbox.fail("check g.oro", 1),
        &["sine", "\"sin\"", "»sine"],
    );
}

#[test]
fn masks_measure_in_degrees_and_metres() {
    let slope = |range: &str| {
        on_formula(
            "x * tan(radians(30))",
            "height",
            &format!("type = 'slope_mask', range = {range}, falloff = 0.2"),
            "it",
        )
    };
    assert_follows(&slope("[29.5, 30.5]"), 0, 1e-4, |_, _| 1.0);
    assert_follows(&slope("[31, 90]"), 0, 1e-4, |_, _| 0.0);
    // Land that rises to the east faces west.
    let facing = |bearing: u32| {
        on_formula(
            "x",
            "height",
            &format!("type = 'aspect_mask', direction = {bearing}"),
            "it",
        )
        .at(100, 100)
    };
    assert!(facing(270) > 0.99 && facing(90) < 0.01);
    let grown = on_formula(
        "hypot(x, y) < 300",
        "mask",
        "type = 'grow', amount = 200, softness = 5",
        "it",
    );
    assert!(
        grown.at(148, 100) > 0.99
            && grown.at(153, 100) < 0.01
            && grown.at(133, 133) > 0.99
            && grown.at(138, 138) < 0.01
    );
}

#[test]
fn a_wall_casts_a_shadow_of_the_right_length_away_from_the_sun() {
    let lit = on_formula(
        "200 * (abs(x) < 55)",
        "height",
        "type = 'lightmap', azimuth = 270, elevation = 26.565, softness = 0.1",
        "it.shadow",
    );
    // The sun is in the west, at a slope of one in two, so the shadow ends 400 m past the wall's
    // edge.
    let [west, near, inside, beyond] = [80, 115, 141, 150].map(|column| lit.at(column, 100));
    assert!(
        (west - beyond).abs() < 0.02 && (near - inside).abs() < 0.02 && (west - near).abs() > 0.95,
        "{west} {near} {inside} {beyond}"
    );
}

#[test]
fn splat_weights_sum_to_one() {
    let graph = graph(
        "resolution = 129",
        "land = { type = 'fractal' }\nit = { type = 'splat', inputs = { height = 'land' } }",
    );
    let orograph::internals::node::Value::Splat(splat) =
        &values_on(&graph, &["it"], graph.world.grid().whole())[0]
    else {
        panic!("not a splat")
    };
    let sum = Field::from_cells(splat.weights[0].window(), |column, row| {
        splat
            .weights
            .iter()
            .map(|weight| weight.at(column, row))
            .sum()
    });
    assert_follows(&sum, 0, 1e-5, |_, _| 1.0);
}

#[test]
fn white_noise_has_its_distributions_mean_and_variance() {
    use std::f64::consts::PI;
    for (settings, expected_mean, expected_variance) in [
        ("'uniform', range = [2, 8]", 5.0, 3.0),
        ("'gaussian', mean = 5, spread = 2", 5.0, 4.0),
        ("'exponential', mean = 3", 3.0, 9.0),
        ("'erlang', mean = 6, order = 4", 6.0, 9.0),
        (
            "'rayleigh', start = 1, spread = 2",
            1.0 + PI.sqrt(),
            4.0 - PI,
        ),
        (
            "'salt_and_pepper', range = [0, 10], pepper = 0.1, salt = 0.3",
            6.0,
            9.0,
        ),
    ] {
        let values = samples(&field(
            &graph(
                "resolution = 513",
                &format!("it = {{ type = 'white_noise', distribution = {settings} }}"),
            ),
            "it",
        ));
        assert_near(mean(&values), expected_mean, 0.01 * expected_mean);
        assert_near(
            mean(
                &values
                    .iter()
                    .map(|value| (value - expected_mean).powi(2))
                    .collect::<Vec<_>>(),
            ),
            expected_variance,
            0.02 * expected_variance,
        );
    }
}

#[test]
fn planets_and_seamless_maps_have_no_seam() {
    let nodes = "globe = { type = 'planet' }\nland = { type = 'fractal' }\ntile = { type = 'seamless', inputs = { height = 'land' } }";
    let [globe, tile] = fields(
        &graph("size = [10000, 5000], resolution = 129", nodes),
        ["globe", "tile"],
    );
    assert!(globe.rows().all(|row| row[0] == row[128]));
    assert!(
        [0, 64]
            .iter()
            .all(|&pole| globe.row(pole).iter().all(|&z| z == globe.at(0, pole)))
    );
    for row in tile.rows() {
        assert_near(row[0], row[128], 1e-3);
    }
    for column in 0..129 {
        assert_near(tile.at(column, 0), tile.at(column, 64), 1e-3);
    }
}

#[test]
fn one_mask_gives_a_fractal_two_characters() {
    let nodes = "east = { type = 'expression', formula = 'x > 0' }\nplain = { type = 'fractal', feature_size = 500 }\n\
                 it = { type = 'fractal', feature_size = 500, inputs = { roughness = 'east.mask', scale = 'east.mask' } }";
    let [plain, driven] = fields(&graph(WORLD, nodes), ["plain", "it"]);
    let halves: Vec<_> = [0, 110]
        .map(|x| orograph::internals::field::Window {
            x,
            width: 90,
            ..plain.window()
        })
        .to_vec();
    assert_near(driven.crop(halves[0]).range().high, 0.0, 1e-3);
    assert!(largest_difference(&driven.crop(halves[1]), &plain.crop(halves[1])) < 0.05);
}

#[test]
fn a_road_keeps_its_grade() {
    let road = on_formula(
        "12 * sin(x / 60)",
        "height",
        "type = 'path', mode = 'road', points = [[-900, 0], [900, 0]], grade = 3",
        "it",
    );
    let steepest = road.row(100)[15..185]
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).abs() / 10.0)
        .fold(0.0, f32::max);
    assert!(steepest <= 3f32.to_radians().tan() + 0.002, "{steepest}");
}
