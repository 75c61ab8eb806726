//! What keeps a large graph readable, and adding to one.

use eframe::egui::{Event, Key, OutputCommand, vec2};
use orograph::internals::document::examples::EXAMPLES;
use orograph::internals::document::{Graph, Part};
use orograph::internals::ui::Session;

use super::driver::{CHAIN, CTRL, Driver, PLAIN};
use crate::support::Sandbox;

fn rect(driver: &Driver, node: &str) -> eframe::egui::Rect {
    driver.editor().canvas.node_rect(node).unwrap()
}

#[test]
fn every_example_and_each_of_its_groups_is_legible_in_a_small_window() {
    for example in EXAMPLES {
        let mut driver =
            Driver::with_session(Sandbox::new(), Session::untitled(example.document()), false);
        let graph = Graph::new(&example.document());
        for (node, vertex) in graph
            .vertices()
            .filter(|(_, vertex)| !vertex.part().is_boundary())
        {
            driver.harness.state_mut().session.go_to(node);
            driver.harness.state_mut().canvas.show_all();
            driver.harness.step();

            let canvas = &driver.editor().canvas;
            let name = canvas.name_galley(&driver.harness.ctx, &vertex.name);
            let place = rect(&driver, &vertex.name);
            let is_legible = !name.elided
                && name.job.sections[0].format.font_id.size >= 11.0
                && place.width() >= 50.0;
            assert!(
                is_legible && canvas.rect().contains_rect(place),
                "{} {}: {place:?}",
                example.name,
                vertex.path
            );
        }
    }
}

#[test]
fn optional_ports_are_folded_until_they_are_wired_and_unfold_for_a_wire() {
    let mut driver = Driver::new(
        "land = { type = 'fractal', position = [0, 0] }
        worn = { type = 'erosion', position = [250, 0], inputs = { height = 'land' } }
        cover = { type = 'splat', version = 2, position = [500, 0], inputs = { height = 'worn' } }",
    );
    let folded = rect(&driver, "worn");
    assert_eq!(folded.height(), rect(&driver, "land").height());

    // The port is there only once the pointer has been at the node's foot.
    driver.send(Event::PointerMoved(folded.center_bottom() - vec2(0.0, 5.0)));
    driver.drag(
        driver.port("worn", "deposits", true),
        driver.port("cover", "deposits", false),
    );
    assert_eq!(driver.source("cover", "deposits"), Some("worn.deposits"));
    assert!(rect(&driver, "worn").height() > folded.height());

    // So it is for a hand that is far away by the next frame.
    let [from, to] = [
        driver.port("worn", "flow", true),
        driver.port("cover", "deposits", false),
    ];
    driver.send(Event::PointerMoved(folded.center_bottom() - vec2(0.0, 5.0)));
    driver.send(Event::PointerMoved(from));
    driver.button(from, true);
    for at in [from.lerp(to, 0.5), rect(&driver, "cover").center(), to] {
        driver.send(Event::PointerMoved(at));
    }
    driver.button(to, false);
    driver.step();
    assert_eq!(driver.source("cover", "deposits"), Some("worn.flow"));
}

#[test]
fn a_wire_is_led_through_a_dot_which_becomes_a_link_that_search_offers() {
    let mut driver = Driver::new(CHAIN);
    driver.select("soft");
    let before = driver.heights();
    driver.double_click_at(
        driver
            .port("land", "height", true)
            .lerp(driver.port("soft", "height", false), 0.5),
    );
    assert_eq!(
        [
            driver.source("reroute", "from"),
            driver.source("soft", "height")
        ],
        [Some("land"), Some("reroute")]
    );

    driver.click("Named link");
    driver.key(PLAIN, Key::F2);
    driver.enter("bedrock");
    let port = driver.port("loose", "height", false);
    driver.drag(port, port - vec2(60.0, 20.0));
    driver.enter("bedrock");
    assert_eq!(
        (
            driver.source("loose", "height"),
            driver.document().nodes().len()
        ),
        (Some("bedrock"), 4)
    );
    assert_eq!(
        driver.document().node("bedrock").unwrap().part(),
        Part::Link
    );
    assert_eq!(
        orograph::internals::document::layout::Diagram::new(driver.graph(), None, &[])
            .wires
            .len(),
        1
    );
    driver.select("soft");
    assert_eq!(driver.heights(), before);
}

#[test]
fn pointing_at_a_node_lights_what_feeds_it() {
    let mut driver = Driver::new(CHAIN);
    for (node, lit) in [("soft", &["soft", "land"][..]), ("loose", &["loose"])] {
        driver.send(Event::PointerMoved(driver.title_of(node)));
        driver.step();
        assert_eq!(driver.editor().canvas.lit_nodes(), lit);
    }
}

#[test]
fn a_box_starts_at_the_press_however_fast_the_pointer_leaves() {
    let mut driver = Driver::new(CHAIN);
    let from = rect(&driver, "land").left_top() - vec2(5.0, 5.0);
    driver.send(Event::PointerMoved(from));
    driver.button(from, true);
    for _ in 0..2 {
        driver.send(Event::PointerMoved(rect(&driver, "soft").center()));
    }
    driver.button(rect(&driver, "soft").center(), false);
    assert_eq!(driver.editor().session.selection, ["land", "soft"]);
}

#[test]
fn a_frame_takes_a_colour_collapses_moves_and_is_copied_with_its_nodes() {
    let mut driver = Driver::new(CHAIN);
    driver.select_all(&["land", "soft"]);
    driver.key(CTRL, Key::J);
    driver.enter("Base");
    driver.key(CTRL, Key::F);
    driver.enter("base");
    assert_eq!(driver.editor().session.selection, ["land"]);
    driver.harness.state_mut().session.select_frame(0);
    driver.step();
    driver.click("Colour 4");
    driver.click("Collapsed");
    assert!(
        driver.editor().canvas.node_rect("land").is_none()
            && driver.editor().canvas.node_rect("loose").is_some()
    );

    let title = driver
        .editor()
        .canvas
        .to_screen(driver.document().frames[0].position)
        + vec2(70.0, 10.0);
    driver.drag(title, title + vec2(0.0, 40.0));
    assert!(driver.document().node("soft").unwrap().position.unwrap()[1] > 30.0);
    driver.send(Event::Copy);
    let [OutputCommand::CopyText(text)] = &driver.harness.output().platform_output.commands[..]
    else {
        panic!("nothing was copied")
    };

    let mut other = Driver::new("soft = { type = 'constant' }");
    other.send(Event::Paste(text.clone()));
    let frame = other.document().frames[0].clone();
    assert_eq!(
        (&*frame.title, frame.color),
        ("Base", driver.document().frames[0].color)
    );
    assert!(other.editor().canvas.node_rect("soft_2").is_none());

    // Finding a node opens the frame that hides it.
    other.key(CTRL, Key::F);
    other.enter("soft_2");
    assert_eq!(other.document().frames[0].collapsed, None);
    assert_eq!(other.source("soft_2", "height"), Some("land"));
}

#[test]
fn a_node_is_found_inside_groups_and_the_map_leads_to_what_is_out_of_view() {
    let mut document = EXAMPLES
        .iter()
        .find(|example| example.name == "kingdom")
        .unwrap()
        .document();
    document.set_world("resolution", &33.0.into()).unwrap();
    let mut driver = Driver::with_session(Sandbox::new(), Session::untitled(document), false);
    driver.key(CTRL, Key::F);
    driver.enter("steep ribs");
    assert_eq!(driver.editor().session.inside(), ["cover", "crags"]);
    assert_eq!(driver.editor().session.selection, ["steep_ribs"]);

    driver.click("Graph");
    assert!(!driver.shows("Map of the graph"));
    driver.send(Event::PointerMoved(driver.title_of("island")));
    driver.send(Event::Zoom(2.5));
    driver.step();
    let is_in_view = |driver: &Driver| {
        driver
            .editor()
            .canvas
            .rect()
            .x_range()
            .contains(rect(driver, "result").center().x)
    };
    assert!(!is_in_view(&driver));
    driver.click_at(driver.rect("Map of the graph").right_center() - vec2(12.0, 0.0));
    assert!(is_in_view(&driver));
}

#[test]
fn the_graph_takes_the_whole_window_or_a_second_one() {
    let mut driver = Driver::new(CHAIN);
    let [canvas, view] = [driver.editor().canvas.rect(), driver.rect("2D view")];
    driver.key(PLAIN, Key::G);
    assert!(
        driver.editor().canvas.rect().height() > 2.0 * canvas.height() && !driver.shows("2D view")
    );
    driver.click("Window");
    assert!(driver.rect("2D view").height() > view.height() + canvas.height());
    driver.select("soft");
    assert_eq!(driver.editor().session.selection, ["soft"]);
    driver.click("Window");
    assert_eq!(driver.editor().canvas.rect(), canvas);
}

#[test]
fn a_new_node_takes_each_input_from_the_nearest_output_that_fits() {
    let mut driver = Driver::new("land = { type = 'fractal', position = [0, 0] }");
    driver.select("land");
    for query in ["erosion", "biome", "splat", "forest"] {
        driver.add(query);
    }
    driver.key(PLAIN, Key::F);
    driver.select("erosion");
    driver.add("lightmap");
    driver.add("terrain");
    for (node, input, source) in [
        ("biome", "height", "erosion"),
        ("biome", "flow", "erosion.flow"),
        ("splat", "height", "erosion"),
        ("splat", "under", "biome"),
        ("scatter", "height", "erosion"),
        ("scatter", "density", "biome.plants"),
        ("terrain", "height", "erosion"),
        ("terrain", "splat", "splat"),
        ("terrain", "light", "lightmap"),
        ("terrain", "plants", "scatter"),
    ] {
        assert_eq!(driver.source(node, input), Some(source), "{node} {input}");
    }

    // The build dialog's button gathers the same.
    let gathered = driver.document().node("terrain").unwrap().inputs.clone();
    driver.key(PLAIN, Key::Delete);
    driver.key(PLAIN, Key::F);
    driver.select("biome");
    driver.click("Build");
    driver.click("Add a terrain node");
    assert_eq!(driver.document().node("terrain").unwrap().inputs, gathered);
}

#[test]
fn plants_follow_the_biome_and_not_the_light_and_a_whole_name_is_found_first() {
    let mut driver = Driver::new("land = { type = 'fractal', position = [0, 0] }");
    driver.select("land");
    for query in ["snow cap", "biome", "lightmap", "scatter"] {
        driver.add(query);
    }
    assert_eq!(driver.source("scatter", "height"), Some("snow_cap"));
    assert_eq!(driver.source("scatter", "density"), Some("biome.plants"));
}

#[test]
fn search_shows_a_picture_of_each_match() {
    let mut driver = Driver::new("");
    driver.key(CTRL, Key::K);
    driver.send(Event::Text("mask".to_owned()));
    driver.wait(|driver| {
        driver.shows("Picture of Slope mask") && driver.shows("Picture of Height mask")
    });
}

#[test]
fn a_bypassed_node_shows_what_passes_through_it() {
    let mut driver = Driver::new(&format!(
        "{CHAIN}steep = {{ type = 'slope_mask', position = [300, 0], inputs = {{ height = 'land' }} }}"
    ));
    driver.select("land");
    let land = driver.heights();
    for node in ["soft", "steep"] {
        driver.select(node);
        driver.key(PLAIN, Key::M);
        assert_eq!(driver.heights(), land);
        assert!(driver.land().mask.is_none());
        assert!(driver.editor().preview.statuses[node].thumbnail.is_some());
    }
}

#[test]
fn importing_into_an_empty_graph_fits_the_world_and_into_any_other_does_not() {
    for (nodes, size_m) in [("", [60.0, 30.0]), (CHAIN, [10_000.0; 2])] {
        let mut driver = Driver::new(nodes);
        driver.sandbox.write(
            "dem.asc",
            "ncols 3\nnrows 2\nxllcorner 500000\nyllcorner 4000000\ncellsize 30\n1 2 3\n4 5 6\n",
        );
        driver.drop_file("dem.asc");
        driver.wait(|driver| driver.shows("3 × 2 samples"));
        assert_eq!(driver.graph().world.size_m, size_m);
    }
}

#[test]
fn the_words_of_the_tutorials_add_what_they_mean() {
    let mut driver = Driver::new("");
    for (query, node) in [
        ("island", "island"),
        ("landscape", "landscape"),
        ("sea", "sea"),
        ("ridges", "ridges"),
        ("drawn river", "path"),
        ("erosion", "erosion"),
        ("pad", "area"),
        ("road", "path_2"),
        ("biome", "biome"),
    ] {
        driver.add(query);
        assert!(
            driver
                .graph()
                .vertices()
                .any(|(_, vertex)| *vertex.name == *node),
            "{query}"
        );
    }
}

#[test]
fn a_wire_that_is_held_at_the_edge_scrolls_to_what_lies_beyond() {
    let mut driver = Driver::new(CHAIN);
    let before = rect(&driver, "land");
    let from = driver.port("land", "height", true);
    driver.send(Event::PointerMoved(from));
    driver.button(from, true);
    driver.send(Event::PointerMoved(from + vec2(0.0, 30.0)));
    assert_eq!(rect(&driver, "land"), before);

    let edge = driver.editor().canvas.rect().center_bottom() - vec2(0.0, 3.0);
    for _ in 0..5 {
        driver.send(Event::PointerMoved(edge));
    }
    let moved = rect(&driver, "land").min - before.min;
    assert!(moved.x == 0.0 && moved.y < -30.0, "{moved:?}");
}

#[test]
fn escape_lets_go_of_a_wire() {
    let mut driver = Driver::new(
        "land = { type = 'fractal', position = [0, 0] }
        worn = { type = 'erosion', position = [250, 0] }",
    );
    let [from, to] = [
        driver.port("land", "height", true),
        rect(&driver, "worn").center(),
    ];
    driver.send(Event::PointerMoved(from));
    driver.button(from, true);
    for at in [from.lerp(to, 0.5), to] {
        driver.send(Event::PointerMoved(at));
    }
    driver.key(PLAIN, Key::Escape);
    driver.button(to, false);
    assert_eq!(driver.source("worn", "height"), None);
}
