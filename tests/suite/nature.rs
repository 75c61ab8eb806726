//! Erosion and water against what nature conserves and forbids.

use orograph::internals::document::Graph;
use orograph::internals::field::{Field, Window};

use crate::support::{
    assert_near, correlation, field, fields, graph, largest_difference, mean, rms_difference,
    samples, square, values_on,
};

const LAND: &str = "land = { type = 'fractal' }\n";
/// A dish 100 m deep whose rim is lowest, at 60 m, in a notch to the east.
const BOWL: &str = "land = { type = 'expression', formula = 'min(hypot(x, y) / 20, if((x > 0) * (abs(y) < 300), 60, 100)) - max(hypot(x, y) - 3000, 0) / 50' }\n";

fn after(land: &str, node: &str, resolution: u32) -> Graph {
    graph(
        &format!("resolution = {resolution}"),
        &format!("{land}it = {{ {node}, inputs = {{ height = 'land' }} }}"),
    )
}

/// Interior samples, each with its eight neighbours.
fn neighbourhoods(field: &Field) -> impl Iterator<Item = ([usize; 2], [[usize; 2]; 8])> + use<> {
    let Window { width, height, .. } = field.window();
    (1..width - 1).flat_map(move |x| {
        (1..height - 1).map(move |y| {
            (
                [x, y],
                [0, 1, 2, 3, 5, 6, 7, 8].map(|index| [x + index % 3 - 1, y + index / 3 - 1]),
            )
        })
    })
}

fn pits(field: &Field, depth: f32) -> usize {
    neighbourhoods(field)
        .filter(|([x, y], around)| {
            around
                .iter()
                .all(|&[i, j]| field.at(i, j) > field.at(*x, *y) + depth)
        })
        .count()
}

#[test]
fn erosion_carves_the_same_land_and_drains_it() {
    let [land, carved] = fields(&after(LAND, "type = 'erosion'", 513), ["land", "it"]);
    assert!(correlation(&land, &carved) > 0.9 && rms_difference(&land, &carved) > 20.0);
    assert!(pits(&carved, 0.05) * 4 < pits(&land, 0.05).max(200));
}

#[test]
fn the_preview_of_an_erosion_is_its_build() {
    let graph = after(LAND, "type = 'erosion'", 513);
    let preview = field(&graph, "it");
    let build = values_on(&graph, &["it"], square(10_000.0, 2049)).remove(0);
    let shared = Field::from_cells(preview.window(), |column, row| {
        build.planes()[0].at(4 * column, 4 * row)
    });
    assert!(rms_difference(&preview, &shared) < 0.005 * f64::from(preview.range().span()));
}

#[test]
fn erosion_spares_what_it_is_told_to() {
    let [land, carved] = fields(
        &after(LAND, "type = 'erosion', strength = 0", 129),
        ["land", "it"],
    );
    assert_eq!(largest_difference(&land, &carved), 0.0);
    let east = "east = { type = 'expression', formula = 'x > 0' }\n";
    let guided = |input: &str| {
        field(
            &graph(
                "resolution = 129",
                &format!(
                    "{LAND}{east}it = {{ type = 'erosion', inputs = {{ height = 'land', {input} = 'east.mask' }} }}"
                ),
            ),
            "it",
        )
    };
    let change = |carved: &Field, x: i32| {
        let half = Window {
            x,
            width: 50,
            ..land.window()
        };
        rms_difference(&land.crop(half), &carved.crop(half))
    };
    let masked = guided("mask");
    let hardened = guided("hardness");
    let plain = field(&after(LAND, "type = 'erosion'", 129), "it");
    assert!(change(&masked, 0) == 0.0 && change(&masked, 79) > 10.0);
    assert!(change(&hardened, 79) < 0.75 * change(&plain, 79));
    let coast = field(&after(LAND, "type = 'erosion', sea_level = 900", 129), "it");
    assert!(
        samples(&land)
            .iter()
            .zip(samples(&coast))
            .all(|(&before, after)| before < 905.0 || after > 890.0)
    );
}

#[test]
fn erosion_leaves_a_plane_flat_and_can_be_repeated() {
    assert!(
        field(
            &after(
                "land = { type = 'constant', height = 80 }\n",
                "type = 'erosion'",
                129
            ),
            "it"
        )
        .range()
        .span()
            < 1e-3
    );
    let twice =
        "base = { type = 'shape' }\nland = { type = 'erosion', inputs = { height = 'base' } }\n";
    let [cone, carved] = fields(&after(twice, "type = 'erosion'", 257), ["base", "it"]);
    assert!(correlation(&cone, &carved) > 0.95 && carved.range().low > -20.0);
}

#[test]
fn scree_conserves_material_and_rests_at_the_talus_angle() {
    let tower = "land = { type = 'expression', formula = '200 * (hypot(x, y) < 1000)' }\n";
    let [land, slumped, debris] = fields(
        &after(
            tower,
            "type = 'thermal', talus_angle = 30, reach = 900",
            513,
        ),
        ["land", "it", "it.debris"],
    );
    assert_near(
        mean(&samples(&slumped)),
        mean(&samples(&land)),
        0.002 * mean(&samples(&land)),
    );
    let steepest = slumped
        .row(256)
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).abs() * 512.0 / 10_000.0)
        .fold(0.0, f32::max);
    assert_near(steepest.atan().to_degrees(), 30.0, 3.5);
    assert!(debris.at(256 + 54, 256) > 0.5 && debris.at(256, 256) == 0.0);
}

#[test]
fn lakes_and_fill_rise_level_to_the_spill_point() {
    let [water, mask] = fields(&after(BOWL, "type = 'lakes'", 257), ["it.water", "it.mask"]);
    let filled = field(&after(BOWL, "type = 'fill'", 257), "it");
    for column in [110, 128, 150] {
        assert_near(water.at(column, 128), 60.0, 0.5);
        assert_near(filled.at(column, 128), 60.0, 0.5);
        assert_eq!(
            (water.at(column, 128), mask.at(column, 128)),
            (water.at(128, 128), 1.0)
        );
    }
    assert_eq!(mask.at(128, 60), 0.0);
}

#[test]
fn drainage_delivers_every_cell_to_the_edge() {
    use orograph::internals::ops::hydrology::{Drainage, Routing};
    let land = field(&graph("resolution = 129", LAND), "land");
    let drainage = Drainage::new(
        &land.to_vec(),
        land.window(),
        Routing {
            sea_level_m: f32::MIN,
            wander: 0.0,
            seed: 0,
        },
    );
    let cells = drainage.accumulate(vec![1.0; 129 * 129]);
    let outlets: Vec<usize> = (0..cells.len())
        .filter(|&at| drainage.receivers[at] as usize == at)
        .collect();
    assert!(
        outlets
            .iter()
            .all(|at| [at % 129, at / 129].iter().any(|side| side % 128 == 0))
    );
    assert_eq!(
        outlets.iter().map(|&at| cells[at]).sum::<f32>(),
        129.0 * 129.0
    );
    assert!(
        drainage
            .downstream()
            .all(|(at, receiver)| drainage.filled[receiver] <= drainage.filled[at])
    );
}

#[test]
fn rivers_carve_a_connected_network_down_to_the_edge() {
    let valleys =
        "base = { type = 'fractal' }\nland = { type = 'erosion', inputs = { height = 'base' } }\n";
    let [land, bed, water, mask] = fields(
        &after(valleys, "type = 'rivers', width = 25", 1025),
        ["land", "it", "it.water", "it.mask"],
    );
    let is_wet = |[x, y]: [usize; 2]| mask.at(x, y) > 0.3;
    let wet: Vec<[usize; 2]> = neighbourhoods(&mask)
        .map(|(at, _)| at)
        .filter(|&at| is_wet(at))
        .collect();
    assert!(
        wet.len() > 5000
            && mean(
                &wet.iter()
                    .map(|&[x, y]| f64::from(land.at(x, y) - bed.at(x, y)))
                    .collect::<Vec<_>>()
            ) > 0.5
    );
    // Wades upstream from the edge, never stepping down by more than a ripple.
    let mut front: Vec<[usize; 2]> = wet
        .iter()
        .copied()
        .filter(|at| at.iter().any(|side| [1, 1023].contains(side)))
        .collect();
    let mut dry: std::collections::HashSet<[usize; 2]> = wet.iter().copied().collect();
    while let Some([x, y]) = front.pop() {
        let around = (0..9).map(|index| [x + index % 3 - 1, y + index / 3 - 1]);
        front.extend(
            around.filter(|at @ [i, j]| water.at(*i, *j) > water.at(x, y) - 0.25 && dry.remove(at)),
        );
    }
    assert!(dry.len() * 20 < wet.len(), "{} of {}", dry.len(), wet.len());
}

#[test]
fn snow_lies_high_on_gentle_and_shaded_ground() {
    let cone =
        |height: u32| format!("land = {{ type = 'shape', height = {height}, radius = 4000 }}\n");
    let snow = field(&after(&cone(2000), "type = 'snow'", 257), "it.snow");
    let cover = |rows: std::ops::Range<usize>| rows.map(|row| snow.at(128, row)).sum::<f32>();
    assert!(
        snow.at(128, 120) > 0.9
            && snow.at(128, 30) == 0.0
            && cover(0..128) > 1.15 * cover(129..257)
    );
    assert!(field(&after(&cone(9000), "type = 'snow'", 257), "it.snow").at(128, 100) < 0.1);
}
