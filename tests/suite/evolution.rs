//! What the nodes that evolve land must keep, and what they must make.

use orograph::internals::document::{Document, Graph};
use orograph::internals::field::{Field, Window};
use orograph::internals::node::Value;
use orograph::internals::nodes::evolution::LandKind;
use orograph::internals::ops::hydrology::{Drainage, Routing};
use orograph::internals::ops::{Choice, blur, slope};

use crate::support::{
    Sandbox, assert_mentions, assert_near, correlation, field, fields, graph, largest_difference,
    mean, rms_difference, samples, square, text, values_on,
};

const FRACTAL: &str = "type = 'fractal'";
const EROSION: &str = "type = 'erosion', version = 2";

/// `land`, and `it` wired to that, in a world 10 km across.
fn after(land: &str, node: &str, resolution: u32) -> Graph {
    let nodes = format!(
        "east = {{ type = 'expression', formula = 'x > 0' }}
         land = {{ {land} }}
         it = {{ {node}, inputs.height = 'land' }}"
    );
    graph(&format!("resolution = {resolution}"), &nodes)
}

fn formula(formula: &str) -> String {
    format!("type = 'expression', formula = '{formula}'")
}

/// The mean height at a distance from the world's centre.
fn ring(land: &Field, radius_m: f64) -> f64 {
    let at = |step: u32| {
        let (sin, cos) = (f64::from(step) * std::f64::consts::TAU / 64.0).sin_cos();
        f64::from(land.at_position([radius_m * cos, radius_m * sin]))
    };
    mean(&(0..64).map(at).collect::<Vec<f64>>())
}

fn half(field: &Field, is_east: bool) -> Field {
    let whole = field.window();
    let width = whole.width * 2 / 5;
    let x = if is_east {
        (whole.width - width) as i32
    } else {
        0
    };
    field.crop(Window { x, width, ..whole })
}

/// The share of the land that lies in closed hollows deeper than a five-hundredth of its relief.
fn ponded(land: &Field) -> f64 {
    let heights = land.to_vec();
    let routing = Routing {
        sea_level_m: f32::MIN,
        wander: 0.0,
        seed: 0,
    };
    let filled = Drainage::new(&heights, land.window(), routing).filled;
    let deep_m = 0.002 * land.range().span();
    let count = filled
        .iter()
        .zip(&heights)
        .filter(|(filled, z)| *filled - *z > deep_m)
        .count();
    count as f64 / heights.len() as f64
}

#[test]
fn erosion_keeps_a_crater() {
    let [cone, worn] = fields(&after("type = 'volcano'", EROSION, 513), ["land", "it"]);
    let depth_m = |land: &Field| ring(land, 420.0) - ring(land, 0.0);
    assert!(
        depth_m(&worn) >= 0.6 * depth_m(&cone),
        "{} m of {} m",
        depth_m(&worn),
        depth_m(&cone)
    );
    assert!(rms_difference(&cone, &worn) > 10.0);
}

#[test]
fn erosion_keeps_a_wide_floor_and_the_mean_level() {
    let basin = formula("1200 * smoothstep(2500, 4500, abs(y + 300 * sin(x / 900)))");
    let [drawn, worn] = fields(&after(&basin, EROSION, 513), ["land", "it"]);
    let floor = Window {
        y: 176,
        height: 160,
        ..drawn.window()
    };
    assert!(largest_difference(&drawn.crop(floor), &worn.crop(floor)) < 15.0);

    let [noise, carved] = fields(&after(FRACTAL, EROSION, 513), ["land", "it"]);
    for (before, after) in [(&drawn, &worn), (&noise, &carved)] {
        let relief_m = f64::from(before.range().span());
        assert_near(
            mean(&samples(after)),
            mean(&samples(before)),
            0.01 * relief_m,
        );
    }
    assert!(correlation(&noise, &carved) > 0.9);
    assert!(ponded(&carved) < 0.5 * ponded(&noise), "{}", ponded(&noise));
}

#[test]
fn age_runs_from_a_few_ravines_to_mature_land() {
    let dome = formula("1500 * exp(-(x * x + y * y) / 9000000)");
    let untouched = [0.0, 0.5, 1.0].map(|age| {
        let [drawn, worn] = fields(
            &after(&dome, &format!("{EROSION}, age = {age}"), 257),
            ["land", "it"],
        );
        let pairs = samples(&drawn)
            .into_iter()
            .zip(samples(&worn))
            .filter(|(z, _)| *z > 300.0);
        mean(
            &pairs
                .map(|(before, after)| f64::from((before - after).abs() < 15.0))
                .collect::<Vec<f64>>(),
        )
    });
    assert!(
        untouched[0] > 0.7 && untouched[2] < 0.4 && untouched.is_sorted_by(|a, b| a > b),
        "{untouched:?}"
    );
}

#[test]
fn erosion_follows_its_masks() {
    let slope = formula("1500 + 0.25 * y");
    let guided = |input: &str| {
        let [drawn, worn, flow] = fields(
            &after(
                &slope,
                &format!("{EROSION}, inputs.{input} = 'east.mask'"),
                257,
            ),
            ["land", "it", "it.flow"],
        );
        let change = Field::zip([&worn, &drawn], |[after, before]| after - before);
        [false, true].map(|is_east| {
            let change = samples(&half(&change, is_east));
            let depth = mean(
                &change
                    .iter()
                    .map(|change| change.abs())
                    .collect::<Vec<f64>>(),
            );
            (mean(&change), depth, mean(&samples(&half(&flow, is_east))))
        })
    };

    let [soft, hard] = guided("hardness");
    assert!(hard.1 < 0.5 * soft.1, "{hard:?} {soft:?}");
    let [dry, wet] = guided("rain");
    assert!(wet.2 > 2.0 * dry.2, "{wet:?} {dry:?}");
    let [still, raised] = guided("uplift");
    assert_near(raised.0 - still.0, 400.0, 20.0);
}

#[test]
fn soil_rounds_the_ridges_and_beds_stand_as_cliffs() {
    let slopes = |settings: &str| {
        let land = field(
            &after(FRACTAL, &format!("{EROSION}, {settings}"), 513),
            "it",
        );
        let bends = Field::zip([&land, &blur::alone(&land, 1.5)], |[z, around]| {
            (z - around).max(0.0)
        });
        let steep = slope::steepness(&land).map(|slope| f32::from(slope > 1.5));
        (mean(&samples(&bends)), mean(&samples(&steep)))
    };
    let rock = slopes("softness = 0");
    assert!(slopes("softness = 1").0 < 0.7 * rock.0);
    let cliffs = slopes("layering = 1").1;
    assert!(cliffs > 0.01 + 2.0 * rock.1, "{cliffs} against {}", rock.1);
}

#[test]
fn the_preview_of_every_kind_is_its_build() {
    for &kind in LandKind::NAMES {
        let graph = after(
            FRACTAL,
            &format!("type = 'landscape', kind = '{kind}'"),
            513,
        );
        let preview = field(&graph, "it");

        // A sixteenth of a 4097² build.
        let part = Window {
            x: 1024,
            y: 2048,
            width: 1025,
            height: 1025,
            ..square(10_000.0, 4097)
        };
        let build = values_on(&graph, &["it"], part).remove(0);
        let shared = Window {
            x: 128,
            y: 256,
            width: 129,
            height: 129,
            ..preview.window()
        };
        let build = Field::from_cells(shared, |column, row| {
            build.planes()[0].at(8 * column, 8 * row)
        });

        let share =
            rms_difference(&preview.crop(shared), &build) / f64::from(preview.range().span());
        // Much of the relief of badlands is finer than the cells of a preview.
        let allowed = if kind == "badlands" { 0.0055 } else { 0.005 };
        assert!(share < allowed, "{kind}: {share}");
    }
}

#[test]
fn every_kind_leaves_the_sea_bed_alone() {
    let island = formula("1200 - 0.4 * sqrt(x * x + y * y) + 60 * sin(x / 300) * sin(y / 400)");
    for &kind in LandKind::NAMES {
        let node = format!("type = 'landscape', kind = '{kind}', sea_level = 0, flatten = false");
        let [drawn, land] = fields(&after(&island, &node, 129), ["land", "it"]);
        let moved_m = Field::zip([&drawn, &land], |[before, after]| {
            f32::from(before < -200.0) * (after - before).abs()
        });
        // The sketch is softened everywhere, which may take off its swells.
        assert!(moved_m.range().high < 60.0, "{kind}: {:?}", moved_m.range());
    }
}

#[test]
fn rivers_drain_the_kinds_that_have_no_lakes() {
    for kind in ["mountains", "canyon", "hills", "lowland", "badlands"] {
        let node = format!("type = 'landscape', kind = '{kind}'");
        let [sketch, land] = fields(&after(FRACTAL, &node, 513), ["land", "it"]);
        assert!(
            ponded(&sketch) > 0.05 && ponded(&land) < 0.02,
            "{kind}: {}",
            ponded(&land)
        );
    }
}

#[test]
fn detail_moves_nothing_that_the_source_shows() {
    let survey = "type = 'fractal', octaves = 6";
    let [source, detailed] = fields(
        &after(survey, "type = 'detail', cell_size = 80", 1025),
        ["land", "it"],
    );
    let change = Field::zip([&detailed, &source], |[after, before]| after - before);
    let nothing = Field::constant(change.window(), 0.0);

    // Eight samples are one of the source's cells.
    let added_m = rms_difference(&change, &nothing);
    assert!(added_m > 0.5 && rms_difference(&blur::alone(&change, 8.0), &nothing) < 0.2 * added_m);
}

#[test]
fn a_glacier_widens_its_valley_and_cuts_below_the_sea() {
    let valley = formula("60 + 0.1 * (y + 5000) + 0.5 * abs(x)");
    let node = "type = 'glacier', remaining = 0, sea_level = 0";
    let [before, after, ice] = fields(&after(&valley, node, 257), ["land", "it", "it.ice"]);

    // The width of the ground within 60 m of the valley's bottom, along its lower half.
    let floor_width = |land: &Field| -> usize {
        let low = |row: &[f32]| {
            let bottom = row.iter().copied().fold(f32::MAX, f32::min);
            row.iter().filter(|&&z| z < bottom + 60.0).count()
        };
        land.rows().skip(128).map(low).sum()
    };
    let widening = floor_width(&after) as f64 / floor_width(&before) as f64;
    assert!(widening > 1.5, "{widening}");
    assert!(
        after.range().low < 0.0 && before.range().low > 0.0,
        "{:?}",
        after.range()
    );
    assert!(mean(&samples(&ice)) < 0.01);
}

#[test]
fn ice_flows_down_its_valley_and_has_left_moraines_beyond_its_snout() {
    let valley = formula("0.12 * (y + 5000) + 0.4 * abs(x)");
    let [little, much] = [0.3, 0.7].map(|remaining| {
        let node = format!("type = 'glacier', snowline = 900, remaining = {remaining}");
        fields(&after(&valley, &node, 257), ["it", "it.ice", "it.moraines"])
    });
    let area = |[_, ice, _]: &[Field; 3]| mean(&samples(ice));
    assert!(
        area(&much) > 0.02 + area(&little),
        "{} {}",
        area(&much),
        area(&little)
    );

    // The mean height of the ground under a mask.
    let [land, ice, moraines] = much;
    let level_m = |mask: &Field| {
        let weighted = Field::zip([&land, mask], |[z, share]| z * share);
        mean(&samples(&weighted)) / mean(&samples(mask))
    };
    assert!(level_m(&moraines) < level_m(&ice) - 100.0);
}

#[test]
fn karst_keeps_its_hollows_closed_and_detail_does_not_open_them() {
    let cones = "type = 'karst', kind = 'cones', coverage = 1";
    let pitted = field(&after(&formula("0"), cones, 513), "it");
    assert!(ponded(&pitted) > 0.1, "{}", ponded(&pitted));

    let bowls = formula("60 * sin(x / 300) * sin(y / 300)");
    let [source, detailed] = fields(
        &after(&bowls, "type = 'detail', cell_size = 80", 513),
        ["land", "it"],
    );
    assert!(largest_difference(&source, &detailed) < 10.0);
}

#[test]
fn a_volcanic_landscape_has_a_crater_at_its_summit() {
    for size_m in [2000, 10_000] {
        let nodes = "land.type = 'fractal'
                     it = { type = 'landscape', kind = 'volcanic', inputs.height = 'land' }";
        let land = field(
            &graph(&format!("size = {size_m}, resolution = 257"), nodes),
            "it",
        );
        // Near the top of a plain cone, nothing lies below the mean of what is around it.
        let high_m = land.range().at(0.8);
        let around = blur::alone(&land, 120.0 * 256.0 / f64::from(size_m));
        let depths_m = Field::zip([&land, &around], |[z, around]| {
            f32::from(z > high_m) * (around - z)
        });
        let deepest_m = depths_m.range().high;
        assert!(deepest_m > 15.0, "{size_m}: {deepest_m}");
    }
}

#[test]
fn a_canyon_has_cliffs_under_a_plateau_in_a_world_of_any_size() {
    for size_m in [2000, 10_000, 30_000] {
        let nodes = "land.type = 'fractal'
                     it = { type = 'landscape', kind = 'canyon', inputs.height = 'land' }";
        let land = field(
            &graph(&format!("size = {size_m}, resolution = 513"), nodes),
            "it",
        );
        let slopes = slope::steepness(&land);
        let plateau = mean(&samples(&slopes.map(|slope| f32::from(slope < 0.25))));
        let cliffs = mean(&samples(&slopes.map(|slope| f32::from(slope > 1.2))));
        assert!(
            plateau > 0.25 && cliffs > 0.02,
            "{size_m}: {plateau} {cliffs}"
        );
    }
}

#[test]
fn lava_runs_downhill_and_only_adds() {
    let node = "type = 'lava', vent_radius = 100";
    let [before, after, lava] = fields(
        &after(&formula("0.2 * y"), node, 257),
        ["land", "it", "it.lava"],
    );
    assert!(
        samples(&after)
            .iter()
            .zip(samples(&before))
            .all(|(after, before)| *after >= before)
    );

    let covered = |rows: std::ops::Range<usize>| rows.flat_map(|row| lava.row(row)).sum::<f32>();
    assert!(covered(0..112) == 0.0 && covered(150..257) > 100.0);
}

#[test]
fn boulders_rest_below_their_cliff() {
    // A cliff 200 m wide faces south, between two gentle slopes.
    let cliff = formula("0.05 * y + 300 * clamp(y / 200, 0, 1)");
    let graph = after(&cliff, "type = 'debris', amount = 12", 257);
    let Value::Points(points) =
        values_on(&graph, &["it.points"], graph.world.grid().whole()).remove(0)
    else {
        panic!("they are points");
    };

    // 200 hectares of cliff shed 12 each.
    assert_near(points.0.len() as f64, 2400.0, 300.0);
    assert!(
        points
            .0
            .iter()
            .all(|point| (-400.0..30.0).contains(&point.position_m[1]))
    );
}

#[test]
fn scree_lies_as_an_apron_however_few_the_boulders() {
    let nodes = format!(
        "land = {{ {} }}
         it = {{ type = 'debris', amount = 1, inputs.height = 'land' }}",
        formula("0.05 * y + 60 * clamp(y / 40, 0, 1)")
    );
    let scree = field(&graph("size = 1000, resolution = 257", &nodes), "it.scree");

    // The cliff is the same all along, and so is what lies at its foot.
    let foot = |east_m: i32| scree.at_position([east_m.into(), -20.0]);
    for east_m in (-400..400).step_by(20) {
        assert_near(foot(east_m), foot(0), 0.15);
    }
    assert!(foot(0) > 0.2, "{}", foot(0));
}

#[test]
fn a_desert_gathers_noise_into_broad_ranges_and_wide_basins() {
    let land = field(
        &after(FRACTAL, "type = 'landscape', kind = 'desert'", 257),
        "it",
    );
    let is_steep = slope::steepness(&land).map(|slope| f32::from(slope > 0.15));

    // Within about a kilometre, much of the land is all range, and much is all basin.
    let around = samples(&blur::alone(&is_steep, 12.0));
    let share = |range: std::ops::Range<f64>| {
        around.iter().filter(|steep| range.contains(steep)).count() as f64 / around.len() as f64
    };
    assert!(share(0.8..2.0) > 0.2, "{}", share(0.8..2.0));
    assert!(share(-1.0..0.2) > 0.2, "{}", share(-1.0..0.2));
}

#[test]
fn slip_faces_look_downwind_at_the_angle_of_repose() {
    for kind in ["transverse", "barchan"] {
        let node = format!(
            "it = {{ type = 'dunes', version = 2, kind = '{kind}', direction = 90, sinuosity = 0.2 }}"
        );
        let sand = field(&graph("size = 4000, resolution = 1025", &node), "it");
        let [east, steepness] =
            slope::from_gradient(&sand, |east, north| [east, east.hypot(north)]);

        let faces = samples(&east)
            .into_iter()
            .zip(samples(&steepness))
            .filter(|(_, slope)| *slope > 0.5);
        let (falls, slopes): (Vec<f64>, Vec<f64>) = faces.unzip();
        assert!(mean(&falls) < -0.3, "{kind}");
        assert_near(mean(&slopes).atan().to_degrees(), 33.0, 3.0);
    }
}

#[test]
fn landforms_are_as_high_as_they_are_told() {
    for (kind, key) in [
        ("mountain", "height"),
        ("range", "height"),
        ("volcano", "height"),
        ("mesas", "height"),
        ("canyon", "depth"),
    ] {
        let node = format!("it = {{ type = '{kind}', version = 2, {key} = 600 }}");
        let range = field(&graph("size = 14000, resolution = 257", &node), "it").range();
        assert_near(range.high, 600.0, 40.0);
        assert_near(range.low, 0.0, 40.0);
    }
}

#[test]
fn an_old_erosion_is_upgraded_with_its_settings() {
    let sandbox = Sandbox::new();
    let nodes = "land = { type = 'fractal' }
                 it = { type = 'erosion', gullies = 0.9, layer_thickness = 50, inputs.height = 'land' }";
    sandbox.write("g.oro", text("resolution = 17", nodes));
    assert_mentions(&sandbox.run("upgrade g.oro"), &["it: erosion 1 -> 2"]);
    sandbox.run("build g.oro --node it.rock --out rock.png");

    let document = Document::open(&sandbox.path("g.oro")).unwrap();
    let number = |key: &str| document.node("it").unwrap().values()[key].number();
    assert_eq!(
        [number("gullies"), number("layer_thickness")],
        [Some(0.9), Some(200.0)]
    );
}
