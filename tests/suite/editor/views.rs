use eframe::egui::accesskit::Role;
use eframe::egui::{Event, Key, vec2};

use super::driver::{CHAIN, CTRL, Driver, PLAIN};
use crate::support::{Sandbox, field, largest_difference};

fn shown(driver: &Driver) -> String {
    driver
        .graph()
        .address(driver.editor().session.shown().unwrap())
}

#[test]
fn the_preview_follows_a_drag_and_is_final_only_when_it_is_the_build() {
    let mut driver = Driver::new(CHAIN);
    driver.select("land");
    driver.settle();
    let previewed = |driver: &Driver| driver.land().relief.height.clone();
    let before = previewed(&driver);
    let slider = driver.control(Role::Slider, "Height").left_center() + vec2(10.0, 0.0);
    driver.send(Event::PointerMoved(slider));
    driver.button(slider, true);
    assert!(!driver.editor().preview.is_final());
    driver.wait(|driver| driver.editor().preview.is_final());
    assert!(previewed(&driver).range() != before.range());
    assert_eq!(
        largest_difference(&previewed(&driver), &field(driver.graph(), "land")),
        0.0
    );
    driver.settle();
    assert!(
        ["land", "soft"]
            .iter()
            .all(|name| driver.editor().preview.statuses[*name].thumbnail.is_some())
    );
}

#[test]
fn a_preview_is_pinned_flipped_and_switched_between_outputs() {
    let mut driver = Driver::new(
        "land = { type = 'fractal' }\nit = { type = 'strata', inputs = { height = 'land' } }",
    );
    driver.select("it");
    let after = driver.editor().session.land_ports();
    driver.click("Before");
    assert_eq!(
        driver.editor().session.land_ports().height,
        driver.graph().port("land").ok()
    );
    driver.key(PLAIN, Key::B);
    assert!(driver.editor().session.land_ports() == after);
    driver.click("beds");
    driver.click("Pin");
    driver.select("land");
    assert_eq!(shown(&driver), "it.beds");
    driver.key(PLAIN, Key::P);
    assert_eq!(shown(&driver), "land");
}

#[test]
fn a_sea_stays_in_view_under_the_splat_that_follows_it() {
    let mut driver = Driver::new("");
    for node in ["island", "sea", "splat"].iter() {
        driver.add(node);
    }
    assert_eq!(
        driver.editor().session.land_ports().water,
        driver.graph().port("sea.water").ok()
    );
}

#[test]
fn brushes_and_paths_draw_in_metres_where_the_pointer_is() {
    for (kind, key) in [
        ("sculpt", "strokes"),
        ("paint", "strokes"),
        ("path", "points"),
    ] {
        let mut driver = Driver::new(&format!("it = {{ type = '{kind}' }}"));
        driver.select("it");
        driver.settle();
        let north_east = driver.rect("2D view").center() + vec2(130.0, -130.0);
        match kind {
            "path" => driver.click_at(north_east),
            _ => driver.drag(north_east - vec2(15.0, 0.0), north_east + vec2(15.0, 0.0)),
        }
        let last = driver
            .value("it", key)
            .unwrap()
            .entries()
            .unwrap()
            .pop()
            .unwrap();
        let [east_m, north_m] = last
            .record()
            .map_or(last, |stroke| &stroke["points"].items()[0])
            .pair()
            .unwrap();
        assert!(
            (2500.0..4200.0).contains(&east_m) && (2500.0..4200.0).contains(&north_m),
            "{kind} {east_m} {north_m}"
        );
        driver.send(Event::PointerMoved(north_east + vec2(0.0, 200.0)));
        driver.step();
        assert!(
            field(driver.graph(), "it").at_position([east_m, north_m]) > 0.0
                && driver.shows("m north"),
            "{kind}"
        );
        driver.key(CTRL, Key::Z);
        assert!(!driver.editor().session.is_unsaved());
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn the_3d_view_draws_only_when_something_moves() {
    let mut driver = Driver::open(
        Sandbox::with_graph("resolution = 129", "it = { type = 'sculpt' }"),
        true,
    );
    driver.settle();
    let drawn = |driver: &mut Driver| {
        // The sharper frame that follows a movement comes after a pause.
        for _ in 0..8 {
            std::thread::sleep(std::time::Duration::from_millis(100));
            driver.step();
        }
        driver.editor().views.frames_drawn()
    };
    let still = drawn(&mut driver);
    assert!(still > 0 && drawn(&mut driver) == still);
    let middle = driver.rect("3D view").center();
    let heading = driver.document().view().heading;
    driver.drag(middle, middle + vec2(80.0, 0.0));
    assert!(drawn(&mut driver) > still && driver.document().view().heading != heading);
    driver.click_at(driver.rect("Minimap").lerp_inside(vec2(0.7, 0.3)));
    assert!(
        driver
            .document()
            .view()
            .position
            .iter()
            .all(|metres| (1500.0..2500.0).contains(metres))
    );
    driver.select("it");
    driver.drag(middle, middle + vec2(80.0, 0.0));
    assert_eq!(
        driver
            .value("it", "strokes")
            .unwrap()
            .rows()
            .unwrap()
            .count(),
        1
    );
    driver.key(PLAIN, Key::F12);
    driver.replace_text(&driver.sandbox.path("shot.png").display().to_string());
    assert!(
        image::open(driver.sandbox.path("shot.png"))
            .unwrap()
            .width()
            > 500
    );
}
