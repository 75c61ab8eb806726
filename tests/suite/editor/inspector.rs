use eframe::egui::accesskit::Role;
use eframe::egui::{Key, vec2};
use orograph::internals::nodes;

use super::driver::{CHAIN, CTRL, Driver};

fn with_node(kind: &str, input: &str) -> Driver {
    let mut driver = Driver::new(&format!(
        "land = {{ type = 'fractal' }}\nit = {{ type = '{kind}', inputs = {{ {input} = 'land' }} }}"
    ));
    driver.select("it");
    driver
}

#[test]
fn a_slider_drag_is_one_undo_step_and_reset_restores_the_default() {
    let mut driver = Driver::new(CHAIN);
    driver.select("soft");
    let slider = driver.control(Role::Slider, "Radius");
    driver.drag(slider.left_center() + vec2(8.0, 0.0), slider.center());
    assert!(driver.value("soft", "radius").is_some());
    driver.key(CTRL, Key::Z);
    assert!(driver.value("soft", "radius").is_none());
    driver.type_number("Radius", "1000 ft");
    assert_eq!(
        driver.value("soft", "radius").unwrap().number(),
        Some(304.8)
    );
    driver.click("Reset radius");
    assert!(
        driver
            .value("soft", "radius")
            .is_none_or(|radius| radius.number() == Some(100.0))
    );
}

#[test]
fn presets_the_die_and_the_seed_sheet_change_the_node() {
    let mut driver = with_node("erosion", "height");
    driver.click("Presets");
    driver.click("Badlands");
    assert!(driver.value("it", "gullies").is_some());
    driver.click("Variations");
    driver.click("Seed 7");
    assert_eq!(driver.value("it", "seed").unwrap().number(), Some(7.0));
    let before = driver.document().clone();
    for _ in 0..2 {
        driver.click("🎲");
    }
    assert_ne!(driver.document(), &before);
}

#[test]
fn a_click_adds_a_point_to_a_curve_and_a_stop_to_a_gradient() {
    for (kind, input, editor, key) in [
        ("curve", "height", "Curve editor", "points"),
        ("colorize", "value", "Gradient editor", "gradient"),
    ] {
        let mut driver = with_node(kind, input);
        let before = nodes::registry().newest(kind).unwrap().params[0]
            .default
            .items()
            .len();
        driver.click_at(driver.rect(editor).lerp_inside(vec2(0.15, 0.25)));
        assert_eq!(driver.value("it", key).unwrap().items().len(), before + 1);
    }
}

#[test]
fn a_moved_layer_keeps_its_mask() {
    let mut driver = Driver::new(
        "land = { type = 'fractal' }\nit = { type = 'splat', inputs = { height = 'land', mask2 = 'land' } }",
    );
    driver.select("it");
    driver.click("Later: layer 2");
    assert!(driver.shows("3 soil"));
    assert_eq!(
        (driver.source("it", "mask2"), driver.source("it", "mask3")),
        (None, Some("land"))
    );
    driver.click("Add a layer");
    assert_eq!(
        driver
            .value("it", "layers")
            .unwrap()
            .rows()
            .unwrap()
            .count(),
        6
    );
}

#[test]
fn showing_any_node_changes_nothing_and_fits_the_panel() {
    let all: String = nodes::registry()
        .types()
        .iter()
        .map(|spec| format!("{0} = {{ type = '{0}' }}\n", spec.id))
        .collect();
    let mut driver = Driver::new(&all);
    for spec in nodes::registry().types() {
        driver
            .harness
            .state_mut()
            .session
            .select(vec![spec.id.to_owned()]);
        driver.step();
        assert!(
            !driver.editor().session.is_unsaved() && driver.rect("Node name").left() > 1000.0,
            "{}",
            spec.id
        );
    }
}

#[test]
fn a_ramp_comes_from_a_swatch_or_from_a_dropped_photograph() {
    let mut driver = with_node("colorize", "value");
    driver.click("Red rock");
    assert!(driver.value("it", "gradient").unwrap().items().len() > 30);

    let photograph = image::RgbImage::from_pixel(20, 20, [0x20, 0x80, 0xc0].into());
    photograph.save(driver.sandbox.path("lake.png")).unwrap();
    driver.drop_file("lake.png");
    let stops = driver.value("it", "gradient").unwrap().items();
    assert!(
        stops
            .iter()
            .all(|stop| stop.items()[1].text() == Some("#2080c0"))
    );
    assert_eq!(driver.document().nodes().len(), 2);

    driver.sandbox.write("torn.jpg", "not a picture");
    driver.drop_file("torn.jpg");
    assert!(driver.notice().contains("torn.jpg"));
}
