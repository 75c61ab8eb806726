//! The example `valley` meets a level designer's brief.

use orograph::internals::document::{Graph, examples};
use orograph::internals::ops::course::{CourseKind, Mark};

use super::{at, is_wet, of_kind, water_on};

#[test]
fn the_valley_is_flat_and_ringed_with_a_river_a_road_to_the_pass_and_a_dry_pad() {
    let mut document = examples::open("valley".as_ref()).unwrap();
    document.set_world("resolution", &1025.0.into()).unwrap();
    let water = water_on(&Graph::new(&document), "road");
    let ground = &water.ground;

    let grid = ground.window().grid;
    let floor = ground.crop(grid.enclosing([-450.0; 2], [450.0; 2])).range();
    assert!(floor.span() < 30.0, "{floor:?}");
    for summit_m in [
        [-1650.0, 0.0],
        [1650.0, 0.0],
        [1300.0, 1300.0],
        [-1300.0, -1300.0],
    ] {
        assert!(at(ground, summit_m) > floor.high + 250.0);
    }

    let river = &of_kind(&water, CourseKind::River)[0].stations;
    assert!(
        river[river.len() - 1].position_m[1] <= -2000.0
            && is_wet(&water, river[river.len() / 2].position_m)
    );
    let road = &of_kind(&water, CourseKind::Road)[0].stations;
    assert!(
        road[road.len() - 1].level_m > floor.high + 150.0
            && road.iter().all(|station| station.mark != Mark::Trouble)
    );

    let pad = grid.enclosing([250.0, -200.0], [450.0, -100.0]);
    assert!(ground.crop(pad).range().span() < 0.01 && water.depth().crop(pad).range().high == 0.0);
}
