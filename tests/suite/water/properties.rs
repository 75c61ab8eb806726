//! What holds of water and roads on any land.

use orograph::internals::ops::course::{CourseKind, Mark, distance_m};
use orograph::internals::ops::water::Water;
use proptest::prelude::*;

use super::{
    above_both_banks_m, at, beside, field_of, flooded, is_inside, is_wet, of_kind, steepest_step_m,
    upgraded, water_on,
};
use crate::support::seeded;

/// A world of 3 km with 3.9 m cells, and a node `land` on it.
fn land() -> impl Strategy<Value = (String, String)> {
    let style = prop_oneof![Just("fbm"), Just("ridged"), Just("hybrid")];
    (0..1000, style, 1.2..2.7, 900..2500).prop_map(|(seed, style, relief, feature_m): (_, _, f64, _)| {
        let height_m = 10_f64.powf(relief).round();
        (
            format!("size = 3000, resolution = 769, seed = {seed}"),
            format!("land = {{ type = 'fractal', style = '{style}', height = {height_m}, feature_size = {feature_m}, octaves = 7 }}\n"),
        )
    })
}

/// From west to east, so that it does not cross itself.
fn line() -> impl Strategy<Value = Vec<[i32; 2]>> {
    prop::collection::vec(-1100..1100, 2..5).prop_map(|norths| {
        let step_m = 2400 / (norths.len() as i32 - 1);
        (0..)
            .zip(norths)
            .map(|(index, north_m)| [index * step_m - 1200, north_m])
            .collect()
    })
}

fn assert_rivers_run_down_in_their_beds(water: &Water) {
    for river in of_kind(water, CourseKind::River) {
        for pair in river.stations.windows(2) {
            assert!(
                pair[1].level_m <= pair[0].level_m,
                "it rises at {:?}",
                pair[0].position_m
            );
        }

        // In the map too, apart from where another's water meets it.
        let seen = river
            .stations
            .iter()
            .filter(|station| is_inside(&water.ground, station.position_m, 0.0));
        let mut lowest_m = f32::MAX;
        let (mut count, mut astray) = (0, 0);
        for station in seen.step_by(4) {
            let level_m = at(&water.surface, station.position_m);
            astray += usize::from(!is_wet(water, station.position_m) || level_m > lowest_m + 0.05);
            lowest_m = level_m;
            count += 1;
        }
        assert!(
            astray <= 1 + count / 50,
            "{astray} of {count}, from {:?}",
            river.stations[0].position_m
        );
    }
    let above_m = above_both_banks_m(water);
    assert!(above_m < 2.0, "{above_m} m above both banks");
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(10) })]

    #[test]
    fn rivers_never_rise_or_stand_above_their_banks((world, land) in land(), meander in 0.0..1.0, sea in 0.0..0.4) {
        let nodes = format!(
            "{land}low = {{ type = 'expression', formula = 'a - {sea} * 100', inputs = {{ a = 'land' }} }}
            sea = {{ type = 'sea', level = 0, beach_height = 2, cliff_height = 10, inputs = {{ height = 'low' }} }}
            it = {{ type = 'rivers', catchment = 350, meander = {meander}, inputs = {{ height = 'sea' }} }}"
        );
        assert_rivers_run_down_in_their_beds(&water_on(&upgraded(&world, &nodes), "it"));
    }

    #[test]
    fn a_drawn_river_keeps_its_line_and_runs_downhill((world, land) in land(), points in line()) {
        let nodes = format!("{land}it = {{ type = 'path', version = 2, mode = 'river', points = {points:?}, inputs = {{ height = 'land' }} }}");
        let water = water_on(&upgraded(&world, &nodes), "it");
        assert_rivers_run_down_in_their_beds(&water);
        for point in points {
            prop_assert!(is_wet(&water, point.map(f64::from)));
        }
    }

    #[test]
    fn each_lake_is_level_at_its_spill_point((world, land) in land()) {
        // At this size, lakes are found on the grid that is built.
        let world = world.replace("769", "513");
        let nodes = format!("{land}it = {{ type = 'lakes', min_size = 20, min_depth = 0.2, inputs = {{ height = 'land' }} }}");
        let water = water_on(&upgraded(&world, &nodes), "it");

        let samples = water.surface.to_vec().into_iter().zip(water.ground.to_vec()).zip(flooded(&water.ground));
        let mut wet = 0;
        for ((surface, z), spill) in samples {
            prop_assert!(surface <= z || (surface - spill).abs() < 1e-3, "{surface} for {spill}");
            wet += usize::from(surface > z);
        }
        prop_assert!(wet > 0);
    }

    #[test]
    fn a_placed_lake_is_level_and_held_and_its_stream_runs_down((world, land) in land(), east in -800..800, north in -800..800) {
        let nodes = format!("{land}it = {{ type = 'lake', radius = 200, centre = [{east}, {north}], inputs = {{ height = 'land' }} }}");
        let water = water_on(&upgraded(&world, &nodes), "it");
        assert_rivers_run_down_in_their_beds(&water);

        let centre_m = [east, north].map(f64::from);
        let level_m = at(&water.surface, centre_m);
        prop_assert!(level_m - at(&water.ground, centre_m) > 5.0);
        // Whatever is next to the lake is the lake, its stream or a shore that holds it.
        let mut leaks = 0;
        for (y, x) in (1..768).flat_map(|y| (1..768).map(move |x| (y, x))) {
            if water.surface.at(x, y) == level_m && water.ground.at(x, y) < level_m {
                for (x, y) in [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)] {
                    let z = water.ground.at(x, y);
                    leaks += usize::from(water.surface.at(x, y) <= z && z < level_m - 1.0);
                }
            }
        }
        prop_assert!(leaks <= 2, "{leaks}");
    }

    #[test]
    fn each_road_keeps_its_limits_or_shows_where_it_cannot((world, land) in land(), points in line(), grade in 4..10) {
        let nodes = format!(
            "{land}it = {{ type = 'path', version = 2, mode = 'road', width = 10, grade = {grade}, cut = 12, fill = 8, \
                points = {points:?}, inputs = {{ height = 'land' }} }}"
        );
        let graph = upgraded(&world, &nodes);
        let water = water_on(&graph, "it");
        let [before, mask, trouble] = ["land", "it.mask", "it.trouble"].map(|address| field_of(&graph, address));
        let road = &of_kind(&water, CourseKind::Road)[0].stations;
        let slope = (grade as f32).to_radians().tan();

        for point in points {
            let nearest_m = road.iter().map(|station| distance_m(station.position_m, point.map(f64::from))).fold(f64::MAX, f64::min);
            prop_assert!(nearest_m < 5.0, "it misses {point:?} by {nearest_m} m");
        }
        for pair in road.windows(2).filter(|pair| is_inside(&before, pair[0].position_m, 5.0)) {
            let position_m = pair[0].position_m;
            let rise_m = pair[0].level_m - before.at_position(position_m);
            prop_assert!((-12.5..8.5).contains(&rise_m), "{rise_m} m at {position_m:?}");
            if pair[0].mark == Mark::Trouble {
                prop_assert!(at(&trouble, position_m) > 0.5);
                continue;
            }
            let run_m = distance_m(position_m, pair[1].position_m) as f32;
            prop_assert!((pair[1].level_m - pair[0].level_m).abs() <= slope * run_m + 1e-3);
            // The map has the road's height, level from side to side.
            for left_m in [-1.0, 1.0] {
                prop_assert!((water.ground.at_position(beside(pair, left_m)) - pair[0].level_m).abs() < 0.25);
            }
        }

        let sound = orograph::internals::field::Field::zip([&mask, &trouble], |[mask, trouble]| mask * f32::from(trouble == 0.0));
        let step_m = steepest_step_m(&water.ground, &sound);
        prop_assert!(step_m <= 1.05 * slope * 3000.0 / 768.0, "{step_m} m");
        let marked = road.iter().filter(|station| station.mark == Mark::Trouble).count();
        prop_assert!(10 * marked <= road.len(), "{marked} of {}", road.len());
    }
}
