//! What `biome`, `splat`, `scatter`, their masks and the colour nodes must do with a known land.

use orograph::internals::document::{Document, Graph};
use orograph::internals::field::{Field, Window};
use orograph::internals::node::{FromSetting, Value};
use orograph::internals::nodes;
use orograph::internals::ops::color::{Gradient, luminance};
use orograph::internals::ops::points::{Point, Species};
use orograph::internals::ops::ramp;

use crate::support::{Sandbox, assert_near, field, graph, mean, samples, values_on};

/// 1,500 m high, with sides of about 20°.
const CONE: &str = "1500 - 0.36 * hypot(x, y)";
/// It runs from north to south.
const VALLEY: &str = "0.25 * abs(x) + 0.03 * y + 200";

/// `land` from a formula, and more nodes.
fn on(formula: &str, nodes: &str) -> Graph {
    let nodes = format!("land = {{ type = 'expression', formula = '{formula}' }}\n{nodes}");
    graph("size = 8000, resolution = 257", &nodes)
}

fn biome(formula: &str, settings: &str) -> Graph {
    on(
        formula,
        &format!("it = {{ type = 'biome', inputs.height = 'land', {settings} }}"),
    )
}

fn value(graph: &Graph, address: &str) -> Value {
    values_on(graph, &[address], graph.world.grid().whole()).remove(0)
}

fn color(graph: &Graph, address: &str) -> [Field; 3] {
    value(graph, address).color().unwrap()
}

/// The weight of the last layer of `it` with this name.
fn weight(graph: &Graph, layer: &str) -> Field {
    let layers = graph.layers(graph.port("it").unwrap());
    let index = layers
        .iter()
        .rposition(|summary| summary.name == layer)
        .unwrap();
    value(graph, "it").into_splat().unwrap().weights[index].clone()
}

/// The mean between two distances east, and two north.
fn within(field: &Field, east_m: [f64; 2], north_m: [f64; 2]) -> f64 {
    let window: Window = field
        .window()
        .grid
        .enclosing([east_m[0], north_m[0]], [east_m[1], north_m[1]]);
    mean(&samples(&field.crop(window)))
}

const ALL: [f64; 2] = [-3000.0, 3000.0];

#[test]
fn every_climate_covers_all_the_ground_and_has_a_colour_of_its_own() {
    let climates = nodes::registry().newest("biome").unwrap().params[0].choices();
    let mut colors: Vec<[f64; 3]> = Vec::new();
    for climate in climates {
        let graph = biome(
            "900 + 500 * sin(x / 500) * cos(y / 700)",
            &format!("climate = '{climate}'"),
        );
        let splat = value(&graph, "it").into_splat().unwrap();
        let sum = splat.weights.iter().fold(
            Field::constant(splat.color[0].window(), 0.0),
            |sum, weight| Field::zip([&sum, weight], |[sum, weight]| sum + weight),
        );
        assert!(
            samples(&sum).iter().all(|sum| (sum - 1.0).abs() < 1e-4),
            "{climate}"
        );

        let own = splat
            .color
            .each_ref()
            .map(|channel| mean(&samples(channel)));
        for other in &colors {
            assert!(
                (0..3).any(|channel| (own[channel] / other[channel] - 1.0).abs() > 0.08),
                "{climate}"
            );
        }
        colors.push(own);
    }
    assert!(colors.len() >= 10);
}

#[test]
fn plants_keep_to_the_shaded_side_wherever_the_sun_is() {
    for (sun_deg, sense) in [(180, 1.0), (0, -1.0)] {
        let plants = field(
            &biome(
                CONE,
                &format!("climate = 'mediterranean', sun_direction = {sun_deg}"),
            ),
            "it.plants",
        );
        let [north, south] = [[1500.0, 3000.0], [-3000.0, -1500.0]]
            .map(|side| within(&plants, [-800.0, 800.0], side));
        assert!(sense * (north - south) > 0.25, "{north} {south}");
    }
}

#[test]
fn a_biome_has_no_light_baked_in() {
    // A shaded relief would have one side of a north-south ridge brighter than the other.
    let [_, green, _] = color(
        &biome(
            "1000 - 0.5 * abs(abs(abs(x) - 2000) - 1000)",
            "climate = 'steppe'",
        ),
        "it.color",
    );
    let sides = [[-2900.0, -2100.0], [-900.0, -100.0], [1100.0, 1900.0]];
    let mirrored = sides.map(|[from, to]| [-to, -from]);
    let [one, other] =
        [sides, mirrored].map(|sides| mean(&sides.map(|side| within(&green, side, ALL))));
    assert_near(one / other, 1.0, 0.06);
}

#[test]
fn trees_end_at_the_tree_line_and_the_sliders_move_the_cover() {
    let ramp = "0.25 * x + 1000";
    let plants = field(&biome(ramp, "tree_line = 1000"), "it.plants");
    assert!(within(&plants, [-2000.0, -1200.0], ALL) > 0.6);
    assert!(within(&plants, [1600.0, 3000.0], ALL) < 0.02);

    let share =
        |settings: &str, layer: &str| mean(&samples(&weight(&biome(ramp, settings), layer)));
    assert!(share("warmth = 0.7", "forest") > share("warmth = 0.3", "forest") + 0.1);
    assert!(share("wetness = 0.6", "forest") > share("wetness = 0.1", "forest") + 0.2);
    assert!(share("season = 0", "snow") > share("season = 0.5", "snow") + 0.4);
}

#[test]
fn a_sea_has_a_beach_and_no_plants() {
    let graph = on(
        "0.01 * x",
        "sea = { type = 'constant', height = 0 }
         it = { type = 'biome', climate = 'tropical', inputs = { height = 'land', water = 'sea' } }",
    );
    let [sand, plants] = [weight(&graph, "sand"), field(&graph, "it.plants")];
    assert!(within(&sand, [-100.0, 40.0], ALL) > 0.9);
    assert!(within(&sand, [1000.0, 3000.0], ALL) < 0.01);
    assert_eq!(within(&plants, [-3000.0, -50.0], ALL), 0.0);
    assert!(within(&plants, [1000.0, 3000.0], ALL) > 0.3);
}

#[test]
fn a_mask_mixes_two_climates_and_leaves_each_whole_on_its_own_side() {
    let graph = on(
        CONE,
        "east = { type = 'expression', formula = 'smoothstep(-500, 500, x)' }
         one = { type = 'biome', inputs.height = 'land' }
         other = { type = 'biome', climate = 'red_desert', inputs.height = 'land' }
         it = { type = 'biome', other_climate = 'red_desert', inputs = { height = 'land', mix = 'east.mask' } }",
    );
    let [mixed, ..] = color(&graph, "it.color");
    for (node, side) in [
        ("one.color", [-3000.0, -600.0]),
        ("other.color", [600.0, 3000.0]),
    ] {
        assert_eq!(
            within(&mixed, side, ALL),
            within(&color(&graph, node)[0], side, ALL)
        );
    }
}

#[test]
fn a_wired_mask_wins_over_the_bands_unless_they_are_kept() {
    for (keeps, expected) in [(false, 1.0), (true, 0.0)] {
        let graph = on(
            CONE,
            &format!(
                "all = {{ type = 'expression', formula = '1' }}
                 it = {{ type = 'splat', version = 2, layers = [{{}}, {{ material = 'snow', height = [90, 100], bands_too = {keeps} }}], inputs = {{ height = 'land', mask2 = 'all.mask' }} }}"
            ),
        );
        assert_near(
            within(&weight(&graph, "snow"), [2000.0, 3000.0], ALL),
            expected,
            1e-5,
        );
    }
}

#[test]
fn layers_are_chosen_by_wetness_curvature_deposits_and_sun() {
    let layered = |land: &str, band: &str| {
        let node = format!(
            "it = {{ type = 'splat', version = 2, layers = [{{}}, {{ material = 'moss', {band} }}], inputs.height = 'land' }}"
        );
        weight(&on(land, &node), "moss")
    };
    for band in [
        "wetness = [0.7, 1]",
        "curvature = [0, 0.33]",
        "deposits = [0.3, 1]",
    ] {
        let moss = layered(VALLEY, band);
        assert!(within(&moss, [-1.0, 1.0], ALL) > 0.5, "{band}");
        assert!(within(&moss, [2000.0, 3000.0], ALL) < 0.1, "{band}");
    }

    let moss = layered(CONE, "sun = [0, 0.3]");
    assert!(within(&moss, [-500.0, 500.0], [2000.0, 3000.0]) > 0.9);
    assert!(within(&moss, ALL, [-3000.0, 0.0]) < 0.01);
}

#[test]
fn sixteen_layers_lie_over_a_biome_which_shows_where_they_do_not() {
    let layers = ["{ material = 'ice', height = [90, 100] }"; 16].join(", ");
    let graph = on(
        CONE,
        &format!(
            "under = {{ type = 'biome', inputs.height = 'land' }}
             it = {{ type = 'splat', version = 2, layers = [{layers}], inputs = {{ height = 'land', under = 'under' }} }}"
        ),
    );
    let splat = value(&graph, "it").into_splat().unwrap();
    assert_eq!(
        [
            splat.weights.len(),
            splat.materials.len(),
            graph.layers(graph.port("it").unwrap()).len()
        ],
        [26; 3]
    );
    assert_near(weight(&graph, "ice").at_position([0.0; 2]), 1.0, 1e-5);
    let foot = |color: &Field| within(color, [2000.0, 3000.0], ALL);
    assert_eq!(
        foot(&splat.color[0]),
        foot(&color(&graph, "under.color")[0])
    );
}

#[test]
fn an_old_splat_keeps_its_meaning_when_it_is_upgraded() {
    let nodes = "land.type = 'fractal'
                 it = { type = 'splat', layers = [{ tile_size = 3 }, { material = 'rock' }], inputs.height = 'land' }";
    let sandbox = Sandbox::with_graph("", nodes);
    sandbox.run("upgrade g.oro");
    let graph = Graph::new(&Document::open(&sandbox.path("g.oro")).unwrap());
    let corner = Window {
        width: 2,
        height: 2,
        ..graph.world.grid().whole()
    };
    let splat = values_on(&graph, &["it"], corner)
        .remove(0)
        .into_splat()
        .unwrap();
    assert_eq!(
        [splat.materials[0].tile_m, splat.materials[1].tile_m],
        [3.0, 8.0]
    );
    assert_eq!(
        String::from_utf8(sandbox.read("g.oro"))
            .unwrap()
            .matches("bands_too = true")
            .count(),
        2
    );
}

#[test]
fn wetness_and_soil_gather_in_a_valley() {
    for kind in ["wetness_mask", "soil_mask"] {
        let mask = field(
            &on(
                VALLEY,
                &format!("it = {{ type = '{kind}', inputs.height = 'land' }}"),
            ),
            "it",
        );
        assert!(
            within(&mask, [-1.0, 1.0], ALL) > within(&mask, [2000.0, 3000.0], ALL) + 0.2,
            "{kind}"
        );
    }
    let cliff = field(
        &on(
            "1.3 * x",
            "it = { type = 'soil_mask', inputs.height = 'land' }",
        ),
        "it",
    );
    assert_eq!(within(&cliff, ALL, ALL), 0.0);
}

#[test]
fn yearly_sun_agrees_with_a_sum_over_every_day() {
    // A slope that faces south gets the sun of level ground at a lower latitude.
    let by_days = |latitude: f64, tilt: f64| {
        let (mut received, mut most) = (0.0, 0.0);
        for step in 0..365 * 96 {
            let declination = 23.44_f64.to_radians()
                * (std::f64::consts::TAU * f64::from(step / 96) / 365.0).sin();
            let hour = std::f64::consts::TAU * f64::from(step % 96) / 96.0;
            let facing = |latitude: f64| {
                latitude.sin() * declination.sin() + latitude.cos() * declination.cos() * hour.cos()
            };
            if facing(latitude) > 0.0 {
                let beam = 0.75_f64.powf(1.0 / facing(latitude));
                received += beam * facing(latitude - tilt).max(0.0);
                most += beam;
            }
        }
        received / most
    };
    for (latitude_deg, slope) in [
        (0.0, 0.0),
        (45.0, 0.0),
        (45.0, 0.6),
        (45.0, -0.6),
        (-35.0, 0.4),
        (65.0, 0.5),
    ] {
        let node = format!(
            "it = {{ type = 'sun_mask', latitude = {latitude_deg}, shadows = false, inputs.height = 'land' }}"
        );
        let sun = field(&on(&format!("{slope} * y"), &node), "it").at_position([0.0; 2]);
        assert_near(
            sun,
            by_days(f64::to_radians(latitude_deg), f64::atan(slope)),
            0.03,
        );
    }

    let behind_wall = field(
        &on(
            "800 * (abs(y) < 100)",
            "it = { type = 'sun_mask', inputs.height = 'land' }",
        ),
        "it",
    );
    assert!(behind_wall.at_position([0.0, 300.0]) < 0.4 * behind_wall.at_position([0.0, -300.0]));
}

#[test]
fn colour_is_carried_downhill_and_no_further_than_it_is_told() {
    let graph = on(
        "0.5 * y",
        "band = { type = 'expression', formula = 'abs(y) < 200' }
         it = { type = 'color_erosion', distance = 600, strength = 1, inputs = { color = 'band.mask', height = 'land' } }",
    );
    let [red, ..] = color(&graph, "it");
    assert!(within(&red, ALL, [-450.0, -300.0]) > 0.4);
    assert!(within(&red, ALL, [280.0, 3000.0]) < 0.01);
    assert!(within(&red, ALL, [-3000.0, -900.0]) < 0.01);
    // Nothing is made or lost on an even slope.
    assert_near(
        mean(&samples(&red)),
        mean(&samples(&field(&graph, "band.mask"))),
        0.001,
    );
}

#[test]
fn weathering_lightens_edges_stains_hollows_and_leaves_even_ground() {
    let graph = on(
        "0.3 * abs(abs(x) - 2000)",
        "grey = { type = 'expression', formula = '0.3' }
         it = { type = 'weathering', size = 100, inputs = { color = 'grey.mask', height = 'land' } }",
    );
    let [_, green, _] = color(&graph, "it");
    assert!(green.at_position([0.0; 2]) > 0.36);
    assert!(green.at_position([2000.0, 0.0]) < 0.24);
    assert_near(green.at_position([1000.0, 0.0]), 0.3, 0.002);
}

#[test]
fn there_are_sixty_ramps_each_rich_in_small_steps() {
    let presets = &nodes::registry().newest("colorize").unwrap().presets;
    assert!(presets.len() >= 60);
    for (name, values) in presets {
        let lights: Vec<f32> = Gradient::from_setting(&values["gradient"])
            .0
            .iter()
            .map(|stop| luminance(stop.1.0))
            .collect();
        let turns = lights
            .windows(3)
            .filter(|three| (three[1] - three[0]) * (three[2] - three[1]) < 0.0);
        assert!(turns.count() >= 4, "{name}");
    }
}

#[test]
fn a_photograph_gives_its_own_colours_from_dark_to_light() {
    let [dark, light] = [[0.02, 0.06, 0.01], [0.5, 0.3, 0.2]];
    let pixels = (0..4000).map(|index| if index % 4 == 0 { light } else { dark });
    let ramp = ramp::of_photograph(pixels.collect());
    assert_eq!(
        [ramp.at(0.0), ramp.at(0.7), ramp.at(0.8), ramp.at(1.0)],
        [dark, dark, light, light]
    );
    assert_eq!(ramp::of_photograph(vec![light]).at(0.5), light);
}

#[test]
fn trees_take_the_dense_ground_and_shrubs_its_edge() {
    let graph = on(
        "0.01 * y",
        "sea = { type = 'constant', height = 0 }
         dense = { type = 'expression', formula = '(x > 0) * 0.7 + (x > -2000) * 0.3' }
         it = { type = 'scatter', version = 2, spacing = 40, inputs = { height = 'land', density = 'dense.mask', water = 'sea' } }",
    );
    let points = value(&graph, "it").into_points().unwrap().0;
    assert!(
        points
            .iter()
            .all(|point| point.ground_m > 0.0 && point.position_m[0] > -2050.0)
    );

    // Each side has room for 2,500 of each storey.
    let count = |east_m: f64, is_tree: bool| {
        let is_there = |point: &&Point| {
            (point.position_m[0] - east_m).abs() < 500.0 && point.species.is_tree() == is_tree
        };
        points.iter().filter(is_there).count()
    };
    assert!(count(1000.0, true) > 2200 && count(-1000.0, true) < 250);
    assert!(count(-1000.0, false) > 2 * count(1000.0, false) && count(1000.0, false) > 400);
    assert!(points.iter().any(|point| point.species == Species::Fern));
}

#[test]
fn an_old_scatter_gains_no_species_when_it_is_upgraded() {
    let nodes = "land.type = 'fractal'
                 it = { type = 'scatter', spacing = 100, conifers = 0, broadleaves = 0, bushes = 0, inputs.height = 'land' }";
    let sandbox = Sandbox::with_graph("resolution = 65", nodes);
    sandbox.run("upgrade g.oro");
    let graph = Graph::new(&Document::open(&sandbox.path("g.oro")).unwrap());
    let points = value(&graph, "it").into_points().unwrap().0;
    assert!(points.len() > 100 && points.iter().all(|point| point.species == Species::Rock));
}

#[test]
fn a_bypassed_splat_leaves_the_biome_under_it() {
    let graph = on(
        CONE,
        "under = { type = 'biome', inputs.height = 'land' }
         it = { type = 'splat', version = 2, bypass = true, inputs = { height = 'land', under = 'under' } }",
    );
    for (output, left) in [("it.splat", "under.splat"), ("it.color", "under.color")] {
        assert_eq!(graph.supplier(output).unwrap(), graph.port(left).unwrap());
    }
}
